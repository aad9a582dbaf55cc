import {setTimeout as sleep} from 'node:timers/promises'
import {jest} from '@jest/globals'
import {sql} from 'kysely'
import {MIGRATIONS} from '../../src/store/migrations.ts'
import {ensureOrganization} from '../../src/store/organizations.ts'
import {findRunState, saveRunState} from '../../src/store/runs.ts'
import {Store} from '../../src/store/store.ts'
import {authority, issue, names} from '../rego/families/issue.js'
import {describeWithPostgres, newDatabase, query, startPostgres} from '../support/postgres.js'
import {onCleanUp, sandbox} from '../support/sandbox.js'

async function open(url, options) {
  const store = await Store.open(url, options)
  onCleanUp(() => store.close())
  return store
}

async function openWithOrganization(url) {
  const store = await open(url)
  return {store, id: (await ensureOrganization(store.db, 'ours')).id}
}

const save = (name) => (scope) => saveRunState(scope, name, {digest: '', content: ''})
const tablesIn = (url) =>
  query(url, `select tablename from pg_tables where schemaname = 'public' order by 1`)

/** Begins a write, and gives the function that lets it go on. */
function holdWrite(store, id) {
  return new Promise((begun) => {
    const done = store.write(id, async (scope) => {
      await new Promise((goOn) => begun(() => (goOn(), done)))
      await save('held')(scope)
    })
  })
}

describeWithPostgres('a PostgreSQL store', () => {
  test('is made once by replicas that start together', async () => {
    const url = await newDatabase()
    await Promise.all(Array.from({length: 6}, () => openWithOrganization(url)))
    expect(await query(url, 'select version from migrations')).toHaveLength(MIGRATIONS.length)
    expect(await query(url, 'select name from organizations')).toEqual([{name: 'ours'}])
  })

  test('has only columns that behave as in SQLite', async () => {
    const url = await newDatabase()
    await open(url)
    const types = await query(
      url,
      `select distinct concat_ws(' ', data_type, collation_name) as type
      from information_schema.columns where table_schema = 'public' and table_name <> 'migrations'`,
    )
    const alike = ['text C', 'bigint', 'bytea', 'double precision']
    expect(types.filter(({type}) => !alike.includes(type))).toEqual([])
    expect(types).toContainEqual({type: 'text C'})
  })

  test.each([
    ['create table people (name text)', undefined, 'not a Chainloop store'],
    ['create table migrations (version integer)', undefined, 'not a Chainloop store'],
    ['select 1', "encoding 'LATIN1'", 'has the encoding LATIN1'],
  ])('refuses a database after "%s" (%s), untouched', async (statement, clauses, reason) => {
    const url = await newDatabase(clauses)
    await query(url, statement)
    const before = await tablesIn(url)
    await expect(open(url)).rejects.toThrow(reason)
    expect(await tablesIn(url)).toEqual(before)
  })

  test("can have a schema beside another's tables, or share one with an extension", async () => {
    const url = await newDatabase()
    await query(
      url,
      `create table people (name text); create schema ours;
      create table ours.of_extension (name text); alter extension plpgsql add table ours.of_extension`,
    )
    await openWithOrganization(`${url}?options=-c%20search_path%3Dours`)
    expect(await tablesIn(url)).toEqual([{tablename: 'people'}])
    expect(await query(url, 'select name from ours.organizations')).toEqual([{name: 'ours'}])
  })

  test('a writer holds up neither readers nor other organizations, but a migration waits', async () => {
    const url = await newDatabase()
    const {store, id} = await openWithOrganization(url)
    const other = await ensureOrganization(store.db, 'theirs')
    const release = await holdWrite(store, id)
    // More than the pool has connections.
    const queued = Array.from({length: 30}, () => store.write(id, save('queued')))
    await store.write(other.id, save('theirs'))
    expect(await store.read(id, (scope) => findRunState(scope, 'queued'))).toBeUndefined()

    MIGRATIONS.push(['create table added (name text)'])
    const migrating = open(url).finally(() => MIGRATIONS.pop())
    const waiting = `select 1 from pg_locks where locktype = 'advisory' and not granted`
    while ((await query(url, waiting)).length === 0) await sleep(20)
    expect(await tablesIn(url)).not.toContainEqual({tablename: 'added'})
    await Promise.all([release(), migrating, Promise.allSettled(queued)])
    expect(await tablesIn(url)).toContainEqual({tablename: 'added'})
  })

  test("takes the time from the database, whatever a replica's clock says", async () => {
    const {store, id} = await openWithOrganization(await newDatabase())
    const before = await store.write(id, async ({now}) => now)
    const clock = jest.spyOn(Date, 'now').mockReturnValue(0)
    const after = await store.write(id, async ({now}) => now).finally(() => clock.mockRestore())
    expect(after >= before).toBe(true)
  })

  test("writes durably and under its lock, whatever the database's defaults", async () => {
    const url = await newDatabase()
    const options = '-c synchronous_commit=off -c default_transaction_isolation=serializable'
    const {store, id} = await openWithOrganization(`${url}?options=${encodeURIComponent(options)}`)
    const ask = sql`select current_setting('synchronous_commit') as sync,
      current_setting('transaction_isolation') as isolation`
    const {rows} = await store.write(id, ({db}) => ask.execute(db))
    expect(rows).toEqual([{sync: 'on', isolation: 'read committed'}])
  })

  test('never takes a rollback for a commit', async () => {
    const {store, id} = await openWithOrganization(await newDatabase())
    const careless = store.write(id, ({db}) => sql`select 1 / 0`.execute(db).catch(() => {}))
    await expect(careless).rejects.toThrow('after a failed statement')
  })

  test('survives connections that break while idle and in the middle of a write', async () => {
    const url = await newDatabase()
    const {store, id} = await openWithOrganization(url)
    await Promise.all([store.ping(), store.ping(), store.ping()])
    const release = await holdWrite(store, id)
    await query(
      url,
      `select pg_terminate_backend(pid, 10000) from pg_stat_activity
      where datname = current_database() and application_name = 'chainloop'`,
    )
    await expect(release()).rejects.toMatchObject({code: 'STORE_UNAVAILABLE'})
    await store.write(id, save('after'))
    expect(await query(url, 'select run_id from run_states')).toEqual([{run_id: 'after'}])
  })
})

