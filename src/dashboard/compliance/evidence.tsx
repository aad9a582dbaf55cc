import type {ReactNode} from 'react'
import {notFound} from '../../control-plane/answers.ts'
import type {Check, Citation, Proof, RequirementStatus} from '../../model/compliance.ts'
import {deadlinesOf, holderOf, notesOf} from '../../ui/reports/content.ts'
import {path, type Address} from '../address.ts'
import {
  Badge,
  Card,
  Digest,
  Empty,
  Facts,
  Link,
  Pager,
  Table,
  Time,
  Titled,
  type Tone,
} from '../components/index.ts'
import type {Content, Visit} from '../page.ts'
import {pageOf} from '../paging.ts'
import {resourcePath, subjectPath} from '../paths.ts'
import {Violations} from '../runs/results.tsx'
import {labelFor} from './portfolio.ts'
import {Reason} from './reason.tsx'
import {sectionText} from './requirements.tsx'
import {RequirementBadge, StatusBadge, worstFirst} from './scores.tsx'
import {MomentNotice} from './status.tsx'
import {fieldsOf, listCrumb, loadSubject} from './subject.ts'

const ROWS = 10

/** What did not pass comes first. */
const OUTCOME_LOOKS: Record<Citation['outcome'], {label: string; tone: Tone}> = {
  failed: {label: 'Failed', tone: 'bad'},
  'not-run': {label: 'Did not run', tone: 'absent'},
  skipped: {label: 'Skipped', tone: 'absent'},
  mismatched: {label: 'Did not count', tone: 'absent'},
  passed: {label: 'Passed', tone: 'good'},
}

export async function evidence(visit: Visit<string>): Promise<Content> {
  const {address, params} = visit
  const subject = await loadSubject(visit)
  const {asked, status} = subject
  const isAsked = ({name}: RequirementStatus): boolean => name === params.name
  const framework =
    subject.framework ?? status.frameworks.find((one) => one.requirements.some(isAsked))
  const all = worstFirst(framework?.requirements.filter(isAsked) ?? [])
  const project = address.text('for')
  const shown = all.find((one) => !project || one.project === project)
  const subjectName = `${status.product ?? status.project} ${status.version}`
  if (!framework || !shown) {
    throw notFound(
      `No requirement named "${params.name}" was judged for ${project ?? subjectName}.`,
    )
  }
  const worst = all[0] ?? shown
  return {
    title: labelFor(shown),
    crumbs: [
      listCrumb(asked),
      {label: subjectName, to: subjectPath(asked, fieldsOf(subject))},
      {label: labelFor(framework), to: subjectPath(asked, fieldsOf(subject, framework))},
    ],
    badge: <RequirementBadge requirement={worst} />,
    lead: shown.description,
    controls: (
      <>
        <Link className="button" to={path`/coverage/${shown.name}`}>
          Coverage
        </Link>
        <Link className="button" to={resourcePath({kind: 'Requirement', name: shown.name})}>
          Definition
        </Link>
      </>
    ),
    body: (
      <>
        <MomentNotice subject={subject} />
        {all.length > 1 && <Projects all={all} shown={shown} address={address} />}
        <Verdict requirement={shown} />
        {shown.checks.map((check, index) => (
          <CheckCard key={index} check={check} address={address} field={`check-${index + 1}`} />
        ))}
      </>
    ),
  }
}

function Projects(props: {
  all: RequirementStatus[]
  shown: RequirementStatus
  address: Address
}): ReactNode {
  const {all, shown, address} = props
  const page = pageOf(all, address, 'cursor', ROWS)
  return (
    <Card title="Projects" note="Choose one to see its evidence below">
      <Table
        rows={page.items}
        columns={[
          {
            header: 'Project',
            cell: (one) => (
              <Titled>
                <Link to={`${address.with({for: one.project})}#evidence`}>{holderOf(one)}</Link>{' '}
                {one === shown && <Badge>Shown</Badge>}
              </Titled>
            ),
          },
          {header: 'Why', kind: 'wide', cell: ({reason}) => <Reason>{reason}</Reason>},
          {header: 'Status', kind: 'tight', cell: (one) => <RequirementBadge requirement={one} />},
        ]}
      />
      <Pager next={page.next} />
    </Card>
  )
}

