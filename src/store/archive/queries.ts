import {sql, type Kysely, type RawBuilder} from 'kysely'
import {codeOf} from '../../support/errors.ts'
import {MIB} from '../../support/files.ts'
import type {Store} from '../store.ts'
import {inChunks, type Scope} from '../tables.ts'
import {damagedArchive} from './format.ts'
import type {Row, Table} from './rows.ts'
import {exportedTables} from './tables.ts'

const PAGE_BYTES = MIB
const PAGE_ROWS = 2000

export async function describeTables(store: Store): Promise<Table[]> {
  const tables: Table[] = []
  for (const table of exportedTables()) {
    const columns = (await store.columnsOf(table.name)).filter(
      ({name}) => name !== 'organization_id',
    )
    if (!columns.some(({keyPosition}) => keyPosition > 0)) {
      throw new Error(`The table ${table.name} has no key to read it by.`)
    }
    tables.push({...table, columns})
  }
  return tables
}

/** All of the organization's rows, in pages of bounded size, however large some rows are. */
export async function* pagesOf(scope: Scope, table: Table): AsyncGenerator<Row[]> {
  const key = table.columns
    .filter(({keyPosition}) => keyPosition > 0)
    .sort((one, other) => one.keyPosition - other.keyPosition)
    .map(({name}) => name)
  const keyColumns = sql.join(key.map((name) => sql.id(name)))
  const lengths = table.columns
    .filter(({type}) => type === 'text' || type === 'blob')
    .map(({name}) => sql`coalesce(octet_length(${sql.id(name)}), 0)`)
  const size = sql`${sql.join([sql`0`, ...lengths], sql` + `)} as size`

  let rest: RawBuilder<unknown> = sql``
  async function select(what: RawBuilder<unknown>, limit: number): Promise<Row[]> {
    const {rows} = await sql<Row>`select ${what} from ${sql.table(table.name)}
      where organization_id = ${scope.organizationId} ${rest}
      order by ${keyColumns} limit ${limit}`.execute(scope.db)
    return rows
  }

  for (let sizes; (sizes = await select(size, PAGE_ROWS)).length > 0;) {
    for (const count of pageLengths(sizes.map((row) => Number(row.size)))) {
      const rows = await select(sql`*`, count)
      rest = sql`and (${keyColumns}) > (${sql.join(key.map((name) => rows.at(-1)?.[name]))})`
      yield rows
    }
  }
}

function pageLengths(sizes: number[]): number[] {
  const lengths: number[] = []
  let [count, bytes] = [0, 0]
  for (const size of sizes) {
    if (count > 0 && bytes + size > PAGE_BYTES) {
      lengths.push(count)
      ;[count, bytes] = [0, 0]
    }
    count += 1
    bytes += size
  }
  return [...lengths, count]
}

/** The rows become the scope's organization's, whatever they say. */
export async function insertRows(scope: Scope, table: Table, rows: Row[]): Promise<void> {
  const db = scope.db as unknown as Kysely<Record<string, Row>>
  for (const chunk of inChunks(rows)) {
    const insert = db
      .insertInto(table.name)
      .values(chunk.map((row) => ({...row, organization_id: scope.organizationId})))
    try {
      await (
        table.isMerged ? insert.onConflict((conflict) => conflict.doNothing()) : insert
      ).execute()
    } catch (error) {
      // Class 23 is PostgreSQL's for a broken constraint.
      if (!/^(SQLITE_CONSTRAINT|23\d\d\d$)/.test(codeOf(error) ?? '')) throw error
      throw damagedArchive(`a row of ${table.name} is repeated, or refers to one that is absent`)
    }
  }
}

/** The tables whose rows keep an import out. */
export async function occupiedTables({db, organizationId}: Scope): Promise<string[]> {
  const occupied: string[] = []
  for (const {name, isMerged} of exportedTables()) {
    const {rows} = await sql`select 1 from ${sql.table(name)}
      where organization_id = ${organizationId} limit 1`.execute(db)
    if (rows.length > 0 && !isMerged) occupied.push(name)
  }
  return occupied
}

/** As they are stored: what was never set is absent, and goes on following the defaults. */
export async function storedSettings({
  db,
  organizationId,
}: Scope): Promise<Record<string, unknown>> {
  const {settings} = await db
    .selectFrom('organizations')
    .select('settings')
    .where('id', '=', organizationId)
    .executeTakeFirstOrThrow()
  return JSON.parse(settings) as Record<string, unknown>
}

/** The digest of the archive with this id, if the organization has imported it. */
export async function findImport(
  {db, organizationId}: Scope,
  id: string,
): Promise<string | undefined> {
  const row = await db
    .selectFrom('imports')
    .select('digest')
    .where('organization_id', '=', organizationId)
    .where('id', '=', id)
    .executeTakeFirst()
  return row?.digest
}

export async function recordImport(
  {db, organizationId, now}: Scope,
  {id, digest, settings}: {id: string; digest: string; settings: object},
): Promise<void> {
  await db
    .updateTable('organizations')
    .set({settings: JSON.stringify(settings)})
    .where('id', '=', organizationId)
    .execute()
  await db
    .insertInto('imports')
    .values({organization_id: organizationId, id, digest, created_at: now})
    .execute()
}
