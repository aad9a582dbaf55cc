import type {Dialect, Kysely, KyselyPlugin} from 'kysely'
import type {Tables} from './tables.ts'

/** All that differs between the databases. Every other statement runs on both. */
export interface Engine {
  /** The store as messages name it. It holds no password. */
  readonly name: string
  readonly dialect: Dialect
  readonly plugins?: KyselyPlugin[]

  tableNames(db: Kysely<Tables>): Promise<string[]>
  /** A statement of `MIGRATIONS`, with this database's column types. */
  definition(statement: string): string

  /** First in a transaction: waits for every writer, and keeps them out until its end. */
  lockStore(db: Kysely<Tables>): Promise<void>
  /** First in a transaction: waits to be the organization's only writer. */
  lockOrganization(db: Kysely<Tables>, organizationId: string): Promise<void>
  /** The time by the one clock that all of the store's users share. */
  now(db: Kysely<Tables>): Promise<string>
}
