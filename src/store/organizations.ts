import {randomUUID} from 'node:crypto'
import type {Kysely} from 'kysely'
import type {Organization} from '../model/runs.ts'
import type {Scope, Tables} from './tables.ts'

const DEFAULT_SETTINGS: Organization['settings'] = {
  blockOnPolicyViolation: false,
  allowedHosts: [],
  autoMatch: true,
  previewFrameworks: false,
}

export async function findOrganization(
  db: Kysely<Tables>,
  column: 'id' | 'name',
  value: string,
): Promise<Organization | undefined> {
  const row = await db
    .selectFrom('organizations')
    .selectAll()
    .where(column, '=', value)
    .executeTakeFirst()
  if (!row) return undefined
  return {id: row.id, name: row.name, settings: settingsFrom(row.settings)}
}

export function settingsFrom(json: string): Organization['settings'] {
  return {...DEFAULT_SETTINGS, ...(JSON.parse(json) as Partial<Organization['settings']>)}
}

export async function ensureOrganization(db: Kysely<Tables>, name: string): Promise<Organization> {
  const existing = await findOrganization(db, 'name', name)
  if (existing) return existing
  const scope = {organizationId: randomUUID(), now: new Date().toISOString()}
  await db.transaction().execute((one) => addOrganization({...scope, db: one}, name))
  return ensureOrganization(db, name)
}

/** Creates the scope's organization. Says false if its name or its id is taken. */
export async function addOrganization(
  {db, organizationId, now}: Scope,
  name: string,
): Promise<boolean> {
  const added = await db
    .insertInto('organizations')
    .values({id: organizationId, name, settings: '{}', created_at: now})
    .onConflict((conflict) => conflict.doNothing())
    .returning('id')
    .executeTakeFirst()
  return added !== undefined
}

/** By name. */
export async function findOrganizations(
  db: Kysely<Tables>,
  {id, after = '', limit}: {id?: string; after?: string; limit: number},
): Promise<Array<Organization & {createdAt: string}>> {
  const all = db.selectFrom('organizations').selectAll().where('name', '>', after)
  const query = id === undefined ? all : all.where('id', '=', id)
  const rows = await query.orderBy('name').limit(limit).execute()
  return rows.map((row) => ({
    id: row.id,
    name: row.name,
    settings: settingsFrom(row.settings),
    createdAt: row.created_at,
  }))
}
