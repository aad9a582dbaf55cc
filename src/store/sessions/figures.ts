import {sql, type RawBuilder} from 'kysely'
import type {PartialTotal, Period, PeriodFigures, Spending} from '../../model/session-stats.ts'
import type {Scope} from '../tables.ts'

/** A count or a sum, which PostgreSQL may give as text. */
type Total = number | string | bigint | null
type SpendingRow = Record<'sessions' | 'tokens' | 'counted' | 'microdollars' | 'priced', Total>

export type SessionTotals = Omit<PeriodFigures, keyof Period | 'pullRequests'>

export async function sessionTotals(scope: Scope, period: Period): Promise<SessionTotals> {
  type Column = 'failed' | 'unjudged' | 'users' | 'named' | 'ai' | 'human' | 'lined'
  type Row = SpendingRow & Record<Column, Total>
  const {rows} = await sql<Row>`
    select ${spendingColumns()}, count(case when verdict = 'failed' then 1 end) as failed,
      count(case when verdict in ('skipped', 'none') then 1 end) as unjudged,
      count(distinct developer) as users, count(developer) as named,
      sum(ai_lines) as ai, sum(human_lines) as human, count(ai_lines) as lined
    from session_summaries where ${isIn(scope, period)}`.execute(scope.db)
  const row = rows[0] as Row
  const spending = spendingOf(row)
  const [ai, human] = [Number(row.ai), Number(row.human)]
  return {
    ...spending,
    failedSessions: Number(row.failed),
    unjudgedSessions: Number(row.unjudged),
    users: {active: Number(row.users), unknownSessions: spending.sessions - Number(row.named)},
    lines: {
      ai,
      human,
      aiShare: shareOf(ai, ai + human),
      unknownSessions: spending.sessions - Number(row.lined),
    },
  }
}

export async function totalsByUser(
  scope: Scope,
  period: Period,
): Promise<Array<Spending & {user: string; aiLines: number | null}>> {
  const {rows} = await sql<SpendingRow & {developer: string; ai: Total}>`
    select developer, ${spendingColumns()}, sum(ai_lines) as ai
    from session_summaries where ${isIn(scope, period)} and developer is not null
    group by developer`.execute(scope.db)
  return rows.map((row) => ({
    user: row.developer,
    ...spendingOf(row),
    aiLines: row.ai === null ? null : Number(row.ai),
  }))
}

export async function totalsByModel(
  scope: Scope,
  period: Period,
): Promise<Array<Spending & {model: string}>> {
  const {rows} = await sql<SpendingRow & {model: string}>`
    select model, ${spendingColumns()}
    from session_models where ${isIn(scope, period)} group by model`.execute(scope.db)
  return rows.map((row) => ({model: row.model, ...spendingOf(row)}))
}

export async function sessionsByDate(scope: Scope, period: Period): Promise<Map<string, number>> {
  const {rows} = await sql<{started_on: string; sessions: Total}>`
    select substr(started_at, 1, 10) as started_on, count(*) as sessions
    from session_summaries where ${isIn(scope, period)} group by 1`.execute(scope.db)
  return new Map(rows.map((row) => [row.started_on, Number(row.sessions)]))
}

export async function pullRequestTotals(
  scope: Scope,
  period: Period,
): Promise<PeriodFigures['pullRequests']> {
  const {rows} = await sql<Record<'known' | 'assisted' | 'merged', Total>>`
    select count(*) as known, sum(assisted) as assisted, sum(assisted * merged) as merged
    from pull_requests where ${isIn(scope, period, 'created_at')}`.execute(scope.db)
  const [known, assisted] = [Number(rows[0]?.known), Number(rows[0]?.assisted)]
  return {known, assisted, assistedMerged: Number(rows[0]?.merged), share: shareOf(assisted, known)}
}

function isIn(scope: Scope, {since, until}: Period, column = 'started_at'): RawBuilder<unknown> {
  const time = sql.ref(column)
  return sql`organization_id = ${scope.organizationId} and ${time} >= ${since} and ${time} < ${until}`
}

function spendingColumns(): RawBuilder<unknown> {
  return sql`count(*) as sessions, sum(tokens) as tokens, count(tokens) as counted,
    sum(microdollars) as microdollars, count(microdollars) as priced`
}

function spendingOf(row: SpendingRow): Spending {
  const sessions = Number(row.sessions)
  const partial = (total: number, known: Total): PartialTotal => ({
    total: sessions > 0 && Number(known) === 0 ? null : total,
    unknownSessions: sessions - Number(known),
  })
  return {
    sessions,
    tokens: partial(Number(row.tokens), row.counted),
    costUsd: partial(Number(row.microdollars) / 1e6, row.priced),
  }
}

function shareOf(part: number, whole: number): number | null {
  return whole > 0 ? part / whole : null
}
