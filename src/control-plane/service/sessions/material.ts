import {parseMoment} from '../../../model/moments.ts'
import type {SessionWork} from '../../../model/session-stats.ts'
import {
  EDIT_SOURCES,
  EDIT_STATUSES,
  listedPrompts,
  remoteName,
  type Edit,
  type FileVersion,
  type SessionOverview,
} from '../../../model/trace.ts'
import type {IndexedSession} from '../../../store/sessions/pushes.ts'
import {listAt, valueAt} from '../../../support/fields.ts'
import {distinctBy} from '../../../support/records.ts'
import {refusal} from '../statement-checks.ts'
import {
  costAt,
  countAt,
  isStorable,
  isText,
  momentAt,
  nameAt,
  numberAt,
  textAt,
  type StoredMaterial,
} from './fields.ts'

const MAX_DIFF_LENGTH = 32_000
const MAX_REASON_LENGTH = 1000

/** What is indexed of one CHAINLOOP_AI_CODING_SESSION. */
export interface PushedSession extends IndexedSession {
  commits: SessionWork['commits']
  /** The material's `code_changes`. */
  changes: unknown
  edits: Edit[]
}

/** A time that cannot be read, or lies ahead, is taken to be `now`. */
export function readSession({name, data}: StoredMaterial, now: string): PushedSession {
  if (data === undefined) throw refusal(`its material "${name}" is not JSON`)
  const id = textAt(data, 'session', 'id')
  if (!id) throw refusal(`its material "${name}" is not an AI coding session`)
  const changes = valueAt(data, 'code_changes')
  const files = listAt(changes, 'files')
  const versions = files.flatMap((file) => listAt(file, 'versions'))
  if (!versions.every((version) => isVersionBy(id, version)))
    throw refusal(`its material "${name}" attributes lines in a form that is not valid`)

  const git = valueAt(data, 'git_context')
  const remote = remoteName(textAt(git, 'repository') ?? '') || undefined
  const written = files.filter((file) => valueAt(file, 'attribution') !== 'human')
  const startedAt = notAfter(now, momentAt(data, 'session', 'started_at'))
  const commits = commitsOf(git)
  return {
    repository: {rootCommit: textAt(git, 'root_commit'), remote},
    versions,
    commits,
    changes,
    edits: editsOf(data, now),
    overview: {
      id,
      agent: textAt(data, 'agent', 'name') ?? 'unknown',
      user: nameAt(git, 'user')?.toLowerCase(),
      repository: remote,
      branch: textAt(git, 'branch'),
      model: textAt(data, 'model', 'primary'),
      startedAt,
      endedAt: momentAt(data, 'session', 'ended_at') ?? endByDuration(data, startedAt),
      prompts: listedPrompts(promptsOf(data)),
      commits: commits.map(({sha}) => sha),
      files: written.flatMap((file) => textAt(file, 'path') ?? []),
      aiLines: countAt(changes, 'ai_lines_added') ?? 0,
      commitLines: commitLinesOf(changes, id),
      ...usageOf(data),
    },
  }
}

function commitLinesOf(
  changes: unknown,
  session: string,
): IndexedSession['overview']['commitLines'] {
  if (!Array.isArray(valueAt(changes, 'commits'))) return undefined
  return listAt(changes, 'commits').map((commit) => ({
    sha: textAt(commit, 'sha') ?? '',
    change: textAt(commit, 'change'),
    replaces: listAt(commit, 'replaces').filter(isText),
    aiLines: listAt(commit, 'files').reduce(
      (sum: number, file) => sum + (countAt(file, 'ai_lines', session) ?? 0),
      0,
    ),
  }))
}

function notAfter(now: string, time = now): string {
  return time < now ? time : now
}

function endByDuration(data: unknown, startedAt: string): string | undefined {
  const seconds = countAt(data, 'session', 'duration_seconds')
  return seconds
    ? parseMoment(new Date(Date.parse(startedAt) + seconds * 1000).toISOString())
    : undefined
}

/** Chainloop's own materials list no prompts, but a transcript has them as rows of plain text. */
function promptsOf(data: unknown): string[] {
  const listed = valueAt(data, 'conversation', 'prompts')
  if (Array.isArray(listed)) return listed.filter(isText)
  return listAt(data, 'raw_session', 'main')
    .filter((row) => valueAt(row, 'type') === 'user' && valueAt(row, 'isMeta') !== true)
    .flatMap((row) => textAt(row, 'message', 'content') ?? [])
    .filter((text) => !text.startsWith('<'))
}

