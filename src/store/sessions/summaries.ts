import type {Period, SessionSummary, SessionVerdict} from '../../model/session-stats.ts'
import type {ModelUsage} from '../../model/trace.ts'
import {hasWords, keyOf, searchText} from './keys.ts'
import {inChunks, type Scope} from '../tables.ts'

const MAX_SEARCHED_LENGTH = 8000
/** The row of a session that names no model. */
export const NO_MODEL = ''

export interface ListFilter extends Period {
  search?: string
  /** Only what comes after this in the list. */
  after?: {createdAt: string; id: string}
  limit: number
}

export interface Listed<T> {
  createdAt: string
  id: string
  item: T
}

export async function saveSummary(
  {db, organizationId}: Scope,
  summary: SessionSummary,
  more: {prompts: string[]; models: ModelUsage[]; humanLines: number},
): Promise<void> {
  const {id, user, project, repository, branch, agent} = summary
  const prompts = more.prompts.join('\n').slice(0, MAX_SEARCHED_LENGTH)
  const key = {organization_id: organizationId, session_key: keyOf(id)}
  const row = {
    started_at: summary.startedAt,
    developer: user ?? null,
    verdict: summary.verdict,
    ai_lines: summary.aiLines ?? null,
    human_lines: more.humanLines,
    ...spendingColumns(summary),
    search: searchText(id, user, project, repository, branch, agent, ...summary.models, prompts),
    content: JSON.stringify(summary),
  }
  await db
    .insertInto('session_summaries')
    .values({...key, ...row})
    .onConflict((conflict) => conflict.columns(['organization_id', 'session_key']).doUpdateSet(row))
    .execute()

  await db
    .deleteFrom('session_models')
    .where('organization_id', '=', organizationId)
    .where('session_key', '=', key.session_key)
    .execute()
  const models = more.models.length > 0 ? more.models : [{...summary, model: NO_MODEL}]
  const rows = models.map((usage) => ({
    ...key,
    model: usage.model,
    started_at: summary.startedAt,
    ...spendingColumns(usage),
  }))
  for (const chunk of inChunks(rows)) await db.insertInto('session_models').values(chunk).execute()
}

/** Newest first. */
export async function findSummaries(
  {db, organizationId}: Scope,
  filter: ListFilter & {user?: string; model?: string; verdict?: SessionVerdict},
): Promise<Array<Listed<SessionSummary>>> {
  const {user, model, verdict, after} = filter
  let query = db
    .selectFrom('session_summaries as summary')
    .select(['started_at', 'session_key', 'content'])
    .where('organization_id', '=', organizationId)
    .where('started_at', '>=', filter.since)
    .where('started_at', '<', filter.until)
    .where(hasWords(filter.search))
  if (user) query = query.where('developer', '=', user.toLowerCase())
  if (verdict) query = query.where('verdict', '=', verdict)
  if (model) {
    query = query.where(({exists, selectFrom}) =>
      exists(
        selectFrom('session_models as used')
          .select('used.model')
          .where('used.organization_id', '=', organizationId)
          .whereRef('used.session_key', '=', 'summary.session_key')
          .where('used.model', '=', model),
      ),
    )
  }
  if (after) {
    query = query.where(({eb, refTuple, tuple}) =>
      eb(refTuple('started_at', 'session_key'), '<', tuple(after.createdAt, after.id)),
    )
  }
  const rows = await query
    .orderBy('started_at', 'desc')
    .orderBy('session_key', 'desc')
    .limit(filter.limit)
    .execute()
  return rows.map((row) => ({
    createdAt: row.started_at,
    id: row.session_key,
    item: JSON.parse(row.content) as SessionSummary,
  }))
}

/** Whole numbers add up alike in every engine. */
function spendingColumns({totalTokens, costUsd}: Omit<ModelUsage, 'model'>): {
  tokens: number | null
  microdollars: number | null
} {
  return {
    tokens: totalTokens ?? null,
    microdollars: costUsd === undefined ? null : Math.round(costUsd * 1e6),
  }
}
