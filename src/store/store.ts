import {Kysely} from 'kysely'
import type {Environment} from '../support/records.ts'
import {ArtifactDirectory} from './artifacts/directory.ts'
import type {ArtifactStore} from './artifacts/store.ts'
import type {AuthoritySource} from './authorities.ts'
import type {Column, Engine} from './engine.ts'
import {admit, migrate} from './format.ts'
import {untilAnswered} from './outage.ts'
import {sqliteEngine} from './sqlite.ts'
import type {Scope, Tables} from './tables.ts'
import {Turns} from './turns.ts'

export interface StoreOptions {
  /** The start of the names of the artifacts' folder and the CA's key. Default: the SQLite file. */
  filesAt?: string
  /** These two take the place of those files. */
  artifacts?: ArtifactStore
  authority?: AuthoritySource
  env?: Environment
}

type Work<T> = (scope: Scope) => Promise<T>

export function isPostgresUrl(database: string): boolean {
  return /^postgres(ql)?:/i.test(database)
}

/** A database, with its artifacts and its CA's key. */
export class Store {
  /** The SQLite file, or the URL without its password. */
  readonly path: string
  /** For reading what belongs to no one organization. Writes go through `write`. */
  readonly db: Kysely<Tables>
  readonly artifacts: ArtifactStore
  readonly authority: AuthoritySource
  /** Writers wait here, not in the database, where each would hold one of the few connections. */
  private readonly writers = new Turns()

  private constructor(
    private readonly engine: Engine,
    {filesAt = engine.name, artifacts, authority}: StoreOptions,
  ) {
    this.path = engine.name
    this.db = new Kysely<Tables>({dialect: engine.dialect, plugins: engine.plugins})
    this.artifacts = artifacts ?? new ArtifactDirectory(`${filesAt}-artifacts`)
    this.authority = authority ?? {ownFile: `${filesAt}-ca.pem`}
  }

  /** `database` is the path of a SQLite file, or a PostgreSQL URL. */
  static async open(database: string, options: StoreOptions = {}): Promise<Store> {
    const engine = isPostgresUrl(database)
      ? (await import('./postgres/engine.ts')).postgresEngine(database, options.env)
      : sqliteEngine(database)
    const store = new Store(engine, options)
    try {
      await untilAnswered(() => migrate(store.db, engine))
    } catch (error) {
      await store.close()
      throw error
    }
    return store
  }

  /** Runs `work` on one consistent view. */
  read<T>(organizationId: string, work: Work<T>): Promise<T> {
    const transaction = this.db.transaction().setAccessMode('read only')
    return transaction.execute(async (db) => work(await this.scopeOf(db, organizationId)))
  }

  /** Runs `work` as the organization's only writer, on any replica. All of it is stored, or none. */
  write<T>(organizationId: string, work: Work<T>): Promise<T> {
    return this.writers.take(organizationId, () =>
      this.db.transaction().execute(async (db) => {
        await this.engine.lockOrganization(db, organizationId)
        return work(await this.scopeOf(db, organizationId))
      }),
    )
  }

  /** Runs `work` as `write` does, and then undoes it. */
  async rehearse<T>(organizationId: string, work: Work<T>): Promise<T> {
    const undo = new Error('This was a rehearsal.')
    let result: T | undefined
    await this.write(organizationId, async (scope) => {
      result = await work(scope)
      throw undo
    }).catch((error: unknown) => (error === undo ? undefined : Promise.reject(error)))
    return result as T
  }

  /** One small query. Fails with STORE_UNAVAILABLE if the database is away, or has a newer format. */
  async ping(): Promise<void> {
    await admit(this.db, this.engine)
  }

  columnsOf(table: string): Promise<Column[]> {
    return this.engine.columnsOf(this.db, table)
  }

  close(): Promise<void> {
    return this.db.destroy()
  }

  /** The time is read last, so that it is not before any write that the transaction can see. */
  private async scopeOf(db: Kysely<Tables>, organizationId: string): Promise<Scope> {
    return {db, organizationId, now: await admit(db, this.engine)}
  }
}
