import type {ReactNode} from 'react'
import {scoreOf} from '../../compliance/framework.ts'
import {isUnmet, tallied, tallyOf} from '../../compliance/scorecard.ts'
import type {FrameworkStatus} from '../../model/compliance.ts'
import {groupBy} from '../../support/records.ts'
import {adjustmentsOf, holderOf} from '../../ui/reports/content.ts'
import type {Address} from '../address.ts'
import {Card, Link, Pager, Table, Titled} from '../components/index.ts'
import {pageOf} from '../paging.ts'
import {evidencePath, subjectPath} from '../paths.ts'
import {scoreColumns} from './lists.tsx'
import {labelFor} from './portfolio.ts'
import {Reason} from './reason.tsx'
import {RequirementBadge, worstFirst} from './scores.tsx'
import {fieldsOf, type Subject} from './subject.ts'

interface Props {
  subject: Subject
  address: Address
}

const ROWS = 10

export function Summary(props: Props): ReactNode {
  const {frameworks, product} = props.subject.status
  return (
    <>
      {frameworks.length > 0 && <Frameworks {...props} />}
      {product && <Projects {...props} />}
      <Attention {...props} />
      <Adjustments {...props} />
    </>
  )
}

function Frameworks({subject}: Props): ReactNode {
  return (
    <Card title="Frameworks">
      <Table
        rows={subject.status.frameworks}
        columns={[
          {
            header: 'Framework',
            cell: (one) => (
              <Titled note={one.description}>
                <Link to={subjectPath(subject.asked, fieldsOf(subject, one))}>{labelFor(one)}</Link>
              </Titled>
            ),
          },
          ...scoreColumns((one: FrameworkStatus) => tallied(one)),
        ]}
      />
    </Card>
  )
}

function Projects({subject: {status, at}, address}: Props): ReactNode {
  if (status.projects.length === 0) return null
  const judged = status.frameworks.flatMap(({requirements}) => requirements)
  const byProject = groupBy(judged, ({project = ''}) => project)
  const rows = status.projects
    .map((project) => {
      const own = byProject.get(project.name) ?? []
      return {...project, score: {...scoreOf(own), ...tallyOf(own)}}
    })
    .toSorted((left, right) => left.score.score - right.score.score)
  const page = pageOf(rows, address, 'projects', ROWS)
  return (
    <Card title="Projects" note="Lowest score first, by this product's frameworks and exceptions">
      <Table
        rows={page.items}
        columns={[
          {
            header: 'Project',
            cell: ({name, version, missing}) => (
              <Titled>
                {missing ? (
                  name
                ) : (
                  <Link to={subjectPath({project: name, version}, {at})}>{name}</Link>
                )}
              </Titled>
            ),
          },
          {
            header: 'Version',
            cell: ({version, missing}) =>
              missing ? (
                <span className="quiet">{version ? `No ${version}` : 'None'} yet</span>
              ) : (
                version
              ),
          },
          ...scoreColumns((row: (typeof rows)[number]) => row.score),
        ]}
      />
      <Pager name="projects" next={page.next} />
    </Card>
  )
}

function Attention({subject, address}: Props): ReactNode {
  const rows = subject.status.frameworks.flatMap((framework) =>
    framework.requirements
      .filter((one) => isUnmet(one) || one.status === 'GRACE_PERIOD')
      .map((one) => ({...one, framework})),
  )
  if (rows.length === 0) return null
  const page = pageOf(worstFirst(rows), address, 'attention', ROWS)
  return (
    <Card title="Needs attention" note="What is not met, or is failing within its grace period">
      <Table
        rows={page.items}
        columns={[
          {
            header: 'Requirement',
            cell: (one) => (
              <Titled note={`${labelFor(one.framework)} · ${holderOf(one)}`}>
                <Link
                  to={evidencePath(subject.asked, one.name, {
                    ...fieldsOf(subject, one.framework),
                    for: one.project,
                  })}
                >
                  {labelFor(one)}
                </Link>
              </Titled>
            ),
          },
          {header: 'Why', kind: 'wide', cell: ({reason}) => <Reason>{reason}</Reason>},
          {header: 'Status', kind: 'tight', cell: (one) => <RequirementBadge requirement={one} />},
        ]}
      />
      <Pager name="attention" next={page.next} />
    </Card>
  )
}

function Adjustments({subject: {status}, address}: Props): ReactNode {
  const rows = adjustmentsOf(status)
  if (rows.length === 0) return null
  const page = pageOf(rows, address, 'adjustments', ROWS)
  return (
    <Card title="Exceptions and overrides" note="Where a decision stands in for the evidence">
      <Table
        rows={page.items}
        columns={[
          {
            header: 'Requirement',
            cell: ({requirement}) => (
              <Titled note={holderOf(requirement)}>{labelFor(requirement)}</Titled>
            ),
          },
          {header: 'Reason', kind: 'wide', cell: ({reason}) => <Reason>{reason}</Reason>},
          {header: 'Expires', kind: 'tight', cell: ({expires}) => expires},
          {
            header: 'Status',
            kind: 'tight',
            cell: (row) => <RequirementBadge requirement={row.requirement} />,
          },
        ]}
      />
      <Pager name="adjustments" next={page.next} />
    </Card>
  )
}
