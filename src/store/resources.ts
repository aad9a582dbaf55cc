import type {Selectable} from 'kysely'
import type {Kind, ResourceId} from '../model/resources.ts'
import {inChunks, type Scope, type Tables} from './tables.ts'

export type ResourceRow = Selectable<Tables['resources']>
export type RevisionRow = Selectable<Tables['revisions']>
export type DeletionRow = Selectable<Tables['deletions']>
type Revisions = [first: number, last: number]

/** Every name that was ever applied, deleted ones included. */
export function allResources({db, organizationId}: Scope): Promise<ResourceRow[]> {
  return db
    .selectFrom('resources')
    .selectAll()
    .where('organization_id', '=', organizationId)
    .execute()
}

export function findResource(
  scope: Scope,
  {kind, name}: ResourceId,
): Promise<ResourceRow | undefined> {
  return scope.db
    .selectFrom('resources')
    .selectAll()
    .where('organization_id', '=', scope.organizationId)
    .where('kind', '=', kind)
    .where('name', '=', name)
    .executeTakeFirst()
}

/** Those that exist now, by name. */
export function resourcesOfKind(
  scope: Scope,
  kind: Kind,
  page?: {after: string; limit: number},
): Promise<ResourceRow[]> {
  const query = scope.db
    .selectFrom('resources')
    .selectAll()
    .where('organization_id', '=', scope.organizationId)
    .where('kind', '=', kind)
    .where('deleted_at', 'is', null)
    .orderBy('name')
  return (page ? query.where('name', '>', page.after).limit(page.limit) : query).execute()
}

/** Deleted ones included. */
export async function everyNameOfKind({db, organizationId}: Scope, kind: Kind): Promise<string[]> {
  const rows = await db
    .selectFrom('resources')
    .select('name')
    .where('organization_id', '=', organizationId)
    .where('kind', '=', kind)
    .execute()
  return rows.map(({name}) => name)
}

export async function saveResources({db}: Scope, rows: ResourceRow[]): Promise<void> {
  for (const chunk of inChunks(rows)) {
    await db
      .insertInto('resources')
      .values(chunk)
      .onConflict((conflict) =>
        conflict.columns(['organization_id', 'kind', 'name']).doUpdateSet(({ref}) => ({
          revision: ref('excluded.revision'),
          digest: ref('excluded.digest'),
          set_name: ref('excluded.set_name'),
          uses: ref('excluded.uses'),
          origins: ref('excluded.origins'),
          updated_at: ref('excluded.updated_at'),
          deleted_at: ref('excluded.deleted_at'),
        })),
      )
      .execute()
  }
}

export async function addRevisions({db}: Scope, rows: RevisionRow[]): Promise<void> {
  for (const chunk of inChunks(rows)) await db.insertInto('revisions').values(chunk).execute()
}

export async function addDeletions({db}: Scope, rows: DeletionRow[]): Promise<void> {
  for (const chunk of inChunks(rows)) await db.insertInto('deletions').values(chunk).execute()
}

/** Oldest first. */
export function revisionsOf(
  scope: Scope,
  {kind, name}: ResourceId,
  only: {revision?: number; digest?: string; between?: Revisions} = {},
): Promise<RevisionRow[]> {
  let query = scope.db
    .selectFrom('revisions')
    .selectAll()
    .where('organization_id', '=', scope.organizationId)
    .where('kind', '=', kind)
    .where('name', '=', name)
  if (only.revision) query = query.where('revision', '=', only.revision)
  if (only.digest) query = query.where('digest', '=', only.digest)
  if (only.between) {
    const [first, last] = only.between
    query = query.where((is) => is.between('revision', first, last))
  }
  return query.orderBy('revision').execute()
}

export function deletionsOf(
  scope: Scope,
  {kind, name}: ResourceId,
  [first, last]: Revisions = [1, Number.MAX_SAFE_INTEGER],
): Promise<DeletionRow[]> {
  return scope.db
    .selectFrom('deletions')
    .selectAll()
    .where('organization_id', '=', scope.organizationId)
    .where('kind', '=', kind)
    .where('name', '=', name)
    .where((is) => is.between('revision', first, last))
    .execute()
}
