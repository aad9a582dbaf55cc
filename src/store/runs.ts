import type {Insertable, Updateable} from 'kysely'
import type {Organization, PolicyOutcome, Run, RunState, Workflow} from '../model/runs.ts'
import {settingsFrom} from './organizations.ts'
import {currentState, lifeOf} from './run-expiry.ts'
import type {Scope, Tables} from './tables.ts'
import {findWorkflows} from './workflows.ts'

export interface RunFilter {
  ids?: string[]
  project?: string
  workflow?: string
  version?: string
  state?: RunState
  outcomes?: PolicyOutcome[]
  /** Only runs that come after this one in the list. */
  after?: {createdAt: string; id: string}
  limit?: number
}

/** Newest first. */
export async function findRuns(scope: Scope, filter: RunFilter): Promise<Run[]> {
  let query = scope.db
    .selectFrom('runs')
    .innerJoin('project_versions as version', (join) =>
      join
        .onRef('version.organization_id', '=', 'runs.organization_id')
        .onRef('version.id', '=', 'runs.version_id'),
    )
    .innerJoin('workflows as workflow', (join) =>
      join
        .onRef('workflow.organization_id', '=', 'runs.organization_id')
        .onRef('workflow.id', '=', 'runs.workflow_id'),
    )
    .selectAll('runs')
    .select(['version.name as version_name', 'version.released_at'])
    .where('runs.organization_id', '=', scope.organizationId)
  const {ids, project, workflow, version, state, outcomes, after, limit} = filter
  // With ids, an order would tempt the engine to walk the time index instead of the key.
  if (ids) query = query.where('runs.id', 'in', ids)
  else query = query.orderBy('runs.created_at', 'desc').orderBy('runs.id', 'desc')
  if (project) query = query.where('workflow.project', '=', project)
  if (workflow) query = query.where('workflow.name', '=', workflow)
  if (version) query = query.where('version.name', '=', version)
  if (state) query = query.where(currentState(scope), '=', state)
  if (outcomes) query = query.where('runs.policy_outcome', 'in', outcomes)
  if (after) {
    query = query.where(({eb, refTuple, tuple}) =>
      eb(refTuple('runs.created_at', 'runs.id'), '<', tuple(after.createdAt, after.id)),
    )
  }
  const rows = await (limit ? query.limit(limit) : query).execute()
  if (rows.length === 0) return []

  const workflows = await findWorkflows(scope, {
    ids: [...new Set(rows.map((row) => row.workflow_id))],
  })
  const workflowsById = new Map(workflows.map(({lastRunId, ...one}) => [one.id, one]))
  return rows.map((row) => ({
    id: row.id,
    ...lifeOf(row, scope),
    reason: row.reason ?? undefined,
    createdAt: row.created_at,
    workflow: workflowsById.get(row.workflow_id) as Workflow,
    version: {id: row.version_id, name: row.version_name, prerelease: row.released_at === null},
    contract: {
      name: row.contract_name,
      revision: row.contract_revision,
      digest: row.contract_digest,
      latestRevision: row.contract_revision_latest,
    },
    runner: {type: row.runner_type, url: row.runner_url ?? undefined},
    attestationDigest: row.attestation_digest ?? undefined,
    policyOutcome: row.policy_outcome ?? undefined,
  }))
}

export async function planDigestOf({db, organizationId}: Scope, id: string): Promise<string> {
  const row = await db
    .selectFrom('runs')
    .select('plan_digest')
    .where('organization_id', '=', organizationId)
    .where('id', '=', id)
    .executeTakeFirstOrThrow()
  return row.plan_digest
}

export async function settingsOfRun(
  {db, organizationId}: Scope,
  id: string,
): Promise<Organization['settings']> {
  const row = await db
    .selectFrom('runs')
    .select('settings')
    .where('organization_id', '=', organizationId)
    .where('id', '=', id)
    .executeTakeFirstOrThrow()
  return settingsFrom(row.settings)
}

export async function addRun(
  {db, organizationId, now}: Scope,
  run: Omit<Insertable<Tables['runs']>, 'organization_id' | 'state' | 'created_at'>,
): Promise<void> {
  await db
    .insertInto('runs')
    .values({...run, organization_id: organizationId, state: 'initialized', created_at: now})
    .execute()
}

export async function finishRun(
  {db, organizationId, now}: Scope,
  id: string,
  ending: Updateable<Tables['runs']> & {state: RunState},
): Promise<void> {
  await db
    .updateTable('runs')
    .set({...ending, finished_at: now, expires_at: null})
    .where('organization_id', '=', organizationId)
    .where('id', '=', id)
    .execute()
}

export function findRunState(
  {db, organizationId}: Scope,
  runId: string,
): Promise<{digest: string; content: string} | undefined> {
  return db
    .selectFrom('run_states')
    .select(['digest', 'content'])
    .where('organization_id', '=', organizationId)
    .where('run_id', '=', runId)
    .executeTakeFirst()
}

export async function saveRunState(
  {db, organizationId}: Scope,
  runId: string,
  state: {digest: string; content: string},
): Promise<void> {
  await db
    .insertInto('run_states')
    .values({organization_id: organizationId, run_id: runId, ...state})
    .onConflict((conflict) => conflict.columns(['organization_id', 'run_id']).doUpdateSet(state))
    .execute()
}

export async function removeRunState({db, organizationId}: Scope, runId: string): Promise<void> {
  await db
    .deleteFrom('run_states')
    .where('organization_id', '=', organizationId)
    .where('run_id', '=', runId)
    .execute()
}
