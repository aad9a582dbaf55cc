import {SESSION_VERDICTS, type SessionSummary} from '../../model/session-stats.ts'
import {amountText, dollarText} from '../../trace/figures.ts'
import {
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
  type Column,
} from '../components/index.ts'
import type {Content, Visit} from '../page.ts'
import {PAGE_SIZE} from '../paging.ts'
import {periodOf} from '../period.ts'
import {dotted, Known, sessionPath, tabbedPage, VerdictBadge, VERDICTS} from './parts.tsx'

const COLUMNS: Array<Column<SessionSummary>> = [
  {
    header: 'Session',
    cell: ({id, prompt, project, agent, models}) => (
      <Titled note={dotted(project, agent, models.join(', '))}>
        <Link to={sessionPath(id)} className="ai-clamped">
          {prompt || `Session ${id}`}
        </Link>
      </Titled>
    ),
  },
  {
    header: 'User',
    kind: 'tight',
    cell: ({user}) => (
      <div className="ai-name" title={user}>
        <Known>{user}</Known>
      </div>
    ),
  },
  {header: 'Started', kind: 'tight', cell: ({startedAt}) => <Time at={startedAt} dateOnly />},
  {header: 'AI lines', kind: 'number', cell: ({aiLines}) => <Known>{amountText(aiLines)}</Known>},
  {header: 'Cost', kind: 'number', cell: ({costUsd}) => <Known>{dollarText(costUsd)}</Known>},
  {header: 'Policies', kind: 'tight', cell: ({verdict}) => <VerdictBadge verdict={verdict} />},
]

export async function sessions({plane, address, now}: Visit): Promise<Content> {
  const period = periodOf(address, now)
  const {items, next} = await plane.searchSessions({
    days: period.days,
    search: address.text('search'),
    user: address.text('user'),
    model: address.text('model'),
    verdict: address.oneOf('verdict', SESSION_VERDICTS),
    cursor: address.text('cursor'),
    limit: PAGE_SIZE,
  })
  const verdicts = SESSION_VERDICTS.map((name): [string, string] => [name, VERDICTS[name].label])
  return tabbedPage(
    period,
    'The signed sessions that began in the period, newest first.',
    <>
      <Filters keep={['period']} submit="Search">
        <Field name="search" label="Search" type="search" placeholder="Prompt, project or agent" />
        <Field name="user" label="User" placeholder="Whole address" />
        <Field name="model" label="Model" placeholder="Whole name" />
        <Select name="verdict" label="Policies" options={verdicts} />
      </Filters>
      <Card>
        <Table
          columns={COLUMNS}
          rows={items}
          empty={<Empty title="No sessions found">Try a longer period, or fewer filters.</Empty>}
        />
      </Card>
      <Pager next={next} />
    </>,
  )
}
