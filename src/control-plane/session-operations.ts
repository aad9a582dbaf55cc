import type {
  SessionRecord,
  SessionStats,
  SessionSummary,
  SessionVerdict,
  TrailEdit,
} from '../model/session-stats.ts'
import type {Edit, EditStatus} from '../model/trace.ts'
import type {Page, PageRequest} from './interface.ts'

export interface PeriodRequest {
  days?: number
  /** The end of the period, in ISO 8601. Now, by default. */
  until?: string
}

export interface SearchSessionsRequest extends PeriodRequest, PageRequest {
  /** Words that must all occur in the prompts, id, user, project, repository, agent or models. */
  search?: string
  user?: string
  model?: string
  verdict?: SessionVerdict
}

export interface SearchEditsRequest extends PeriodRequest, PageRequest {
  /** Words that must all occur in the prompt, path, tool, reason, model, user or project. */
  search?: string
  status?: EditStatus
  source?: Edit['source']
  session?: string
}

/** The organization's AI coding sessions. Without `days`, a list covers all time. */
export interface SessionOperations {
  getSessionStats(request: PeriodRequest): Promise<SessionStats>
  /** Newest first, each session once. */
  searchSessions(request: SearchSessionsRequest): Promise<Page<SessionSummary>>
  getSession(request: {session: string}): Promise<SessionRecord>
  /** Newest first. */
  searchEdits(request: SearchEditsRequest): Promise<Page<TrailEdit>>
}
