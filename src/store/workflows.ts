import {randomUUID} from 'node:crypto'
import type {Updateable} from 'kysely'
import type {ProjectVersion, Workflow} from '../model/runs.ts'
import {recordLatestVersion} from './settings.ts'
import type {Scope, Tables} from './tables.ts'

export interface WorkflowFilter {
  ids?: string[]
  project?: string
  projects?: string[]
  name?: string
}

export type StoredWorkflow = Workflow & {lastRunId?: string}

/** By project and name. */
export async function findWorkflows(
  {db, organizationId}: Scope,
  filter: WorkflowFilter = {},
  page?: {limit: number; offset: number},
): Promise<StoredWorkflow[]> {
  let query = db
    .selectFrom('workflows')
    .leftJoin('resources', (join) =>
      join
        .onRef('resources.organization_id', '=', 'workflows.organization_id')
        .on('resources.kind', '=', 'Contract')
        .onRef('resources.name', '=', 'workflows.contract_name')
        .on('resources.deleted_at', 'is', null),
    )
    .selectAll('workflows')
    .select('resources.revision')
    .where('workflows.organization_id', '=', organizationId)
    .orderBy('workflows.project')
    .orderBy('workflows.name')
  if (filter.ids) query = query.where('workflows.id', 'in', filter.ids)
  if (filter.project) query = query.where('workflows.project', '=', filter.project)
  if (filter.projects) query = query.where('workflows.project', 'in', filter.projects)
  if (filter.name) query = query.where('workflows.name', '=', filter.name)
  if (page) query = query.limit(page.limit).offset(page.offset)
  return (await query.execute()).map((row) => ({
    id: row.id,
    name: row.name,
    project: row.project,
    team: row.team,
    description: row.description,
    contractName: row.contract_name,
    contractRevisionLatest: row.revision ?? undefined,
    runsCount: row.runs_count,
    createdAt: row.created_at,
    lastRunId: row.last_run_id ?? undefined,
  }))
}

export async function countWorkflows(
  scope: Scope,
  {project, name}: WorkflowFilter,
): Promise<number> {
  let query = scope.db
    .selectFrom('workflows')
    .select(({fn}) => fn.countAll().as('count'))
    .where('organization_id', '=', scope.organizationId)
  if (project) query = query.where('project', '=', project)
  if (name) query = query.where('name', '=', name)
  return Number((await query.executeTakeFirstOrThrow()).count)
}

export async function addWorkflow(
  {db, organizationId, now}: Scope,
  workflow: Pick<
    Tables['workflows'],
    'project' | 'name' | 'team' | 'description' | 'contract_name'
  >,
): Promise<void> {
  await db
    .insertInto('workflows')
    .values({
      ...workflow,
      organization_id: organizationId,
      id: randomUUID(),
      runs_count: 0,
      created_at: now,
    })
    .execute()
}

export async function updateWorkflow(
  {db, organizationId}: Scope,
  id: string,
  changes: Updateable<Tables['workflows']>,
): Promise<void> {
  await db
    .updateTable('workflows')
    .set(changes)
    .where('organization_id', '=', organizationId)
    .where('id', '=', id)
    .execute()
}

/** The version of this name, or with no name the project's latest. */
export async function findVersion(
  {db, organizationId}: Scope,
  project: string,
  name?: string,
): Promise<ProjectVersion | undefined> {
  const query = db
    .selectFrom('project_versions')
    .selectAll()
    .where('organization_id', '=', organizationId)
    .where('project', '=', project)
  const row = await (
    name ? query.where('name', '=', name) : query.where('latest', '=', 1)
  ).executeTakeFirst()
  return row && {id: row.id, name: row.name, prerelease: row.released_at === null}
}

export async function addVersion(
  scope: Scope,
  project: string,
  name: string,
): Promise<ProjectVersion> {
  const id = randomUUID()
  await scope.db
    .insertInto('project_versions')
    .values({
      organization_id: scope.organizationId,
      id,
      project,
      name,
      latest: 0,
      created_at: scope.now,
    })
    .execute()
  return {id, name, prerelease: true}
}

export async function markLatest(scope: Scope, project: string, id: string): Promise<void> {
  const versions = scope.db
    .updateTable('project_versions')
    .where('organization_id', '=', scope.organizationId)
    .where('project', '=', project)
  await versions.set({latest: 0}).where('latest', '=', 1).execute()
  await versions.set({latest: 1}).where('id', '=', id).execute()
  await recordLatestVersion(scope, project, id)
}

export async function markReleased({db, organizationId, now}: Scope, id: string): Promise<void> {
  await db
    .updateTable('project_versions')
    .set({released_at: now})
    .where('organization_id', '=', organizationId)
    .where('id', '=', id)
    .where('released_at', 'is', null)
    .execute()
}
