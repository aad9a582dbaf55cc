import {sql, type Kysely} from 'kysely'
import {UserError} from '../support/errors.ts'
import type {Engine} from './engine.ts'
import {MIGRATIONS} from './migrations.ts'
import {Outage} from './outage.ts'
import type {Tables} from './tables.ts'

/** Brings the store to this program's format, in one transaction. */
export async function migrate(db: Kysely<Tables>, engine: Engine): Promise<void> {
  if ((await formatOf(db, engine)) === MIGRATIONS.length) return
  await db.transaction().execute(async (transaction) => {
    await engine.lockStore(transaction)
    // Asked again under the lock: another process may have got here first.
    const current = await formatOf(transaction, engine)
    await sql`create table if not exists migrations (
      version integer primary key, applied_at text not null)`.execute(transaction)
    for (const [index, statements] of MIGRATIONS.entries()) {
      if (index < current) continue
      for (const statement of statements) {
        await sql.raw(engine.definition(statement)).execute(transaction)
      }
      const row = {version: index + 1, applied_at: new Date().toISOString()}
      await transaction.insertInto('migrations').values(row).execute()
    }
  })
}

/**
 * Begins each transaction, and gives its time. It stops a program that is still running after a
 * newer one has migrated the store.
 */
export async function admit(db: Kysely<Tables>, engine: Engine): Promise<string> {
  const {version, time} = await stateOf(db, engine)
  if (version <= MIGRATIONS.length) return new Date(time ?? Date.now()).toISOString()
  // Not STORE_TOO_NEW: a client that tries again may reach a replica that has been upgraded.
  throw new Outage(tooNew(engine, version), {next: 'Upgrade chainloop here too.'})
}

async function formatOf(db: Kysely<Tables>, engine: Engine): Promise<number> {
  const tables = await engine.tableNames(db)
  if (tables.length === 0) return 0
  if (!tables.includes('run_states') || !tables.includes('migrations')) {
    throw new UserError({
      code: 'STORE_UNAVAILABLE',
      message: `${engine.name} is a database, but not a Chainloop store.`,
      next: 'Name an empty one. This one was not changed.',
    })
  }
  const {version} = await stateOf(db, engine)
  if (version <= MIGRATIONS.length) return version
  throw new UserError({
    code: 'STORE_TOO_NEW',
    message: tooNew(engine, version),
    next: 'Upgrade chainloop. The store was not changed.',
  })
}

function stateOf(
  db: Kysely<Tables>,
  {clock = sql<number>`null`}: Engine,
): Promise<{version: number; time: number | null}> {
  return db
    .selectFrom('migrations')
    .select(({fn}) => [fn.max('version').as('version'), clock.as('time')])
    .executeTakeFirstOrThrow()
}

function tooNew({name}: Engine, version: number): string {
  return `The store ${name} has format ${version}; this program reads up to ${MIGRATIONS.length}.`
}
