import type {ReactNode} from 'react'
import {withQuery} from '../address.ts'
import {Badge, Card, Empty, Link, Pager, Table, Time, Titled} from '../components/index.ts'
import {numberText} from '../format.ts'
import type {Visit} from '../page.ts'
import {resourcePath, subjectPath} from '../paths.ts'
import {RunBadge} from '../runs/list.tsx'

const ROWS = 10

/** A project's workflows and versions. */
export async function loadProjectParts(
  {plane, address}: Visit<string>,
  project: string,
): Promise<{cards: ReactNode; exists: boolean}> {
  const page = address.whole('workflows', 1) ?? 1
  const workflows = await plane.listWorkflows({project, page, limit: ROWS})
  const cursor = address.text('versions')
  const versions = await plane.listVersions({project, cursor, limit: ROWS})
  const cards = (
    <>
      <Card title="Workflows" note="As they are now, across all versions">
        <Table
          rows={workflows.items}
          columns={[
            {
              header: 'Workflow',
              cell: ({name, team, description}) => (
                <Titled note={[team, description].filter(Boolean).join(' · ')}>
                  <Link to={withQuery('/runs', {project, workflow: name})}>{name}</Link>
                </Titled>
              ),
            },
            {
              header: 'Contract',
              cell: ({contractName: name, contractRevisionLatest}) =>
                contractRevisionLatest ? (
                  <Link to={resourcePath({kind: 'Contract', name})}>{name}</Link>
                ) : (
                  `${name} (deleted)`
                ),
            },
            {header: 'Runs', kind: 'number', cell: ({runsCount}) => numberText(runsCount)},
            {
              header: 'Last run',
              kind: 'tight',
              cell: ({lastRun}) => <Time at={lastRun?.createdAt} />,
            },
            {
              header: 'Result',
              kind: 'tight',
              cell: ({lastRun}) =>
                lastRun ? <RunBadge run={lastRun} /> : <Badge tone="absent">Never run</Badge>,
            },
          ]}
        />
        <Pager
          name="workflows"
          next={page * ROWS < workflows.total ? String(page + 1) : undefined}
        />
      </Card>
      <Card title="Versions">
        <Table
          rows={versions.items}
          columns={[
            {
              header: 'Version',
              cell: ({name, latest}) => (
                <Titled>
                  <Link to={subjectPath({project, version: name})}>{name}</Link>{' '}
                  {latest && <Badge>Latest</Badge>}
                </Titled>
              ),
            },
            {header: 'Stage', cell: ({prerelease}) => (prerelease ? 'Prerelease' : 'Released')},
            {header: 'Created', kind: 'tight', cell: ({createdAt}) => <Time at={createdAt} />},
            {
              header: 'Evidence',
              kind: 'tight',
              cell: ({name}) => <Link to={withQuery('/runs', {project, version: name})}>Runs</Link>,
            },
          ]}
          empty={<Empty title="No versions yet">A version appears with its first run.</Empty>}
        />
        <Pager name="versions" next={versions.next} />
      </Card>
    </>
  )
  return {cards, exists: workflows.total > 0}
}
