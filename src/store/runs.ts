import type {Insertable, Updateable} from 'kysely'
import type {Organization, Run, RunState, Workflow} from '../model/runs.ts'
import {settingsFrom} from './organizations.ts'
import {lifeOf} from './run-expiry.ts'
import type {Scope, Tables} from './tables.ts'
import {findWorkflows} from './workflows.ts'

/** Those that exist, in the order of `ids`. */
export async function findRuns(scope: Scope, {ids}: {ids: string[]}): Promise<Run[]> {
  const found = await scope.db
    .selectFrom('runs')
    .innerJoin('project_versions as version', (join) =>
      join
        .onRef('version.organization_id', '=', 'runs.organization_id')
        .onRef('version.id', '=', 'runs.version_id'),
    )
    .selectAll('runs')
    .select(['version.name as version_name', 'version.released_at'])
    .where('runs.organization_id', '=', scope.organizationId)
    .where('runs.id', 'in', ids)
    .execute()
  const byId = new Map(found.map((row) => [row.id, row]))
  const rows = ids.flatMap((id) => byId.get(id) ?? [])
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
