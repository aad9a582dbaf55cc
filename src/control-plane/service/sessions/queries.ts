import {parseMoment} from '../../../model/moments.ts'
import {stretchesOf} from '../../../model/session-pushes.ts'
import {
  DEFAULT_PERIOD_DAYS,
  MAX_PERIOD_DAYS,
  type Period,
  type PeriodFigures,
  type SessionRecord,
  type SessionStats,
  type SessionSummary,
  type TrailEdit,
} from '../../../model/session-stats.ts'
import {findPullRequests} from '../../../store/sessions/pull-requests.ts'
import {findEdits} from '../../../store/sessions/edits.ts'
import * as figures from '../../../store/sessions/figures.ts'
import {keyOf} from '../../../store/sessions/keys.ts'
import {findLinks} from '../../../store/sessions/links.ts'
import {
  findSummaries,
  NO_MODEL,
  type Listed,
  type ListFilter,
} from '../../../store/sessions/summaries.ts'
import type {Scope} from '../../../store/tables.ts'
import {UserError} from '../../../support/errors.ts'
import {firstPage} from '../../../support/pages.ts'
import {compareText} from '../../../support/records.ts'
import {notFound} from '../../answers.ts'
import type {Page, PageRequest} from '../../interface.ts'
import type {
  PeriodRequest,
  SearchEditsRequest,
  SearchSessionsRequest,
} from '../../session-operations.ts'
import {cursorAfter, readCursor} from '../cursors.ts'
import {loadSession} from './summary.ts'

const DAY_MS = 24 * 60 * 60 * 1000
const DEFAULT_LIMIT = 50
const TOP_USERS = 10
const MAX_SEARCH_LENGTH = 200

export async function getSessionStats(scope: Scope, request: PeriodRequest): Promise<SessionStats> {
  const {days = DEFAULT_PERIOD_DAYS} = request
  const period = periodOf(scope, {...request, days})
  const current = await figuresOf(scope, period)
  const previous = await figuresOf(scope, periodOf(scope, {days, until: period.since}))
  const byDate = await figures.sessionsByDate(scope, period)
  const users = await figures.totalsByUser(scope, period)
  const models = await figures.totalsByModel(scope, period)
  const [share, earlierShare] = [current.lines.aiShare, previous.lines.aiShare]
  const ratio = (count: (of: PeriodFigures) => number): number | null =>
    count(previous) > 0 ? (count(current) - count(previous)) / count(previous) : null
  return {
    days,
    current,
    previous,
    change: {
      sessions: ratio(({sessions}) => sessions),
      activeUsers: ratio(({users}) => users.active),
      assistedPullRequests: ratio(({pullRequests}) => pullRequests.assisted),
      aiShare: share === null || earlierShare === null ? null : share - earlierShare,
    },
    daily: datesOf(period).map((date) => ({date, sessions: byDate.get(date) ?? 0})),
    topUsers: users
      .sort((a, b) => b.sessions - a.sessions || compareText(a.user, b.user))
      .slice(0, TOP_USERS),
    models: models
      .sort((a, b) => b.sessions - a.sessions || compareText(a.model, b.model))
      .map((usage) => ({
        ...usage,
        model: usage.model === NO_MODEL ? null : usage.model,
        share: usage.sessions / current.sessions,
      })),
  }
}

export function searchSessions(
  scope: Scope,
  request: SearchSessionsRequest,
): Promise<Page<SessionSummary>> {
  return pageOf(scope, request, (filter) => findSummaries(scope, {...request, ...filter}))
}

export function searchEdits(scope: Scope, request: SearchEditsRequest): Promise<Page<TrailEdit>> {
  return pageOf(scope, request, (filter) => findEdits(scope, {...request, ...filter}))
}

export async function getSession(
  scope: Scope,
  {session: id}: {session: string},
): Promise<SessionRecord> {
  const loaded = await loadSession(scope, id)
  if (!loaded) throw notFound(`There is no session "${id}".`)
  const {summary, merged, pushes, work, prompts, models} = loaded
  const requests = await findLinks(scope, 'session-request', [keyOf(id)])
  const pullRequests = [...(await findPullRequests(scope, requests)).values()]
  return {
    ...summary,
    prompts,
    usage: merged.usage,
    modelUsage: models,
    policies: merged.evidence?.policies ?? [],
    work,
    pullRequests: pullRequests.sort((a, b) => compareText(a.url, b.url)),
    conversationDigests: stretchesOf(pushes).flatMap(
      ({evidence}) => evidence?.materialDigest ?? [],
    ),
    pushes: pushes
      .flatMap(({evidence}) => evidence ?? [])
      .map(({project, policies, ...push}) => push),
  }
}

async function figuresOf(scope: Scope, period: Period): Promise<PeriodFigures> {
  return {
    ...period,
    ...(await figures.sessionTotals(scope, period)),
    pullRequests: await figures.pullRequestTotals(scope, period),
  }
}

function periodOf({now}: Scope, {days, until: text}: PeriodRequest): Period {
  // What was stored in this very millisecond is in the period too.
  const until = text === undefined ? new Date(Date.parse(now) + 1).toISOString() : parseMoment(text)
  if (!until) throw invalid(`"${text}" is not a time.`, 'Give a date or an ISO 8601 time.')
  if (days === undefined) return {since: '', until}
  if (!Number.isInteger(days) || days < 1 || days > MAX_PERIOD_DAYS)
    throw invalid(`A period has from 1 to ${MAX_PERIOD_DAYS} days.`)
  return {since: new Date(Date.parse(until) - days * DAY_MS).toISOString(), until}
}

function datesOf({since, until}: Period): string[] {
  const dates: string[] = []
  for (let time = Date.parse(since.slice(0, 10)); time < Date.parse(until); time += DAY_MS)
    dates.push(new Date(time).toISOString().slice(0, 10))
  return dates
}

async function pageOf<T>(
  scope: Scope,
  request: PeriodRequest & PageRequest & {search?: string},
  find: (filter: ListFilter) => Promise<Array<Listed<T>>>,
): Promise<Page<T>> {
  const {limit = DEFAULT_LIMIT, cursor, search = ''} = request
  if (search.length > MAX_SEARCH_LENGTH)
    throw invalid(`A search has at most ${MAX_SEARCH_LENGTH} characters.`)
  const after = cursor ? readCursor(cursor) : undefined
  const rows = await find({...periodOf(scope, request), after, limit: limit + 1})
  const {items, next} = firstPage(rows, limit, cursorAfter)
  return {items: items.map(({item}) => item), next}
}

function invalid(message: string, next?: string): UserError {
  return new UserError({code: 'INVALID_REQUEST', message, next})
}
