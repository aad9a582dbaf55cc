import {sql, type Selectable} from 'kysely'
import type {Project} from '../model/compliance.ts'
import {latestVersionAt} from './settings.ts'
import type {Scope, Tables} from './tables.ts'

/** By name. A project exists once it has a workflow or a version. */
export async function findProjects(
  {db, organizationId}: Scope,
  page?: {after: string; limit: number},
): Promise<Project[]> {
  const after = page?.after ?? ''
  const {rows} = await sql<Record<keyof Project, string | null>>`
    select project as "name", max(latest_name) as "latestVersion",
      sum(versions) as "versionsCount", sum(workflows) as "workflowsCount",
      min(created_at) as "createdAt"
    from (
      select project, case when latest = 1 then name end as latest_name,
        1 as versions, 0 as workflows, created_at
      from project_versions where organization_id = ${organizationId} and project > ${after}
      union all
      select project, null, 0, 1, created_at
      from workflows where organization_id = ${organizationId} and project > ${after}
    ) as parts
    group by project order by project ${page ? sql`limit ${page.limit}` : sql``}`.execute(db)
  return rows.map((row) => ({
    name: String(row.name),
    latestVersion: row.latestVersion ?? undefined,
    versionsCount: Number(row.versionsCount),
    workflowsCount: Number(row.workflowsCount),
    createdAt: String(row.createdAt),
  }))
}

/** The version of this name if it existed by then, or with no name the one that was the latest. */
export async function versionAt(
  scope: Scope,
  project: string,
  name: string | undefined,
  until: string,
): Promise<{id: string; name: string} | undefined> {
  const query = scope.db
    .selectFrom('project_versions')
    .select(['id', 'name'])
    .where('organization_id', '=', scope.organizationId)
    .where('project', '=', project)
    .where('created_at', '<=', until)
  if (name !== undefined) return query.where('name', '=', name).executeTakeFirst()
  const id = await latestVersionAt(scope, project, until)
  return id === undefined ? undefined : query.where('id', '=', id).executeTakeFirst()
}

/** Newest first. */
export function findVersions(
  {db, organizationId}: Scope,
  project: string,
  {after, limit}: {after?: {createdAt: string; id: string}; limit: number},
): Promise<Array<Selectable<Tables['project_versions']>>> {
  const query = db
    .selectFrom('project_versions')
    .selectAll()
    .where('organization_id', '=', organizationId)
    .where('project', '=', project)
    .orderBy('created_at', 'desc')
    .orderBy('id', 'desc')
    .limit(limit)
  if (!after) return query.execute()
  return query
    .where(({eb, refTuple, tuple}) =>
      eb(refTuple('created_at', 'id'), '<', tuple(after.createdAt, after.id)),
    )
    .execute()
}
