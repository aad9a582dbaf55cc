import type {ReactNode} from 'react'
import {scoreOf} from '../../compliance/framework.ts'
import {isUnmet} from '../../compliance/scorecard.ts'
import type {FrameworkStatus, RequirementStatus} from '../../model/compliance.ts'
import {groupBy} from '../../support/records.ts'
import type {Address} from '../address.ts'
import {Badge, Card, Choices, Empty, Link, Pager, Table, Titled} from '../components/index.ts'
import {pageOf} from '../paging.ts'
import {evidencePath} from '../paths.ts'
import {labelFor} from './portfolio.ts'
import {Reason} from './reason.tsx'
import {metText, RequirementBadge, worstFirst} from './scores.tsx'
import {fieldsOf, type Subject} from './subject.ts'

interface Props {
  subject: Subject
  framework: FrameworkStatus
  address: Address
}

const ROWS = 100

export function sectionText(section: string[]): string {
  return section.join(' › ')
}

/** One row for each requirement, in its section. Across projects, the worst status speaks. */
export function Requirements({subject, framework, address}: Props): ReactNode {
  const show = address.oneOf('show', ['unmet'])
  const rows = [...groupBy(framework.requirements, ({name}) => name).values()]
    .map((all) => ({all, worst: worstFirst(all)[0] as RequirementStatus}))
    .filter(({worst}) => !show || isUnmet(worst))
  const page = pageOf(rows, address, 'cursor', ROWS)
  const sections = groupBy(framework.requirements, ({section}) => sectionText(section))
  const headingOf = (name: string): string => {
    const score = scoreOf(sections.get(name) ?? [])
    return name && score.total > 0 ? `${name} · ${metText(score)} met` : name
  }
  const choices = [
    {label: 'All', to: address.with({show: undefined, cursor: undefined}), current: !show},
    {label: 'Not met', to: address.with({show: 'unmet', cursor: undefined}), current: !!show},
  ]
  return (
    <>
      <Card
        title="Requirements"
        note={framework.description}
        aside={<Choices label="Show" look="segments" choices={choices} />}
      >
        <Table
          rows={page.items}
          groupOf={({worst}) => headingOf(sectionText(worst.section))}
          columns={[
            {
              header: 'Requirement',
              cell: ({all, worst}) => (
                <Titled note={all.length > 1 && projectsText(all)}>
                  <Link to={evidencePath(subject.asked, worst.name, fieldsOf(subject, framework))}>
                    {labelFor(worst)}
                  </Link>
                </Titled>
              ),
            },
            {
              header: 'Why',
              kind: 'wide',
              cell: (row) => <Reason>{reasonOf(row.all, row.worst)}</Reason>,
            },
            {
              header: 'Status',
              kind: 'tight',
              cell: ({worst}) => <RequirementBadge requirement={worst} />,
            },
          ]}
          empty={
            <Empty title={show ? 'None that was judged is unmet' : 'No requirement was judged'} />
          }
        />
        <Pager next={page.next} />
      </Card>
      {framework.leftOut.length > 0 && <LeftOut framework={framework} address={address} />}
    </>
  )
}

function projectsText(all: RequirementStatus[]): string {
  const {met, total} = scoreOf(all)
  const excepted = all.length > total ? `, ${all.length - total} excepted` : ''
  return `Met by ${metText({met, total: all.length})} projects${excepted}`
}

function reasonOf(all: RequirementStatus[], worst: RequirementStatus): string {
  if (all.length === 1) return worst.reason
  if (worst.status === 'PASS' && !worst.adjustment) return 'every project passes'
  return `in ${worst.project}: ${worst.reason}`
}

function LeftOut({framework, address}: Omit<Props, 'subject'>): ReactNode {
  const page = pageOf(framework.leftOut, address, 'left-out')
  return (
    <Card title="Not evaluated" note="These are no part of the score">
      <Table
        rows={page.items}
        columns={[
          {
            header: 'Requirement',
            cell: (one) => <Titled note={sectionText(one.section)}>{one.name}</Titled>,
          },
          {header: 'Why', kind: 'wide', cell: ({reason}) => <Reason>{reason}</Reason>},
          {header: 'Status', kind: 'tight', cell: () => <Badge tone="absent">Not evaluated</Badge>},
        ]}
      />
      <Pager name="left-out" next={page.next} />
    </Card>
  )
}
