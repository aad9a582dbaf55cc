import type {Edit, ModelUsage, Origin, SessionOverview, TokenUsage} from '../model/trace.ts'

export * from '../model/trace.ts'

export const AGENTS = ['claude-code', 'cursor', 'codex'] as const
export type Agent = (typeof AGENTS)[number]

// Transcripts

export interface ToolCall {
  /** The id that hooks and the proxy know the call by. */
  id: string
  name: string
  input: unknown
  /** Absent when the transcript holds no result. */
  outcome?: 'ok' | 'rejected' | 'errored'
  /** The beginning of the result. */
  result?: string
}

/** What a person typed, or one response of the model. A tool's result is no turn. */
export interface Turn {
  role: 'user' | 'assistant'
  text: string
  at?: string
  model?: string
  /** A sub-agent's id; absent in the main thread. */
  thread?: string
  toolCalls?: ToolCall[]
}

export interface Subagent {
  id: string
  type?: string
  description?: string
  tokens: {input: number; output: number}
}

export interface TranscriptSummary {
  agentVersion?: string
  slug?: string
  startedAt?: string
  endedAt?: string
  provider?: string
  /** The most used first. */
  models: string[]
  /** Each message counted once, sub-agents included. Absent when the transcript does not say. */
  usage?: TokenUsage
  /** Absent when a model has no known price. */
  costUsd?: number
  /** The same totals, for each model. */
  modelUsage?: ModelUsage[]
  /** The most used first. */
  tools: Array<{name: string; count: number}>
  subagents: Subagent[]
  messages: {total: number; user: number; assistant: number}
  conversation: Turn[]
  warnings: string[]
}

/** Is given the text of each row that is valid JSON. The thread is `main` or a sub-agent's id. */
export type RowListener = (thread: string, json: string) => void

/** `readTranscript` in `transcripts/index.ts`. It streams, and throws if the file cannot be read. */
export type ReadTranscript = (
  agent: Agent,
  path: string,
  onRow?: RowListener,
) => Promise<TranscriptSummary>

/** `summarizeRows`, beside it: the same summary from the `raw_session` of stored evidence. */
export type SummarizeRows = (agent: Agent, threads: Record<string, unknown[]>) => TranscriptSummary

// The journal: one file of events for each session, which hooks and the proxy append to

/** A text that an edit replaced, and what it put there. Both may hold unchanged lines. */
export interface Replacement {
  before: string
  after: string
}

/** `asked` is what the tool was given. It becomes the `diff` once it is redacted. */
export type LocalEdit = Omit<Edit, 'diff'> & {asked?: Replacement[]}

export type SessionEvent =
  | {type: 'session'; agent: string; transcriptPath?: string; model?: string; version?: string}
  | {type: 'prompt'; text: string}
  /** One response that the proxy saw. It counts only for a session that has no transcript. */
  | {
      type: 'response'
      id: string
      model?: string
      text?: string
      usage?: TokenUsage
      costUsd?: number
      tools?: string[]
    }
  | ({type: 'edit'} & Omit<LocalEdit, 'at'>)

export type JournalEntry = SessionEvent & {formatVersion: number; session: string; at: string}

/** A session's journal, folded. */
export interface LocalSession {
  id: string
  agent: string
  version?: string
  model?: string
  transcriptPath?: string
  startedAt: string
  endedAt: string
  prompts: Array<{text: string; at: string}>
  responses: Array<Extract<JournalEntry, {type: 'response'}>>
  edits: LocalEdit[]
}

// Answers

export interface LineOrigin {
  line: number
  origin: Origin
  session: string | null
  model: string | null
  /** The tool call that wrote it. */
  edit?: string
  /** The commit that last changed its meaning; absent while it is not committed. */
  commit?: string
  text: string
}

/** A session from stored evidence or, until it is pushed, from this clone. Always redacted. */
export interface SessionDetail extends SessionOverview {
  summary: TranscriptSummary
  edits: Edit[]
}

export interface ChangedFile {
  path: string
  status: 'created' | 'modified' | 'deleted'
  /** The lines of `head` that the range wrote. */
  added: LineOrigin[]
  removed: number
}

/** What `attributeRange(session, {base, head})` in `range.ts` returns. */
export interface RangeAttribution {
  /** The merge base. */
  base: string
  head: string
  /** Oldest first. `sessions` are those that its trailer names or that wrote its lines. */
  commits: Array<{sha: string; subject: string; sessions: string[]}>
  files: ChangedFile[]
  /** Policy results are at `evidence.policies`. A session that is not pushed has no `evidence`. */
  sessions: SessionDetail[]
  /** Sessions that a commit names and of which nothing is known. */
  missingSessions: string[]
}
