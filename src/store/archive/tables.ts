import type {Tables} from '../tables.ts'

export interface Exported {
  /** The column whose SHA-256 is the row's `digest`. */
  digestOf?: string
  /** An organization that has rows only here counts as empty, and keeps them at an import. */
  isMerged?: true
}

/**
 * What an archive does with each table. Columns and keys are read from the database, so a new
 * table needs only a line here, after any table that it refers to.
 */
export const ARCHIVE_TABLES: Readonly<Record<keyof Tables, Exported | {leftOut: string}>> = {
  migrations: {leftOut: "It is the store's own."},
  organizations: {leftOut: 'The name and the settings are in the header.'},
  api_tokens: {leftOut: 'An archive gives access to nothing.'},
  instance_tokens: {leftOut: 'An archive gives access to nothing.'},
  browser_sessions: {leftOut: 'An archive gives access to nothing.'},
  requests: {leftOut: 'They answer retries of requests to this store, for a day.'},
  imports: {leftOut: 'They answer retries of an import into this organization.'},

  sources: {digestOf: 'content'},
  resources: {},
  revisions: {},
  deletions: {},
  workflows: {},
  project_versions: {},
  runs: {},
  run_states: {digestOf: 'content'},
  attestations: {digestOf: 'bundle'},
  authorities: {digestOf: 'chain'},
  mentions: {},
  run_results: {},
  result_changes: {},
  failed_links: {},
  proofs: {},
  setting_changes: {},
  coding_sessions: {},
  file_versions: {},
  line_keys: {},
  session_summaries: {},
  session_models: {},
  session_work: {},
  session_edits: {},
  session_links: {},
  pull_requests: {},
  artifacts: {},
  project_artifacts: {},
  audit_entries: {isMerged: true},
}

export function exportedTables(): Array<Exported & {name: string}> {
  return Object.entries(ARCHIVE_TABLES).flatMap(([name, rule]) =>
    'leftOut' in rule ? [] : [{name, ...rule}],
  )
}
