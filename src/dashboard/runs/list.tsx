import type {ReactNode} from 'react'
import type {PolicyOutcome, Run, RunState} from '../../model/runs.ts'
import {path} from '../address.ts'
import {
  Badge,
  Card,
  Empty,
  Field,
  Filters,
  Link,
  Pager,
  Select,
  Table,
  Time,
  Titled,
  type Tone,
} from '../components/index.ts'
import type {Content, Visit} from '../page.ts'
import {PAGE_SIZE} from '../paging.ts'

interface Look {
  label: string
  tone: Tone
}

/** `success` says only that an attestation was stored, so it does not look like a pass. */
export const STATE_LOOKS: Record<RunState, Look> = {
  success: {label: 'Attested', tone: 'plain'},
  initialized: {label: 'In progress', tone: 'absent'},
  error: {label: 'Build failed', tone: 'bad'},
  expired: {label: 'Expired', tone: 'absent'},
  canceled: {label: 'Canceled', tone: 'absent'},
}

/** `PASSED` speaks only of the policies that ran. */
const OUTCOME_LOOKS: Record<PolicyOutcome, Look> = {
  PASSED: {label: 'No violations', tone: 'good'},
  WARNING: {label: 'Violations', tone: 'warn'},
  BLOCKED: {label: 'Blocked', tone: 'bad'},
  BYPASSED: {label: 'Gate bypassed', tone: 'bad'},
  SKIPPED: {label: 'Policy skipped', tone: 'absent'},
  NOT_APPLICABLE: {label: 'No policy ran', tone: 'absent'},
}

export async function runs({plane, address}: Visit): Promise<Content> {
  const outcome = address.oneOf('outcome', Object.keys(OUTCOME_LOOKS) as PolicyOutcome[])
  const filter = {
    project: address.text('project'),
    workflow: address.text('workflow'),
    version: address.text('version'),
    state: address.oneOf('state', Object.keys(STATE_LOOKS) as RunState[]),
    outcomes: outcome && [outcome],
    cursor: address.text('cursor'),
  }
  const page = await plane.listRuns({...filter, limit: PAGE_SIZE})
  const isFiltered = Object.values(filter).some(Boolean)
  return {
    title: 'Runs',
    lead: 'Every build that began an attestation, newest first.',
    body: (
      <>
        <Card>
          <Filters>
            <Field name="project" label="Project" />
            <Field name="workflow" label="Workflow" />
            <Field name="version" label="Version" />
            <Select name="state" label="State" options={optionsOf(STATE_LOOKS)} />
            <Select name="outcome" label="Policies" options={optionsOf(OUTCOME_LOOKS)} />
          </Filters>
          {isFiltered && page.items.length === 0 ? (
            <Empty title="No run matches">
              Names must be given in full. <Link to="/runs">Show all runs</Link>
            </Empty>
          ) : (
            <RunsTable runs={page.items} />
          )}
        </Card>
        <Pager next={page.next} />
      </>
    ),
  }
}

export function RunsTable({runs: rows}: {runs: Run[]}): ReactNode {
  return (
    <Table
      rows={rows}
      columns={[
        {
          header: 'Run',
          cell: (run) => (
            <Titled>
              <Link to={path`/runs/${run.id}`}>{titleOf(run)}</Link>
            </Titled>
          ),
        },
        {header: 'Version', cell: ({version}) => version.name},
        {header: 'Contract', cell: ({contract}) => <span className="quiet">{contract.name}</span>},
        {
          header: 'Started',
          kind: 'tight',
          cell: (run) => (
            <span className="quiet">
              <Time at={run.createdAt} />
            </span>
          ),
        },
        {header: 'Result', kind: 'tight', cell: (run) => <RunBadge run={run} />},
      ]}
      empty={
        <Empty
          title="No runs yet"
          command="chainloop attestation init --project NAME --workflow build"
        >
          A run records a build's evidence, judges it by a contract and signs it.
        </Empty>
      }
    />
  )
}

/** What its policies said, or else why they said nothing. */
export function RunBadge({run: {state, policyOutcome = 'NOT_APPLICABLE'}}: {run: Run}): ReactNode {
  const {label, tone} = state === 'success' ? OUTCOME_LOOKS[policyOutcome] : STATE_LOOKS[state]
  return <Badge tone={tone}>{label}</Badge>
}

export function titleOf({workflow}: Run): string {
  return `${workflow.project} / ${workflow.name}`
}

function optionsOf(looks: Record<string, Look>): Array<[string, string]> {
  return Object.entries(looks).map(([value, {label}]) => [value, label])
}
