import type {Kysely} from 'kysely'
import type {AuditAction, Role} from '../model/access.ts'
import type {Kind} from '../model/resources.ts'
import type {PolicyOutcome, RunState} from '../model/runs.ts'

/** Times are ISO 8601 text in UTC, and flags are 0 or 1, which every SQL engine reads alike. */
type Owned<Columns> = Columns & {organization_id: string}
type Named = {kind: Kind; name: string}
type Lines = {ai_lines: number | null; human_lines: number | null}
type Spending = {tokens: number | null; microdollars: number | null}
type Results = {
  workflow_id: string
  version_id: string
  sequence: number
  run_id: string
  attestation_digest: string
  results: string
  created_at: string
}

export interface Tables {
  migrations: {version: number; applied_at: string}
  organizations: {id: string; name: string; settings: string; created_at: string}
  api_tokens: Owned<{
    id: string
    name: string
    /** Counts the tokens that have had this name. */
    generation: number
    hash: string
    description: string
    role: Role
    project: string | null
    created_at: string
    expires_at: string | null
    revoked_at: string | null
    last_used_at: string | null
  }>
  /** These belong to no organization, so no organization's admin can reach them. */
  instance_tokens: {
    generation: number
    id: string
    hash: string
    default_organization_id: string
    created_at: string
  }
  /** Sign-ins to the dashboard, by the hash of their cookie. */
  browser_sessions: Owned<{hash: string; token_hash: string; expires_at: string}>
  audit_entries: Owned<{
    id: string
    actor: string
    token_id: string | null
    action: AuditAction
    subject: string
    details: string
    created_at: string
  }>
  /** The files that each project's own tokens have sent. */
  project_artifacts: Owned<{project: string; digest: string; file_name: string}>
  /** Answers to writes, so that a repeated request is not carried out twice. */
  requests: Owned<{id: string; digest: string; response: string; created_at: string}>

  /** The archives that were imported, so that a repeated import is not carried out twice. */
  imports: Owned<{id: string; digest: string; created_at: string}>

  /** Packed documents, scripts and plans, by digest. */
  sources: Owned<{digest: string; content: string}>
  resources: Owned<
    Named & {
      id: string
      revision: number
      digest: string
      set_name: string | null
      uses: string
      origins: string
      created_at: string
      updated_at: string
      deleted_at: string | null
    }
  >
  revisions: Owned<Named & {revision: number; digest: string; actor: string; created_at: string}>
  deletions: Owned<
    Named & {revision: number; action: 'pruned' | 'deleted'; actor: string; created_at: string}
  >

  workflows: Owned<{
    id: string
    project: string
    name: string
    team: string
    description: string
    contract_name: string
    runs_count: number
    last_run_id: string | null
    created_at: string
  }>
  project_versions: Owned<{
    id: string
    project: string
    name: string
    latest: number
    created_at: string
    released_at: string | null
  }>
  runs: Owned<{
    id: string
    workflow_id: string
    version_id: string
    state: RunState
    reason: string | null
    contract_name: string
    contract_revision: number
    contract_revision_latest: number
    contract_digest: string
    plan_digest: string
    /** The organization's, when the run began. */
    settings: string
    runner_type: string
    runner_url: string | null
    attestation_digest: string | null
    policy_outcome: PolicyOutcome | null
    actor: string
    token_id: string | null
    created_at: string
    finished_at: string | null
    /** Null once it has ended. From this time on it is expired, whatever `state` says. */
    expires_at: string | null
  }>
  run_states: Owned<{run_id: string; digest: string; content: string}>
  attestations: Owned<{
    digest: string
    run_id: string
    bundle: Uint8Array
    public_key: string | null
    created_at: string
  }>
  /** What each attestation mentions: its materials and its commit. */
  mentions: Owned<{digest: string; kind: string; attestation_digest: string; created_at: string}>

  /** What the policies of each attestation said. `sequence` counts a workflow's attestations. */
  run_results: Owned<Results>
  /** One policy's results again, for each run in which they changed. */
  result_changes: Owned<Results & {policy: string; signature: string}>
  /** Which policies have failed while a contract linked them to a requirement. */
  failed_links: Owned<{version_id: string; requirement: string; policy: string}>
  proofs: Owned<{
    id: string
    owner_kind: 'project' | 'product'
    owner: string
    version: string
    requirement: string
    name: string
    digest: string
    file_name: string
    actor: string
    created_at: string
  }>
  /** The history of the organization's settings, and of each project's latest version. */
  setting_changes: Owned<{name: string; sequence: number; value: string; created_at: string}>

  /** These three index the AI coding sessions that attestations hold. Ids sort by age. */
  coding_sessions: Owned<{
    id: string
    session_key: string
    root_commit: string | null
    remote: string | null
    overview: string
  }>
  file_versions: Owned<{
    id: string
    root_commit: string | null
    remote: string | null
    path: string
    project: string | null
    content: string
  }>
  line_keys: Owned<{line_key: string; version_id: string}>
  /** Each CA that has certified a stored attestation: its certificate and chain, as PEM. */
  authorities: Owned<{digest: string; chain: string; created_at: string}>
  /** One row for each session, however often it was pushed. Null is a figure that is not known. */
  session_summaries: Owned<
    Lines &
      Spending & {
        session_key: string
        started_at: string
        developer: string | null
        verdict: string
        search: string
        content: string
      }
  >
  session_models: Owned<Spending & {session_key: string; model: string; started_at: string}>
  /** Each session's part in a commit. One of them holds the commit's human lines. */
  session_work: Owned<
    Lines & {work_key: string; session_key: string; ordinal: string; content: string}
  >
  session_edits: Owned<{
    id: string
    session_key: string
    made_at: string
    status: string
    source: string
    search: string
    content: string
  }>
  /** What ties commits, sessions and pull requests together: see `session-links.ts`. */
  session_links: Owned<{kind: string; name: string; target: string; created_at: string}>
  pull_requests: Owned<{
    id: string
    assisted: number
    merged: number
    created_at: string
    content: string
  }>
  artifacts: Owned<{digest: string; size: number; file_name: string; created_at: string}>
}

/** One transaction, confined to one organization. Every query filters by `organizationId`. */
export interface Scope {
  db: Kysely<Tables>
  organizationId: string
  /** The time of the transaction, for every row that it writes. */
  now: string
}

const ROWS_PER_STATEMENT = 250

/** Keeps statements under the engine's limit on parameters. */
export function* inChunks<T>(items: readonly T[]): Generator<T[]> {
  for (let start = 0; start < items.length; start += ROWS_PER_STATEMENT) {
    yield items.slice(start, start + ROWS_PER_STATEMENT)
  }
}