function Verdict({requirement}: {requirement: RequirementStatus}): ReactNode {
  const {name, section, reason, adjustment, evaluated} = requirement
  return (
    <Card
      id="evidence"
      title={`Status for ${holderOf(requirement)}`}
      aside={<RequirementBadge requirement={requirement} />}
    >
      <Facts
        items={[
          ['Why', <Reason>{reason}</Reason>],
          ['Decided in', adjustment && `${adjustment.product} ${adjustment.productVersion}`],
          ['Expires', adjustment && (adjustment.expires ?? 'Never')],
          [
            'Evidence alone',
            evaluated && (
              <div className="inline">
                <StatusBadge status={evaluated.status} />
                <Reason>{evaluated.reason}</Reason>
              </div>
            ),
          ],
          ['Section', sectionText(section)],
          ['Requirement', <code>{name}</code>],
        ]}
      />
    </Card>
  )
}

function CheckCard({
  check,
  address,
  field,
}: {
  check: Check
  address: Address
  field: string
}): ReactNode {
  const {type, name, optional, proof, evaluations = []} = check
  const order = Object.keys(OUTCOME_LOOKS)
  const sorted = evaluations.toSorted(
    (left, right) => order.indexOf(left.outcome) - order.indexOf(right.outcome),
  )
  const page = pageOf(sorted, address, field, ROWS)
  const kind = type === 'policy' ? 'Policy' : `${optional ? 'Optional' : 'Manual'} proof`
  return (
    <Card
      title={`${kind}: ${name}`}
      note={<Reason>{[check.reason, ...deadlinesOf(check)].join('. ')}</Reason>}
      aside={<StatusBadge status={check.status} />}
    >
      {proof && <ProofFacts proof={proof} />}
      {type === 'proof' && !proof && (
        <Empty title="Not submitted" command="chainloop proof submit --help" />
      )}
      {type === 'policy' && evaluations.length === 0 && (
        <Empty title="No result">No attestation of this version has a result of this policy.</Empty>
      )}
      {page.items.length > 0 && (
        <div className="entries">
          {page.items.map((citation, index) => (
            <Cited key={index} citation={citation} />
          ))}
        </div>
      )}
      <Pager name={field} next={page.next} />
    </Card>
  )
}

function Cited({citation}: {citation: Citation}): ReactNode {
  const {workflow, material, runId, storedAt, attestationDigest, outcome, expiredAt} = citation
  const isStale = outcome === 'passed' && expiredAt
  const {label, tone} = isStale
    ? ({label: 'Expired', tone: 'bad'} as const)
    : OUTCOME_LOOKS[outcome]
  const run = path`/runs/${runId}`
  return (
    <div>
      <div className="spread">
        <div>
          <Titled
            note={
              <>
                <Time at={storedAt} /> · <Digest value={attestationDigest} short />
              </>
            }
          >
            Workflow {workflow}
            {material && `, material ${material}`}
          </Titled>
        </div>
        <div className="inline">
          <Link to={run}>View run</Link>
          <Badge tone={tone}>{label}</Badge>
        </div>
      </div>
      {notesOf({...citation, violations: []}).map((note, index) => (
        <Reason key={index}>{note}</Reason>
      ))}
      <Violations messages={citation.violations} rest={run} />
    </div>
  )
}

function ProofFacts({proof: {fileName, digest, actor, createdAt}}: {proof: Proof}): ReactNode {
  return (
    <Facts
      items={[
        ['File', <Link to={path`/artifacts/${digest}`}>{fileName}</Link>],
        ['Submitted', <Time at={createdAt} />],
        ['By', actor],
        ['Digest', <Digest value={digest} />],
        ['Note', 'A proof is recorded, not judged.'],
      ]}
    />
  )
}
