import type {Kysely, Selectable} from 'kysely'
import {actorOf, type ApiToken, type TokenStatus} from '../model/access.ts'
import type {Scope, Tables} from './tables.ts'

export type TokenRow = Selectable<Tables['api_tokens']>

export interface TokenFilter {
  id?: string
  name?: string
  project?: string
  scope?: 'project' | 'global'
  status?: TokenStatus
  /** Only tokens that come after this one in the list. */
  after?: {createdAt: string; id: string}
  limit: number
}

/** In any organization, and whether or not it still works. */
export function findTokenByHash(db: Kysely<Tables>, hash: string): Promise<TokenRow | undefined> {
  return db.selectFrom('api_tokens').selectAll().where('hash', '=', hash).executeTakeFirst()
}

/** Newest first. */
export function findTokens(
  {db, organizationId, now}: Scope,
  {id, name, project, scope, status, after, limit}: TokenFilter,
): Promise<TokenRow[]> {
  let query = db.selectFrom('api_tokens').selectAll().where('organization_id', '=', organizationId)
  if (id !== undefined) query = query.where('id', '=', id)
  if (name !== undefined) query = query.where('name', '=', name)
  if (project !== undefined) query = query.where('project', '=', project)
  if (scope) query = query.where('project', scope === 'global' ? 'is' : 'is not', null)
  if (status) query = query.where('revoked_at', status === 'revoked' ? 'is not' : 'is', null)
  if (status === 'expired') query = query.where('expires_at', '<=', now)
  if (status === 'active') {
    query = query.where((is) => is.or([is('expires_at', 'is', null), is('expires_at', '>', now)]))
  }
  if (after) {
    query = query.where(({eb, refTuple, tuple}) =>
      eb(refTuple('created_at', 'id'), '<', tuple(after.createdAt, after.id)),
    )
  }
  return query.orderBy('created_at', 'desc').orderBy('id', 'desc').limit(limit).execute()
}

export async function addToken(
  {db, organizationId, now}: Scope,
  token: Pick<TokenRow, 'id' | 'name' | 'hash' | 'description' | 'role' | 'project' | 'expires_at'>,
): Promise<TokenRow> {
  const namesake = await db
    .selectFrom('api_tokens')
    .select('generation')
    .where('organization_id', '=', organizationId)
    .where('name', '=', token.name)
    .orderBy('generation', 'desc')
    .limit(1)
    .executeTakeFirst()
  const row = {
    ...token,
    organization_id: organizationId,
    generation: (namesake?.generation ?? 0) + 1,
    created_at: now,
    revoked_at: null,
    last_used_at: null,
  }
  await db.insertInto('api_tokens').values(row).execute()
  return row
}

/** Sets one of a token's times to the present. */
export async function stampToken(
  {db, organizationId, now}: Scope,
  id: string,
  column: 'revoked_at' | 'last_used_at',
): Promise<void> {
  await db
    .updateTable('api_tokens')
    .set(column, now)
    .where('organization_id', '=', organizationId)
    .where('id', '=', id)
    .execute()
}

export function tokenOf(row: TokenRow, now: string): ApiToken {
  const hasExpired = row.expires_at !== null && row.expires_at <= now
  return {
    id: row.id,
    name: row.name,
    actor: actorOf(`token:${row.name}`, row.generation),
    description: row.description,
    role: row.role,
    project: row.project ?? undefined,
    status: row.revoked_at ? 'revoked' : hasExpired ? 'expired' : 'active',
    createdAt: row.created_at,
    expiresAt: row.expires_at ?? undefined,
    revokedAt: row.revoked_at ?? undefined,
    lastUsedAt: row.last_used_at ?? undefined,
  }
}