describeWithPostgres('sslmode', () => {
  const box = sandbox()
  const urls = {}

  beforeAll(async () => {
    const [root, stranger] = await Promise.all(
      ['CN=Root', 'CN=Stranger'].map((name) => issue(name, [authority()])),
    )
    box.write({'root.pem': root.pem, 'stranger.pem': stranger.pem})
    const holders = {named: names('ip', '127.0.0.1'), misnamed: names('dns', 'localhost')}
    for (const [server, holder] of Object.entries(holders)) {
      const {pem, keyPem} = await issue('CN=Database', [holder], {issuer: root})
      const cluster = await startPostgres({
        files: {'tls.crt': pem, 'tls.key': keyPem},
        settings: {ssl: 'on', ssl_cert_file: '../tls.crt', ssl_key_file: '../tls.key'},
      })
      urls[server] = await cluster.createDatabase()
    }
    urls.plain = await newDatabase()
  })

  async function outcomeOf(url, options) {
    try {
      const {db} = await open(url, options)
      const {rows} = await sql`select ssl from pg_stat_ssl where pid = pg_backend_pid()`.execute(db)
      return rows[0].ssl ? 'encrypted' : 'plain'
    } catch (error) {
      return error.message
    }
  }

  test.each([
    ['named', '', '', /^encrypted$/],
    ['named', 'disable', '', /^plain$/],
    ['named', 'require', '', /^encrypted$/],
    ['named', 'require', 'stranger.pem', /unable to verify/],
    ['named', 'verify-ca', 'stranger.pem', /unable to verify/],
    ['named', 'verify-full', 'root.pem', /^encrypted$/],
    ['named', 'verify-full', '', /unable to verify/],
    ['named', 'verify-full', 'missing.pem', /Cannot read .*missing.pem/],
    ['misnamed', 'verify-ca', 'root.pem', /^encrypted$/],
    ['misnamed', 'verify-full', 'root.pem', /does not match/],
    ['plain', '', '', /^plain$/],
    ['plain', 'prefer', '', /^plain$/],
    ['plain', 'require', '', /does not support SSL/],
    ['plain', 'verify-full', 'root.pem', /does not support SSL/],
    ['plain', '', 'system', /does not support SSL/],
  ])('a %s server, mode "%s", CA "%s": %s', async (server, mode, ca, expected) => {
    const url = new URL(urls[server])
    if (mode) url.searchParams.set('sslmode', mode)
    if (ca) url.searchParams.set('sslrootcert', ca === 'system' ? ca : box.path(ca))
    expect(await outcomeOf(url.href)).toMatch(expected)
  })

  test('PGSSLMODE holds where the URL has no mode', async () => {
    expect(await outcomeOf(urls.plain, {env: {PGSSLMODE: 'require'}})).toMatch('does not support')
  })
})
