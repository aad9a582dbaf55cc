import type {Dialect, Kysely, KyselyPlugin, RawBuilder} from 'kysely'
import type {Tables} from './tables.ts'

export interface Column {
  name: string
  type: 'text' | 'integer' | 'real' | 'blob'
  isNullable: boolean
  /** Its place in the primary key, from 1; else 0. */
  keyPosition: number
}

/** All that differs between the databases. Every other statement runs on both. */
export interface Engine {
  /** The store as messages name it. It holds no password. */
  readonly name: string
  readonly dialect: Dialect
  readonly plugins?: KyselyPlugin[]

  tableNames(db: Kysely<Tables>): Promise<string[]>
  columnsOf(db: Kysely<Tables>, table: string): Promise<Column[]>
  /** A statement of `MIGRATIONS`, with this database's column types. */
  definition(statement: string): string

  /** First in a transaction: waits for every writer, and keeps them out until its end. */
  lockStore(db: Kysely<Tables>): Promise<void>
  /** First in a transaction: waits to be the organization's only writer. */
  lockOrganization(db: Kysely<Tables>, organizationId: string): Promise<void>
  /** Milliseconds since 1970 by the server's clock, which all replicas share. */
  readonly clock?: RawBuilder<number>
}
