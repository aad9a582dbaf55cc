import fs from 'node:fs'
import {dirname} from 'node:path'
import {setTimeout as sleep} from 'node:timers/promises'
import {
  sql,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
  type CompiledQuery,
  type DatabaseConnection,
  type Driver,
  type QueryResult,
  type TransactionSettings,
} from 'kysely'
import Database from 'libsql'
import {codeOf, messageOf, UserError} from '../support/errors.ts'
import {fileError, MIB} from '../support/files.ts'
import type {Column, Engine} from './engine.ts'
import {fromStored, toStored} from './text.ts'

const LOCK_TIMEOUT_MS = 60_000
const KEPT_STATEMENTS = 500
const MAKE_ROOM = 'Free some space, or raise any quota or file size limit, and try again.'

export function sqliteEngine(path: string): Engine {
  return {
    name: path,
    dialect: {
      createDriver: () => new SqliteDriver(path),
      createAdapter: () => new SqliteAdapter(),
      createQueryCompiler: () => new SqliteQueryCompiler(),
      createIntrospector: (db) => new SqliteIntrospector(db),
    },
    async tableNames(db) {
      const {rows} = await sql<{name: string}>`select name from sqlite_master`.execute(db)
      return rows.map(({name}) => name)
    },
    async columnsOf(db, table) {
      const {rows} = await sql<Omit<Column, 'isNullable'> & {required: number}>`
        select name, replace(lower(type), 'bigint', 'integer') as type, "notnull" as required,
          pk as "keyPosition"
        from pragma_table_info(${table}) order by cid`.execute(db)
      return rows.map(({required, ...column}) => ({...column, isNullable: !required}))
    },
    definition: (statement) => statement,
    // A writing transaction begins by locking the whole file.
    lockStore: async () => {},
    lockOrganization: async () => {},
  }
}

/** One connection, lent to one transaction at a time. */
class SqliteDriver implements Driver, DatabaseConnection {
  private database?: Database.Database
  private readonly statements = new Map<string, Database.Statement>()
  private queue: Promise<void> = Promise.resolve()
  private release?: () => void

  constructor(private readonly path: string) {}

  async init(): Promise<void> {
    try {
      fs.mkdirSync(dirname(this.path), {recursive: true, mode: 0o700})
      // SQLite would create the file readable by all; its side files copy this mode.
      if (!fs.existsSync(this.path)) fs.writeFileSync(this.path, '', {flag: 'a', mode: 0o600})
      fs.accessSync(this.path, fs.constants.R_OK)
    } catch (error) {
      throw fileError('write', this.path, error)
    }
    try {
      this.database = new Database(this.path)
    } catch (error) {
      throw this.failure(error)
    }
    // LIKE minds case, as it does in PostgreSQL.
    await this.execute(`pragma busy_timeout = 2000; pragma synchronous = full;
      pragma foreign_keys = on; pragma case_sensitive_like = on`)
    // The mode is kept in the file, so setting it would change a database that is not ours.
    if (fs.statSync(this.path).size === 0) await this.execute('pragma journal_mode = wal')
  }

  async acquireConnection(): Promise<DatabaseConnection> {
    const turn = this.queue
    let release: (() => void) | undefined
    this.queue = new Promise((resolve) => (release = resolve))
    await turn
    this.release = release
    return this
  }

  async releaseConnection(): Promise<void> {
    this.release?.()
  }

  /** A writer takes the lock first: one that read before taking it could only fail, not wait. */
  async beginTransaction(_: DatabaseConnection, {accessMode}: TransactionSettings): Promise<void> {
    await this.execute(accessMode === 'read only' ? 'begin' : 'begin immediate')
  }

  async commitTransaction(): Promise<void> {
    await this.execute('commit')
  }

  async rollbackTransaction(): Promise<void> {
    // After some errors, a full disk among them, SQLite has rolled back by itself.
    if (this.open().inTransaction) await this.execute('rollback')
  }

  async destroy(): Promise<void> {
    this.database?.close()
  }

  async executeQuery<Row>({sql, parameters}: CompiledQuery): Promise<QueryResult<Row>> {
    try {
      const statement = this.prepared(sql)
      const values = parameters.map(toStored)
      if (statement.reader) return {rows: fromStored(statement.all(values))}
      return {rows: [], numAffectedRows: BigInt(statement.run(values).changes)}
    } catch (error) {
      // A statement that failed may be left half run.
      this.statements.delete(sql)
      throw this.failure(error)
    }
  }

  streamQuery(): never {
    throw new Error('The SQLite driver does not stream.')
  }

  /** Waits for a lock in turns, since SQLite does not wait when it changes the journal mode. */
  private async execute(sql: string): Promise<void> {
    const deadline = Date.now() + LOCK_TIMEOUT_MS
    for (;;) {
      try {
        this.open().exec(sql)
        return
      } catch (error) {
        const isBusy = codeOf(error)?.startsWith('SQLITE_BUSY')
        if (!isBusy || Date.now() > deadline) throw this.failure(error)
        await sleep(5 + Math.random() * 20)
      }
    }
  }

  /** A page of compliance repeats a few queries many times, and preparing costs as much as running. */
  private prepared(sql: string): Database.Statement {
    const known = this.statements.get(sql)
    if (known) return known
    const statement = this.open().prepare(sql)
    if (this.statements.size >= KEPT_STATEMENTS) this.statements.clear()
    // A statement holds on to its last values, which for a write may be large.
    if (sql.startsWith('select')) this.statements.set(sql, statement)
    return statement
  }

  private open(): Database.Database {
    if (!this.database) throw new Error('The database is not open.')
    return this.database
  }

  /** A fault in a statement is a bug; a fault of the file or the disk is the user's to hear of. */
  private failure(cause: unknown): unknown {
    const code = codeOf(cause) ?? ''
    if (/^SQLITE_(ERROR|CONSTRAINT|MISUSE|RANGE|MISMATCH)/.test(code)) return cause
    const isWriteError = /^SQLITE_IOERR_(WRITE|FSYNC|TRUNCATE|SHM)/.test(code)
    // Where a side file cannot grow, SQLite says only "disk I/O error".
    const isFull = code === 'SQLITE_FULL' || (isWriteError && !hasRoom(dirname(this.path)))
    const reason = isFull ? 'the disk is full' : messageOf(cause)
    const message = `Cannot use the store ${this.path}: ${reason}.`
    const next = isFull || isWriteError ? MAKE_ROOM : undefined
    return new UserError({code: 'STORE_UNAVAILABLE', message, next}, {cause})
  }
}

function hasRoom(directory: string): boolean {
  try {
    const {bavail, bsize} = fs.statfsSync(directory)
    return bavail * bsize > MIB
  } catch {
    return true
  }
}
