/** What the control plane knows of AI coding sessions. All of it is read from signed evidence. */

export const SESSION_KIND = 'CHAINLOOP_AI_CODING_SESSION'

export const TRAILER = 'Chainloop-Trace-Sessions'

/** The version of the journal, of pending edits and of what a material adds to upstream's schema. */
export const TRACE_FORMAT = 1

/** `ai-edited`: an agent wrote the line, and a person then changed it. */
export type Origin = 'ai' | 'ai-edited' | 'human'

/** Counted from 1, both ends included. */
export interface LineRange {
  start: number
  end: number
}

export interface Authorship {
  origin: Exclude<Origin, 'human'>
  session: string
  /** The tool call that wrote the line. */
  edit?: string
  model?: string
}

/** One file as one commit left it. A material has these at `code_changes.files[].versions`. */
export interface FileVersion {
  commit: string
  path: string
  /** A digest of the commit's author and author date, which amend, rebase and cherry-pick keep. */
  change: string
  /** When the commit was made, in seconds. */
  time: number
  /** A fingerprint of every line. */
  prints: string[]
  marks: Array<LineRange & Authorship>
}

/** Either name identifies a repository: a shallow clone lacks the first, and a mirror the second. */
export interface RepositoryIdentity {
  rootCommit?: string
  /** Host and path, without scheme, credentials or `.git`. */
  remote?: string
}

export interface SessionPolicyResult {
  name: string
  status: 'passed' | 'failed' | 'skipped'
  gate: boolean
  /** The violations, or why the policy gave no result. */
  messages: string[]
}

export interface TokenUsage {
  /** Without what was read from or written to a cache. */
  input: number
  output: number
  cacheRead: number
  cacheWrite: number
}

/** One model's part of a session. What the evidence does not say is absent. */
export interface ModelUsage {
  model: string
  totalTokens?: number
  costUsd?: number
}

export const EDIT_STATUSES = ['proposed', 'applied', 'rejected', 'errored'] as const
export type EditStatus = (typeof EDIT_STATUSES)[number]

/** No hook runs after a call that was refused, so only the transcript tells of that. */
export const EDIT_SOURCES = ['hook', 'proxy', 'transcript'] as const

/** One tool call's change to one file. A later record with the same `id` and `path` updates it. */
export interface Edit {
  /** The tool call's id. */
  id: string
  /** From the root of the work tree, with forward slashes. */
  path: string
  tool: string
  status: EditStatus
  source: (typeof EDIT_SOURCES)[number]
  at: string
  model?: string
  /** What the person last asked before it. */
  prompt?: string
  /** Why it was rejected or failed. */
  reason?: string
  /** The change as the agent asked for it. Each line starts with a space, `+`, `-` or `@@`. */
  diff?: string
}

export interface SessionOverview {
  id: string
  agent: string
  /** The address by which Git knows the developer. */
  user?: string
  /** As `RepositoryIdentity.remote`. */
  repository?: string
  branch?: string
  model?: string
  models?: ModelUsage[]
  usage?: TokenUsage
  startedAt: string
  endedAt?: string
  /** Redacted, and cut to a length that suits a list. */
  prompts: string[]
  commits: string[]
  files: string[]
  aiLines: number
  /** Of one push, if its material counts by commit. */
  commitLines?: SessionCommitLines[]
  totalTokens?: number
  /** Absent when a model has no known price. */
  costUsd?: number
  /** Absent until the session has been pushed. */
  evidence?: SessionEvidence
}

/** All that a session wrote of one commit. */
export interface SessionCommitLines {
  sha: string
  /** The same after an amend or a rebase. */
  change?: string
  /** Commits whose lines it has taken over. */
  replaces: string[]
  aiLines: number
}

export interface SessionEvidence {
  attestationDigest: string
  materialDigest: string
  runId: string
  project: string
  storedAt: string
  /** The material's policies and the attestation's. */
  policies: SessionPolicyResult[]
}

const MAX_LISTED_PROMPTS = 200
const MAX_LISTED_LENGTH = 2000
const MAX_KEY_LENGTH = 120

export function listedPrompts(prompts: string[]): string[] {
  return prompts.slice(0, MAX_LISTED_PROMPTS).map((text) => text.slice(0, MAX_LISTED_LENGTH))
}

export function sessionsNamedIn(message: string): string[] {
  return trailerValues(message, TRAILER)
}

export function trailerValues(message: string, trailer: string): string[] {
  const lines = message.matchAll(new RegExp(`^[ \\t]*${trailer}:(.*)$`, 'gim'))
  return [...new Set([...lines].flatMap(([, ids = '']) => ids.match(/[^\s,]+/g) ?? []))]
}

/** A blank line or a lone brace: a fingerprint without a word. */
export function isTrivial(print: string): boolean {
  return !/\w/.test(print)
}

/** The keys under which lines are indexed. Trivial lines have none. */
export function keysOf(prints: string[]): string[] {
  const telling = prints.filter((print) => !isTrivial(print))
  return [...new Set(telling.map((print) => print.slice(0, MAX_KEY_LENGTH)))]
}

export function markedPrints({prints, marks}: Pick<FileVersion, 'prints' | 'marks'>): string[] {
  return marks.flatMap(({start, end}) => prints.slice(start - 1, end))
}

/** One name for the HTTPS and SSH addresses of a repository. */
export function remoteName(url: string): string {
  const address = /^[\w+]+:\/\//.test(url)
    ? url.replace(/^[\w+]+:\/\/(?:[^/]*@)?([^/:]*)(?::\d+)?/, '$1')
    : url.replace(/^(?:[^/]*@)?([^/:]+):\/?/, '$1/')
  return address
    .replace(/[?#].*/, '')
    .replace(/\/$/, '')
    .replace(/\/?\.git$/, '')
    .toLowerCase()
}
