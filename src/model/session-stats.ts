import type {Edit, SessionOverview} from './trace.ts'

export const DEFAULT_PERIOD_DAYS = 30
export const MAX_PERIOD_DAYS = 3650

/** The worst of a session's policy results. `none` is for a session that no policy judged. */
export const SESSION_VERDICTS = ['failed', 'skipped', 'passed', 'none'] as const
export type SessionVerdict = (typeof SESSION_VERDICTS)[number]

/** From `since`, and up to but without `until`. */
export interface Period {
  since: string
  until: string
}

/** A session as a list shows it, however often it was pushed. What is not known is absent. */
export interface SessionSummary extends Pick<
  SessionOverview,
  'id' | 'agent' | 'user' | 'repository' | 'branch' | 'startedAt' | 'endedAt'
> {
  project: string
  models: string[]
  /** The beginning of the first prompt. */
  prompt?: string
  aiLines?: number
  totalTokens?: number
  costUsd?: number
  verdict: SessionVerdict
}

/** The lines that commits added to one file. Both counts are absent if the evidence has none. */
export interface FileLines {
  path: string
  /** Of one session. */
  aiLines?: number
  humanLines?: number
}

/** One session's part in a commit, or in a range of commits that the evidence does not split. */
export interface SessionWork {
  commits: Array<{sha: string; subject: string}>
  files: FileLines[]
  aiLines?: number
  humanLines?: number
}

export interface PullRequest {
  url: string
  number: string
  title: string
  sourceBranch: string
  targetBranch: string
  /** Whether evidence shows that it was merged. False does not mean that it is open. */
  merged: boolean
}

export interface SessionRecord extends SessionSummary, Pick<SessionOverview, 'usage' | 'prompts'> {
  modelUsage: NonNullable<SessionOverview['models']>
  /** The worst result that each policy has had. */
  policies: NonNullable<SessionOverview['evidence']>['policies']
  /** Without the commits that a later push replaced. */
  work: SessionWork[]
  pullRequests: PullRequest[]
  /** The materials that together hold the conversation, in its order. */
  conversationDigests: string[]
  /** Oldest first. */
  pushes: Array<{
    runId: string
    attestationDigest: string
    materialDigest: string
    storedAt: string
  }>
}

export interface TrailEdit extends Edit {
  session: string
  agent: string
  user?: string
  project: string
}

/** The total of the sessions for which it is known. It is null if there are some, and none is. */
export interface PartialTotal {
  total: number | null
  unknownSessions: number
}

export interface Spending {
  sessions: number
  tokens: PartialTotal
  costUsd: PartialTotal
}

/** Shares run from 0 to 1, and are null for a part of nothing. */
export interface PeriodFigures extends Period, Spending {
  /** Sessions that violated a policy. */
  failedSessions: number
  /** Those of the rest that had no policy, or one that gave no result. */
  unjudgedSessions: number
  users: {active: number; unknownSessions: number}
  pullRequests: {known: number; assisted: number; assistedMerged: number; share: number | null}
  lines: {ai: number; human: number; aiShare: number | null; unknownSessions: number}
}

export interface SessionStats {
  days: number
  current: PeriodFigures
  /** The period of the same length that ends where this one begins. */
  previous: PeriodFigures
  /** Counts change by a ratio, which is null from nothing. `aiShare` changes by a difference. */
  change: Record<'sessions' | 'activeUsers' | 'assistedPullRequests' | 'aiShare', number | null>
  /** Every date that the period touches, in UTC. */
  daily: Array<{date: string; sessions: number}>
  /** The ten with the most sessions. */
  topUsers: Array<Spending & {user: string; aiLines: number | null}>
  /** `share` is of all sessions, and one may use several models. Null is for those that name none. */
  models: Array<Spending & {model: string | null; share: number}>
}