/** The list may abbreviate commits. The two ends of the range are given in full. */
function commitsOf(git: unknown): SessionWork['commits'] {
  const ends = ['commit_start', 'commit_end'].flatMap((key) => textAt(git, key) ?? [])
  const lines = listAt(git, 'commits').filter(isText)
  const commits = (lines.length > 0 ? lines : ends).flatMap((line) => {
    const [sha, ...words] = line.split(' ')
    const subject = words.join(' ')
    return sha ? {sha: ends.find((end) => end.startsWith(sha)) ?? sha, subject} : []
  })
  return distinctBy(commits, ({sha}) => sha)
}

function usageOf(
  data: unknown,
): Pick<SessionOverview, 'totalTokens' | 'costUsd' | 'usage' | 'models'> {
  const usage = valueAt(data, 'usage')
  // Only our own tracer is known to leave out what it does not know, rather than write a zero.
  const isOurs = valueAt(data, 'code_changes', 'trace_format') !== undefined
  const known = (value?: number): number | undefined => (isOurs ? value : value || undefined)
  const spendingIn = (part: unknown): Pick<SessionOverview, 'totalTokens' | 'costUsd'> => ({
    totalTokens: known(countAt(part, 'total_tokens')),
    costUsd: known(costAt(part, 'estimated_cost_usd')),
  })
  const parts = new Map(listAt(usage, 'by_model').map((part) => [nameAt(part, 'model'), part]))
  const named = [valueAt(data, 'model', 'primary'), ...listAt(data, 'model', 'models_used')]
  const models = [...new Set([...named, ...parts.keys()].flatMap((name) => nameAt(name) ?? []))]
  const whole = spendingIn(usage)
  const count = (key: string): number => countAt(usage, key) ?? 0
  return {
    ...whole,
    usage:
      whole.totalTokens === undefined
        ? undefined
        : {
            input: count('input_tokens'),
            output: count('output_tokens'),
            cacheRead: count('cache_read_input_tokens'),
            cacheWrite: count('cache_creation_input_tokens'),
          },
    models: models.map((model) => ({
      model,
      ...(models.length === 1 ? whole : spendingIn(parts.get(model))),
    })),
  }
}

function editsOf(data: unknown, now: string): Edit[] {
  const prompts = listAt(data, 'conversation', 'prompts')
  return listAt(data, 'code_changes', 'edits').flatMap((edit) => {
    const [id, path] = [textAt(edit, 'id'), textAt(edit, 'path')]
    const status = EDIT_STATUSES.find((one) => one === valueAt(edit, 'status'))
    const source = EDIT_SOURCES.find((one) => one === valueAt(edit, 'source'))
    if (!id || !path || !status || !source) return []
    const [prompt, reason, diff] = [
      prompts[numberAt(edit, 'prompt') ?? -1],
      valueAt(edit, 'reason'),
      valueAt(edit, 'diff'),
    ].map((text) => (isText(text) ? text : undefined))
    return {
      id,
      path,
      tool: nameAt(edit, 'tool') ?? 'unknown',
      status,
      source,
      at: notAfter(now, momentAt(edit, 'at')),
      model: nameAt(edit, 'model'),
      prompt: prompt && listedPrompts([prompt])[0],
      reason: reason?.slice(0, MAX_REASON_LENGTH),
      diff: diff?.slice(0, MAX_DIFF_LENGTH),
    }
  })
}

/** A session may claim lines only for itself, and each line once. */
function isVersionBy(session: string, value: unknown): value is FileVersion {
  const [prints, marks] = [valueAt(value, 'prints'), valueAt(value, 'marks')]
  if (!Array.isArray(prints) || !Array.isArray(marks) || !prints.every(isStorable)) return false
  const isMark = (mark: unknown, index: number): boolean => {
    const [start = 0, end = 0] = [numberAt(mark, 'start'), numberAt(mark, 'end')]
    const isInOrder = start > (numberAt(marks[index - 1], 'end') ?? 0) && start <= end
    return (
      [start, end].every(Number.isInteger) &&
      isInOrder &&
      end <= prints.length &&
      valueAt(mark, 'session') === session &&
      ['ai', 'ai-edited'].includes(textAt(mark, 'origin') ?? '') &&
      ['edit', 'model'].every((key) => isText(valueAt(mark, key) ?? ''))
    )
  }
  const isNamed = ['commit', 'path', 'change'].every((key) => textAt(value, key))
  return isNamed && numberAt(value, 'time') !== undefined && marks.every(isMark)
}
