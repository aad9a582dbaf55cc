// An archive is driven by the list of tables, so these tests hold for a table that is added later.
import fc from 'fast-check'
import Database from 'libsql'
import {createService} from '../../src/control-plane/service/service.ts'
import {ARCHIVE_VERSION} from '../../src/store/archive/format.ts'
import {describeTables} from '../../src/store/archive/queries.ts'
import {ARCHIVE_TABLES} from '../../src/store/archive/tables.ts'
import {MIGRATIONS} from '../../src/store/migrations.ts'
import {ensureOrganization} from '../../src/store/organizations.ts'
import {Store} from '../../src/store/store.ts'
import {inChunks} from '../../src/store/tables.ts'
import {digestOf} from '../../src/support/digest.ts'
import {describeOnEachEngine} from '../support/postgres.js'
import {onCleanUp, sandbox} from '../support/sandbox.js'
import {exported, streamOf, upload} from './support.js'

async function openStore(database) {
  const store = await Store.open(database, {filesAt: sandbox().path('files')})
  onCleanUp(() => store.close())
  return store
}

test('every table is exported, or is left out for a reason', async () => {
  const {path} = await openStore(sandbox().path('store.db'))
  const query = "select name from sqlite_master where type = 'table' order by name"
  const names = new Database(path).prepare(query).all()
  expect(Object.keys(ARCHIVE_TABLES).sort()).toEqual(names.map(({name}) => name))
})

test('the header has room for all that an organization itself holds', async () => {
  const store = await openStore(sandbox().path('store.db'))
  const columns = (await store.columnsOf('organizations')).map(({name}) => name)
  expect(columns).toEqual(['id', 'name', 'settings', 'created_at'])
})

test('a new format of the store needs a new format of the archive, and a way up from the old', () => {
  expect(ARCHIVE_VERSION).toBe(MIGRATIONS.length)
})

const awkward = fc.constantFrom(
  '\0',
  '\u0001',
  '\n',
  '\r',
  '\u2028',
  '"',
  "'",
  '\\',
  '🙂',
  'é',
  'Z',
  'a',
)
const VALUES = {
  text: fc.string({unit: awkward}),
  integer: fc.maxSafeInteger(),
  real: fc.double({noNaN: true, noDefaultInfinity: true, min: 1e-9}),
  blob: fc.uint8Array().map((bytes) => Buffer.from(bytes)),
}

/** Every table's nth row has the same ids, which satisfies any reference between them. */
function inventRows({columns, digestOf: content}, count) {
  const values = columns.map(({name, type, isNullable}) => [
    name,
    isNullable ? fc.option(VALUES[type]) : VALUES[type],
  ])
  const rows = fc.sample(fc.record(Object.fromEntries(values)), {seed: 7, numRuns: count})
  return rows.map((row, index) => {
    for (const {name, type} of columns) {
      if (/(^|_)id$/.test(name) && type === 'text') row[name] = `id ${index}`
      else if (type === 'text' && row[name] !== null) row[name] += index
    }
    if (!content) return {...row}
    // Some are larger than a page.
    const bytes = `${index}`.padEnd(index % 20 === 0 ? 1_200_000 : 10, '.')
    const value = typeof row[content] === 'string' ? bytes : Buffer.from(bytes)
    return {...row, [content]: value, digest: digestOf(bytes)}
  })
}

describeOnEachEngine('any rows', (newDatabase) => {
  test('come back as they were, in two organizations of the store that they left', async () => {
    const store = await openStore(await newDatabase())
    const [from, ...others] = await Promise.all(
      ['from', 'one', 'two'].map(async (name) => {
        const organization = await ensureOrganization(store.db, name)
        const caller = {organization, actor: 'test', role: 'admin'}
        return {id: organization.id, plane: createService(store, caller)}
      }),
    )
    const tables = await describeTables(store)
    await upload(from.plane, 'a file')
    await store.write(from.id, async ({db}) => {
      for (const table of tables.filter(({name}) => name !== 'artifacts')) {
        const rows = inventRows(table, table.name === 'mentions' ? 2050 : 25)
        for (const chunk of inChunks(rows)) {
          const owned = chunk.map((row) => ({...row, organization_id: from.id}))
          await db.insertInto(table.name).values(owned).execute()
        }
      }
    })
    async function contentOf({id}, {name, columns}) {
      const query = store.db.selectFrom(name).where('organization_id', '=', id)
      const rows = await query.select(columns.map((column) => column.name)).execute()
      const readable = (value) =>
        value?.byteLength === undefined ? value : digestOf(Buffer.from(value))
      return rows.map((row) => digestOf(JSON.stringify(Object.values(row).map(readable)))).sort()
    }

    const archive = await exported(from.plane)
    for (const other of others) {
      await other.plane.importOrganization({}, streamOf(archive))
      for (const table of tables) {
        const [before, after] = [await contentOf(from, table), await contentOf(other, table)]
        expect(before.length).toBeGreaterThan(0)
        expect(table.isMerged ? before.filter((row) => after.includes(row)) : after).toEqual(before)
      }
    }
  })
})
