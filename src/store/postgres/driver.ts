import type {
  CompiledQuery,
  DatabaseConnection,
  Driver,
  QueryResult,
  TransactionSettings,
} from 'kysely'
import pg from 'pg'
import {messageOf} from '../../support/errors.ts'
import {Outage, UnansweredCommit} from '../outage.ts'
import {fromStored, toStored} from '../text.ts'
import {failureOf} from './failures.ts'
import type {Address} from './url.ts'

const CONNECTIONS = 10
/** For a server that has gone without a word. It is longer than any wait for a lock. */
const SILENCE_MS = 120_000

const BEGIN_READING = 'begin isolation level repeatable read read only'
// A writer's snapshot must not be older than its lock, so each statement takes a new one. The
// settings last for the transaction alone, which suits a pooler in front of the server.
const BEGIN_WRITING = `begin isolation level read committed read write;
  set local lock_timeout = '60s';
  set local idle_in_transaction_session_timeout = '30s';
  select set_config('synchronous_commit', 'on', true)
  where current_setting('synchronous_commit') = 'off'`

/** A pool of connections, any of which may break at any time. */
export class PostgresDriver implements Driver {
  private pool: pg.Pool

  constructor(private readonly address: Address) {
    this.pool = poolFor(address.config)
  }

  /** Learns, once, whether the server offers TLS. */
  async init(): Promise<void> {
    try {
      const client = await this.pool.connect()
      client.release()
    } catch (error) {
      const {name, config, mayBePlain} = this.address
      const offersNoTls = messageOf(error).includes('does not support SSL')
      if (!mayBePlain || !offersNoTls) throw failureOf(name, error)
      this.pool = poolFor({...config, ssl: false})
    }
  }

  async acquireConnection(): Promise<Connection> {
    try {
      return new Connection(await this.pool.connect(), this.address.name)
    } catch (error) {
      throw failureOf(this.address.name, error)
    }
  }

  async releaseConnection(connection: Connection): Promise<void> {
    connection.release()
  }

  async beginTransaction(connection: Connection, {accessMode}: TransactionSettings): Promise<void> {
    await connection.send(accessMode === 'read only' ? BEGIN_READING : BEGIN_WRITING)
  }

  async commitTransaction(connection: Connection): Promise<void> {
    const {command} = await connection.send('commit').catch((cause: unknown) => {
      throw cause instanceof Outage ? new UnansweredCommit(cause.message, {cause}) : cause
    })
    // After a failed statement, the server answers a commit by rolling back, without an error.
    if (command !== 'COMMIT') throw new Error('The transaction went on after a failed statement.')
  }

  /** The server rolls back when a connection ends, and the first error is the one to report. */
  async rollbackTransaction(connection: Connection): Promise<void> {
    if (!connection.lost) await connection.send('rollback').catch(() => {})
  }

  destroy(): Promise<void> {
    return this.pool.end()
  }
}

class Connection implements DatabaseConnection {
  lost = false

  constructor(
    private readonly client: pg.PoolClient,
    private readonly storeName: string,
  ) {}

  async executeQuery<Row>({sql, parameters}: CompiledQuery): Promise<QueryResult<Row>> {
    const {command, rows, rowCount} = await this.send(sql, parameters.map(toStored))
    const numAffectedRows = command === 'SELECT' ? undefined : BigInt(rowCount ?? 0)
    return {rows: fromStored(rows), numAffectedRows}
  }

  streamQuery(): never {
    throw new Error('The PostgreSQL driver does not stream.')
  }

  async send(text: string, values?: unknown[]): Promise<pg.QueryResult> {
    try {
      return await this.client.query(text, values)
    } catch (error) {
      const failure = failureOf(this.storeName, error)
      // Unless the statement was at fault, the connection is in no known state.
      if (failure !== error || !values) this.lost = true
      throw failure
    }
  }

  release(): void {
    this.client.release(this.lost)
  }
}

function poolFor(config: pg.ClientConfig): pg.Pool {
  // Counts, sums and sizes come as numbers, as they do from SQLite.
  const types = new pg.TypeOverrides()
  types.setTypeParser(pg.types.builtins.INT8, Number)
  types.setTypeParser(pg.types.builtins.NUMERIC, Number)
  const pool = new pg.Pool({
    ...config,
    types,
    max: CONNECTIONS,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    query_timeout: SILENCE_MS,
  })
  // An error that nobody listens for ends the process. The pool drops an idle connection that
  // breaks, and one that is lent out fails its next statement.
  pool.on('error', () => {})
  pool.on('connect', (client) => client.on('error', () => {}))
  return pool
}
