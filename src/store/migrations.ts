const OWNER = 'organization_id text not null references organizations (id)'

/**
 * The statements that bring a store from each format version to the next. A released entry is
 * never edited: a change is a new entry.
 */
export const MIGRATIONS: ReadonlyArray<readonly string[]> = [
  [
    `create table organizations (
      id text primary key, name text not null unique, settings text not null,
      created_at text not null)`,
    `create table api_tokens (
      ${OWNER}, id text not null, name text not null, generation integer not null,
      hash text not null unique, description text not null, role text not null, project text,
      created_at text not null, expires_at text, revoked_at text, last_used_at text,
      primary key (organization_id, id), unique (organization_id, name, generation))`,
    `create table instance_tokens (
      generation integer primary key, id text not null, hash text not null unique,
      default_organization_id text not null references organizations (id),
      created_at text not null)`,
    `create table browser_sessions (
      ${OWNER}, hash text not null unique, token_hash text not null, expires_at text not null,
      primary key (organization_id, hash))`,
    `create table audit_entries (
      ${OWNER}, id text not null, actor text not null, token_id text, action text not null,
      subject text not null, details text not null, created_at text not null,
      primary key (organization_id, created_at, id))`,
    'create index audit_by_subject on audit_entries (organization_id, subject, created_at, id)',
    'create index audit_by_action on audit_entries (organization_id, action, created_at, id)',
    `create table project_artifacts (
      ${OWNER}, project text not null, digest text not null, file_name text not null,
      primary key (organization_id, project, digest))`,
    `create table requests (
      ${OWNER}, id text not null, digest text not null, response text not null,
      created_at text not null,
      primary key (organization_id, id))`,
    'create index requests_by_age on requests (organization_id, created_at)',
    `create table imports (
      ${OWNER}, id text not null, digest text not null, created_at text not null,
      primary key (organization_id, id))`,

    `create table sources (
      ${OWNER}, digest text not null, content text not null,
      primary key (organization_id, digest))`,
    `create table resources (
      ${OWNER}, kind text not null, name text not null, id text not null,
      revision integer not null, digest text not null, set_name text, uses text not null,
      origins text not null, created_at text not null, updated_at text not null, deleted_at text,
      primary key (organization_id, kind, name))`,
    `create table revisions (
      ${OWNER}, kind text not null, name text not null, revision integer not null,
      digest text not null, actor text not null, created_at text not null,
      primary key (organization_id, kind, name, revision))`,
    `create table deletions (
      ${OWNER}, kind text not null, name text not null, revision integer not null,
      action text not null, actor text not null, created_at text not null,
      primary key (organization_id, kind, name, revision))`,

    `create table workflows (
      ${OWNER}, id text not null, project text not null, name text not null,
      team text not null, description text not null, contract_name text not null,
      runs_count integer not null, last_run_id text, created_at text not null,
      primary key (organization_id, id), unique (organization_id, project, name))`,
    `create table project_versions (
      ${OWNER}, id text not null, project text not null, name text not null,
      latest integer not null, created_at text not null, released_at text,
      primary key (organization_id, id), unique (organization_id, project, name))`,
    'create index versions_by_time on project_versions (organization_id, project, created_at, id)',
    'create index versions_by_latest on project_versions (organization_id, project, latest)',
    `create table runs (
      ${OWNER}, id text not null, workflow_id text not null,
      version_id text not null, state text not null, reason text,
      contract_name text not null, contract_revision integer not null,
      contract_revision_latest integer not null, contract_digest text not null,
      plan_digest text not null, settings text not null,
      runner_type text not null, runner_url text,
      attestation_digest text, policy_outcome text, actor text not null, token_id text,
      created_at text not null, finished_at text, expires_at text,
      primary key (organization_id, id),
      foreign key (organization_id, workflow_id) references workflows (organization_id, id),
      foreign key (organization_id, version_id) references project_versions (organization_id, id))`,
    'create index runs_by_time on runs (organization_id, created_at, id)',
    'create index runs_by_state on runs (organization_id, state, created_at, id)',
    'create index runs_by_outcome on runs (organization_id, policy_outcome, created_at, id)',
    'create index runs_by_workflow on runs (organization_id, workflow_id, created_at, id)',
    'create index runs_by_version on runs (organization_id, version_id, created_at, id)',
    'create index runs_by_expiry on runs (organization_id, expires_at)',
    `create table run_states (
      ${OWNER}, run_id text not null, digest text not null, content text not null,
      primary key (organization_id, run_id))`,
    `create table attestations (
      ${OWNER}, digest text not null, run_id text not null, bundle blob not null, public_key text,
      created_at text not null,
      primary key (organization_id, digest), unique (organization_id, run_id))`,
    `create table authorities (
      ${OWNER}, digest text not null, chain text not null, created_at text not null,
      primary key (organization_id, digest))`,
    `create table mentions (
      ${OWNER}, digest text not null, kind text not null, attestation_digest text not null,
      created_at text not null,
      primary key (organization_id, digest, kind, created_at, attestation_digest))`,
    `create index mentions_by_attestation
      on mentions (organization_id, attestation_digest, digest, kind, created_at)`,

    `create table run_results (
      ${OWNER}, workflow_id text not null, version_id text not null, sequence integer not null,
      run_id text not null, attestation_digest text not null, results text not null,
      created_at text not null,
      primary key (organization_id, workflow_id, sequence))`,
    `create index run_results_by_version
      on run_results (organization_id, version_id, workflow_id, created_at, sequence)`,
    `create table result_changes (
      ${OWNER}, workflow_id text not null, version_id text not null, sequence integer not null,
      policy text not null, signature text not null, run_id text not null,
      attestation_digest text not null, results text not null, created_at text not null,
      primary key (organization_id, workflow_id, policy, sequence))`,
    `create index result_changes_by_version
      on result_changes (organization_id, version_id, workflow_id, policy, sequence)`,
    `create table failed_links (
      ${OWNER}, version_id text not null, requirement text not null, policy text not null,
      primary key (organization_id, version_id, requirement, policy))`,
    `create table proofs (
      ${OWNER}, id text not null, owner_kind text not null, owner text not null,
      version text not null, requirement text not null, name text not null, digest text not null,
      file_name text not null, actor text not null, created_at text not null,
      primary key (organization_id, id))`,
    `create index proofs_by_owner
      on proofs (organization_id, owner_kind, owner, version, created_at)`,
    'create index proofs_by_time on proofs (organization_id, created_at, id)',
    `create table setting_changes (
      ${OWNER}, name text not null, sequence integer not null, value text not null,
      created_at text not null,
      primary key (organization_id, name, sequence))`,

    `create table coding_sessions (
      ${OWNER}, id text not null, session_key text not null, root_commit text, remote text,
      overview text not null,
      primary key (organization_id, id))`,
    'create index coding_sessions_by_key on coding_sessions (organization_id, session_key, id)',
    `create table session_summaries (
      ${OWNER}, session_key text not null, started_at text not null, developer text,
      verdict text not null, ai_lines bigint, human_lines bigint, tokens bigint,
      microdollars bigint, search text not null, content text not null,
      primary key (organization_id, session_key))`,
    // It holds every figure, so that a period's totals never read the rows themselves.
    `create index session_summaries_by_time on session_summaries (
      organization_id, started_at, session_key, developer, verdict, ai_lines, human_lines, tokens,
      microdollars)`,
    `create table session_models (
      ${OWNER}, session_key text not null, model text not null, started_at text not null,
      tokens bigint, microdollars bigint,
      primary key (organization_id, session_key, model))`,
    `create index session_models_by_time
      on session_models (organization_id, started_at, model, tokens, microdollars)`,
    `create table session_work (
      ${OWNER}, work_key text not null, session_key text not null, ai_lines bigint,
      human_lines bigint, ordinal text not null, content text not null,
      primary key (organization_id, work_key, session_key))`,
    'create index session_work_by_session on session_work (organization_id, session_key, ordinal)',
    `create table session_edits (
      ${OWNER}, id text not null, session_key text not null, made_at text not null,
      status text not null, source text not null, search text not null, content text not null,
      primary key (organization_id, id))`,
    'create index session_edits_by_time on session_edits (organization_id, made_at, id, status, source)',
    'create index session_edits_by_session on session_edits (organization_id, session_key, made_at, id)',
    `create table session_links (
      ${OWNER}, kind text not null, name text not null, target text not null,
      created_at text not null,
      primary key (organization_id, kind, name, target))`,
    `create table pull_requests (
      ${OWNER}, id text not null, assisted integer not null, merged integer not null,
      created_at text not null, content text not null,
      primary key (organization_id, id))`,
    'create index pull_requests_by_time on pull_requests (organization_id, created_at, assisted, merged)',
    `create table file_versions (
      ${OWNER}, id text not null, root_commit text, remote text, path text not null,
      project text, content text not null,
      primary key (organization_id, id))`,
    'create index file_versions_by_path on file_versions (organization_id, path)',
    `create table line_keys (
      ${OWNER}, line_key text not null, version_id text not null,
      primary key (organization_id, line_key, version_id))`,
    `create table artifacts (
      ${OWNER}, digest text not null, size bigint not null, file_name text not null,
      created_at text not null,
      primary key (organization_id, digest))`,
  ],
]
