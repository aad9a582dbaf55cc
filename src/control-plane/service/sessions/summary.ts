import {mergePushes, totalOf} from '../../../model/session-pushes.ts'
import {
  SESSION_VERDICTS,
  type SessionSummary,
  type SessionWork,
} from '../../../model/session-stats.ts'
import type {ModelUsage, SessionOverview} from '../../../model/trace.ts'
import {findWork} from '../../../store/sessions/work.ts'
import {findPushes} from '../../../store/sessions/pushes.ts'
import type {Scope} from '../../../store/tables.ts'

const LISTED_PROMPT_LENGTH = 300

export interface LoadedSession {
  summary: SessionSummary
  merged: SessionOverview
  pushes: SessionOverview[]
  work: SessionWork[]
  prompts: string[]
  models: ModelUsage[]
  /** Those that it is charged with. */
  humanLines: number
}

/** A session as all its pushes have left it. */
export async function loadSession(scope: Scope, id: string): Promise<LoadedSession | undefined> {
  const pushes = await findPushes(scope, id)
  if (pushes.length === 0) return undefined
  const merged = mergePushes(pushes)
  const {prompts, models = [], evidence} = merged
  const rows = await findWork(scope, id)
  const work = rows.map((row) => row.work)
  const counted = work.flatMap(({aiLines}) => aiLines ?? [])
  const statuses: string[] = (evidence?.policies ?? []).map(({status}) => status)
  const summary: SessionSummary = {
    id,
    agent: merged.agent,
    user: merged.user,
    project: evidence?.project ?? '',
    repository: merged.repository,
    branch: pushes.findLast(({branch}) => branch)?.branch,
    startedAt: merged.startedAt,
    endedAt: merged.endedAt,
    models: models.map(({model}) => model),
    prompt: prompts[0]?.slice(0, LISTED_PROMPT_LENGTH),
    aiLines: totalOf(counted),
    totalTokens: merged.totalTokens,
    costUsd: merged.costUsd,
    verdict: SESSION_VERDICTS.find((verdict) => statuses.includes(verdict)) ?? 'none',
  }
  const humanLines = totalOf(rows.map((row) => row.chargedHumanLines)) ?? 0
  return {summary, merged, pushes, work, prompts, models, humanLines}
}
