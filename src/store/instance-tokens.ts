import {randomUUID} from 'node:crypto'
import type {Kysely, Selectable} from 'kysely'
import type {Scope, Tables} from './tables.ts'

export type InstanceTokenRow = Selectable<Tables['instance_tokens']>

/** Only the newest works. The others are kept so that none can come back. */
export function currentInstanceToken(db: Kysely<Tables>): Promise<InstanceTokenRow | undefined> {
  return db
    .selectFrom('instance_tokens')
    .selectAll()
    .orderBy('generation', 'desc')
    .limit(1)
    .executeTakeFirst()
}

export function findInstanceToken(
  db: Kysely<Tables>,
  hash: string,
): Promise<InstanceTokenRow | undefined> {
  return db.selectFrom('instance_tokens').selectAll().where('hash', '=', hash).executeTakeFirst()
}

/** Gives nothing if another replica has taken this generation, or stored this hash. */
export function addInstanceToken(
  {db, organizationId, now}: Scope,
  token: Pick<InstanceTokenRow, 'generation' | 'hash'>,
): Promise<InstanceTokenRow | undefined> {
  return db
    .insertInto('instance_tokens')
    .values({...token, id: randomUUID(), default_organization_id: organizationId, created_at: now})
    .onConflict((conflict) => conflict.doNothing())
    .returningAll()
    .executeTakeFirst()
}

/** Makes the scope's organization the one that the token acts in when a request names none. */
export async function moveInstanceToken(
  {db, organizationId}: Scope,
  generation: number,
): Promise<void> {
  await db
    .updateTable('instance_tokens')
    .set({default_organization_id: organizationId})
    .where('generation', '=', generation)
    .execute()
}
