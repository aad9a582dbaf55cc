import type {Kysely, Selectable} from 'kysely'
import type {Scope, Tables} from './tables.ts'

export type BrowserSession = Selectable<Tables['browser_sessions']>

/** In any organization, unless it has expired. */
export function findBrowserSession(
  db: Kysely<Tables>,
  hash: string,
): Promise<BrowserSession | undefined> {
  return db
    .selectFrom('browser_sessions')
    .selectAll()
    .where('hash', '=', hash)
    .where('expires_at', '>', new Date().toISOString())
    .executeTakeFirst()
}

/** Also forgets the organization's sessions that have expired. */
export async function addBrowserSession(
  {db, organizationId, now}: Scope,
  session: Omit<BrowserSession, 'organization_id'>,
): Promise<void> {
  await db
    .deleteFrom('browser_sessions')
    .where('organization_id', '=', organizationId)
    .where('expires_at', '<=', now)
    .execute()
  await db
    .insertInto('browser_sessions')
    .values({...session, organization_id: organizationId})
    .execute()
}

export async function removeBrowserSession(
  {db, organizationId}: Scope,
  hash: string,
): Promise<void> {
  await db
    .deleteFrom('browser_sessions')
    .where('organization_id', '=', organizationId)
    .where('hash', '=', hash)
    .execute()
}
