import {createHash} from 'node:crypto'
import {
  HandleEmptyInListsPlugin,
  replaceWithNoncontingentExpression,
  PostgresAdapter,
  PostgresIntrospector,
  PostgresQueryCompiler,
  sql,
} from 'kysely'
import {UserError} from '../../support/errors.ts'
import type {Environment} from '../../support/records.ts'
import type {Column, Engine} from '../engine.ts'
import {PostgresDriver} from './driver.ts'
import {readAddress} from './url.ts'

/** What SQLite means by each type. Its text sorts by bytes, whatever the server's locale. */
const COLUMN_TYPES: Record<string, string> = {
  text: 'text collate "C"',
  integer: 'bigint',
  real: 'double precision',
  blob: 'bytea',
}
const COLUMN = /((?:[(,]|add column)\s*\w+\s+)(text|integer|real|blob)\b/g

export function postgresEngine(url: string, env: Environment = {}): Engine {
  const address = readAddress(url, env.PGSSLMODE || undefined)
  const wholeStore = lockKey('store')
  return {
    name: address.name,
    dialect: {
      createDriver: () => new PostgresDriver(address),
      createAdapter: () => new PostgresAdapter(),
      createQueryCompiler: () => new PostgresQueryCompiler(),
      createIntrospector: (db) => new PostgresIntrospector(db),
    },
    // SQLite takes `in ()`.
    plugins: [new HandleEmptyInListsPlugin({strategy: replaceWithNoncontingentExpression})],

    async tableNames(db) {
      // Hosted databases come with extensions, whose tables are nobody's data.
      const {rows} = await sql<{names: string[]; encoding: string}>`
        select current_setting('server_encoding') as encoding, array(
          select relname::text from pg_class join pg_namespace on pg_namespace.oid = relnamespace
          where nspname = current_schema() and relkind in ('r', 'p', 'v', 'm', 'f')
            and not exists (select from pg_depend where objid = pg_class.oid and deptype = 'e')
        ) as names`.execute(db)
      const [{names, encoding}] = rows as [(typeof rows)[number]]
      if (encoding === 'UTF8') return names
      throw new UserError({
        code: 'STORE_UNAVAILABLE',
        message: `The database ${address.name} has the encoding ${encoding}, not UTF8.`,
        next: 'Create one with "createdb --encoding UTF8 --template template0".',
      })
    },

    async columnsOf(db, table) {
      const {rows} = await sql<Column>`
        select attname::text as name, not attnotnull as "isNullable",
          case atttypid::regtype::text when 'bigint' then 'integer' when 'bytea' then 'blob'
            when 'double precision' then 'real' else atttypid::regtype::text end as type,
          coalesce(array_position(conkey, attnum), 0) as "keyPosition"
        from pg_attribute left join pg_constraint on conrelid = attrelid and contype = 'p'
        where attrelid = ${table}::regclass and attnum > 0 and not attisdropped
        order by attnum`.execute(db)
      return rows
    },

    definition: (statement) =>
      statement.replace(COLUMN, (_, column: string, type: string) => column + COLUMN_TYPES[type]),

    async lockStore(db) {
      await sql`select pg_advisory_xact_lock(${wholeStore})`.execute(db)
    },

    async lockOrganization(db, organizationId) {
      await sql`select pg_advisory_xact_lock_shared(${wholeStore}),
        pg_advisory_xact_lock(${lockKey(organizationId)})`.execute(db)
    },

    clock: sql<number>`floor(extract(epoch from clock_timestamp()) * 1000)`,
  }
}

function lockKey(name: string): bigint {
  return createHash('sha256').update(`chainloop/${name}`).digest().readBigInt64BE()
}
