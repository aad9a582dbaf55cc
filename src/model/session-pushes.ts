import {compareText, groupBy} from '../support/records.ts'
import type {
  ModelUsage,
  SessionCommitLines,
  SessionOverview,
  SessionPolicyResult,
  TokenUsage,
} from './trace.ts'

const SEVERITY = ['passed', 'skipped', 'failed']

/** One session from its pushes, which are given oldest first. Each has commits of its own. */
export function mergePushes(pushes: SessionOverview[]): SessionOverview {
  const {commitLines, ...last} = pushes.at(-1) as SessionOverview
  const all = (key: 'prompts' | 'commits' | 'files'): string[] => [
    ...new Set(pushes.flatMap((push) => push[key])),
  ]
  const distinct = pushes.filter(
    (push, index) => !pushes.slice(index + 1).some((later) => repeats(later, push)),
  )
  const stretches = stretchesOf(pushes)
  return {
    ...last,
    user: pushes.find(({user}) => user)?.user,
    startedAt: pushes.map(({startedAt}) => startedAt).sort()[0] as string,
    prompts: all('prompts'),
    commits: all('commits'),
    files: all('files'),
    aiLines:
      totalOf(pushes.flatMap((push, index) => linesLeftOf(push, pushes.slice(index + 1)))) ?? 0,
    ...spendingOf(stretches),
    usage: usageOf(stretches),
    models: sumByModel(stretches.flatMap(({models = []}) => models)),
    evidence: last.evidence && {
      ...last.evidence,
      policies: worstOf(distinct.flatMap(({evidence}) => evidence?.policies ?? [])),
    },
  }
}

/** A repeated push has the commits of the one before it. Another project's cannot take its place. */
function repeats(later: SessionOverview, push: SessionOverview): boolean {
  return mayReplace(later, push) && later.commits.includes(push.commits[0] ?? '')
}

function mayReplace({evidence}: SessionOverview, push: SessionOverview): boolean {
  return !evidence || evidence.project === push.evidence?.project
}

/** The counts of a push that no later one gives again, even after an amend, a rebase or a squash. */
function linesLeftOf(push: SessionOverview, later: SessionOverview[]): number[] {
  if (!push.commitLines) return later.some((one) => repeats(one, push)) ? [] : [push.aiLines]
  const rivals = later.filter((one) => mayReplace(one, push))
  return push.commitLines
    .filter((commit) => !rivals.some((one) => recounts(one, commit)))
    .map(({aiLines}) => aiLines)
}

function recounts(
  {commits, commitLines = []}: SessionOverview,
  {sha, change}: SessionCommitLines,
): boolean {
  return (
    commits.includes(sha) ||
    commitLines.some((one) => one.replaces.includes(sha) || (change && one.change === change))
  )
}

/**
 * The pushes whose usage adds up. A transcript grows, so of pushes that overlap in time the fullest
 * counts. The proxy's record starts afresh after a push, so those follow one another.
 */
export function stretchesOf(pushes: SessionOverview[]): SessionOverview[] {
  const stretches: SessionOverview[] = []
  let end = ''
  for (const push of pushes.toSorted((a, b) => compareText(a.startedAt, b.startedAt))) {
    const {startedAt, endedAt = startedAt, totalTokens = -1} = push
    const current = stretches.at(-1)
    if (!current || startedAt > end) stretches.push(push)
    else if (totalTokens >= (current.totalTokens ?? -1)) stretches.splice(-1, 1, push)
    end = [end, startedAt, endedAt].sort().at(-1) as string
  }
  return stretches
}

function spendingOf(parts: Array<Omit<ModelUsage, 'model'>>): Omit<ModelUsage, 'model'> {
  const cost = totalOf(parts.map(({costUsd}) => costUsd))
  return {
    totalTokens: totalOf(parts.map(({totalTokens}) => totalTokens)),
    costUsd: cost && Number(cost.toFixed(6)),
  }
}

function usageOf(stretches: SessionOverview[]): TokenUsage | undefined {
  if (!stretches.every(({usage}) => usage)) return undefined
  const total = (key: keyof TokenUsage): number =>
    stretches.reduce((sum, {usage}) => sum + (usage?.[key] ?? 0), 0)
  return {
    input: total('input'),
    output: total('output'),
    cacheRead: total('cacheRead'),
    cacheWrite: total('cacheWrite'),
  }
}

export function sumByModel(uses: ModelUsage[]): ModelUsage[] {
  return [...groupBy(uses, ({model}) => model)].map(([model, parts]) => ({
    model,
    ...spendingOf(parts),
  }))
}

/** A total with an unknown part is unknown. */
export function totalOf(parts: Array<number | undefined>): number | undefined {
  if (parts.length === 0 || parts.includes(undefined)) return undefined
  return parts.reduce((sum: number, part = 0) => sum + part, 0)
}

function worstOf(results: SessionPolicyResult[]): SessionPolicyResult[] {
  return [...groupBy(results, ({name}) => name).values()].map((same) => {
    const [worst] = same.toSorted(
      (a, b) => SEVERITY.indexOf(b.status) - SEVERITY.indexOf(a.status),
    ) as [SessionPolicyResult]
    const messages = same
      .filter(({status}) => status === worst.status)
      .flatMap((result) => result.messages)
    return {...worst, messages: [...new Set(messages)]}
  })
}
