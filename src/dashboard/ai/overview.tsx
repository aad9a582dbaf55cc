import type {ReactNode} from 'react'
import type {SessionStats, Spending} from '../../model/session-stats.ts'
import {amountText, dollarText, percentText, totalText} from '../../trace/figures.ts'
import {withQuery} from '../address.ts'
import {
  Badge,
  Card,
  Chart,
  Columns,
  Empty,
  Facts,
  Link,
  Meter,
  Table,
  type Column,
} from '../components/index.ts'
import {countText, dateText, dayText, numberText} from '../format.ts'
import type {Content, Visit} from '../page.ts'
import {periodOf, type Period} from '../period.ts'
import {Headlines} from './headlines.tsx'
import {compactText, Known, tabbedPage} from './parts.tsx'

const MAX_DAILY_BARS = 100
const WEEK = 7

const DEFINITIONS: Array<[string, string]> = [
  ['Sessions', 'Signed sessions that began in the period. One that was pushed again counts once.'],
  ['Users', 'The Git e-mail addresses of those who pushed the sessions.'],
  [
    'Known PRs',
    'Pull and merge requests whose first attested CI run was stored in the period. Others cannot be seen.',
  ],
  [
    'AI-assisted',
    'A run built a commit of a session, or was the first to build a branch that a session was pushed to.',
  ],
  ['Seen merged', 'An attested run of the target branch built the merge. There may be more.'],
  [
    'Lines',
    "Those added by the sessions' commits, each commit once. A line that an agent wrote and a person then changed is the agent's. Commits without an agent are not counted.",
  ],
  ['Cost', 'An estimate at list prices. “≥” marks a total that lacks sessions of unknown cost.'],
]

interface Shown {
  stats: SessionStats
  period: Period
}

export async function overview({plane, address, now}: Visit): Promise<Content> {
  const period = periodOf(address, now)
  const stats = await plane.getSessionStats({days: period.days})
  const shown = {stats, period}
  return tabbedPage(
    period,
    `What agents wrote from ${dateText(period.from)} to ${dateText(period.to)}, by signed evidence.`,
    <>
      <Headlines {...shown} />
      {stats.current.sessions === 0 ? (
        <Card>
          <Empty title="No sessions in this period" command="chainloop trace init --project NAME">
            A repository that is traced sends its sessions at each git push.
          </Empty>
        </Card>
      ) : (
        <>
          <Columns layout="lead">
            <Activity {...shown} />
            <Totals {...shown} />
          </Columns>
          <Columns>
            <TopUsers {...shown} />
            <Models {...shown} />
          </Columns>
        </>
      )}
      <details className="card ai-definitions">
        <summary>What is counted</summary>
        <Facts items={DEFINITIONS} />
      </details>
    </>,
  )
}

function Activity({stats: {daily}}: Shown): ReactNode {
  const size = daily.length > MAX_DAILY_BARS ? WEEK : 1
  const points = []
  for (let end = daily.length; end > 0; end -= size) {
    const days = daily.slice(Math.max(0, end - size), end)
    const value = days.reduce((sum, {sessions}) => sum + sessions, 0)
    points.unshift({label: dayText(new Date(days[0]?.date ?? 0)), value})
  }
  const title = `Sessions per ${size === WEEK ? 'week' : 'day'}`
  return (
    <Card title={title}>
      <Chart title={title} points={points} shape="bars" />
    </Card>
  )
}

function Totals({stats: {current, previous}, period}: Shown): ReactNode {
  const {costUsd, tokens, failedSessions, unjudgedSessions} = current
  const failed = withQuery('/ai/sessions', {period: period.name, verdict: 'failed'})
  return (
    <Card title="Cost and policies">
      <div>
        <p className="figure">{totalText(costUsd, dollarText)}</p>
        <p className="quiet small">
          Estimated at list prices.
          {costUsd.unknownSessions > 0 &&
            ` Unknown for ${countText(costUsd.unknownSessions, 'session')}.`}
        </p>
      </div>
      <Facts
        items={[
          ['Period before', previous.sessions > 0 && totalText(previous.costUsd, dollarText)],
          ['Tokens', totalText(tokens, compactText)],
          [
            'Failed a policy',
            failedSessions > 0 ? (
              <Link to={failed}>{countText(failedSessions, 'session')}</Link>
            ) : (
              'No session'
            ),
          ],
          [
            'Not judged',
            unjudgedSessions > 0 && (
              <Badge tone="absent">{countText(unjudgedSessions, 'session')}</Badge>
            ),
          ],
        ]}
      />
    </Card>
  )
}

const SESSIONS: Column<Spending> = {
  header: 'Sessions',
  kind: 'number',
  cell: ({sessions}) => numberText(sessions),
}

const COST: Column<Spending> = {
  header: 'Cost',
  kind: 'number',
  cell: ({costUsd}) => <Known>{totalText(costUsd, dollarText)}</Known>,
}

function TopUsers({stats: {topUsers, current}, period}: Shown): ReactNode {
  const unknown = current.users.unknownSessions
  const note = unknown > 0 ? `, without ${numberText(unknown)} whose user is unknown` : ''
  return (
    <Card title="Top Users" note={`By sessions${note}`}>
      <Table
        rows={topUsers}
        empty={<Empty title="No session names its user" />}
        columns={[
          {header: 'User', cell: ({user}) => <SessionsOf name="user" value={user} {...{period}} />},
          SESSIONS,
          {
            header: 'AI lines',
            kind: 'number',
            cell: ({aiLines}) => <Known>{amountText(aiLines)}</Known>,
          },
          COST,
        ]}
      />
    </Card>
  )
}

function Models({stats: {models}, period}: Shown): ReactNode {
  return (
    <Card title="Model Breakdown" note="Share of sessions; one may use several models">
      <Table
        rows={models}
        columns={[
          {
            header: 'Model',
            cell: ({model}) =>
              model ? <SessionsOf name="model" value={model} {...{period}} /> : <Known />,
          },
          SESSIONS,
          {
            header: 'Share',
            kind: 'tight',
            cell: ({share}) => (
              <div className="ai-share">
                <Meter
                  total={1}
                  shares={[{value: share, tone: 'accent', label: percentText(share)}]}
                />
                {percentText(share)}
              </div>
            ),
          },
          COST,
        ]}
      />
    </Card>
  )
}

function SessionsOf(props: {name: 'user' | 'model'; value: string; period: Period}): ReactNode {
  const {name, value, period} = props
  return (
    <div className="title">
      <Link to={withQuery('/ai/sessions', {period: period.name, [name]: value})}>{value}</Link>
    </div>
  )
}
