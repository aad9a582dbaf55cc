// What every query may count on, whichever database runs it.
import {randomBytes} from 'node:crypto'
import {setTimeout as sleep} from 'node:timers/promises'
import fc from 'fast-check'
import {sql} from 'kysely'
import {
  addArtifact,
  addAttestation,
  findArtifacts,
  findAttestation,
} from '../../src/store/evidence.ts'
import {MIGRATIONS} from '../../src/store/migrations.ts'
import {ensureOrganization} from '../../src/store/organizations.ts'
import {addProof} from '../../src/store/proofs.ts'
import {addResults, historyOf} from '../../src/store/results.ts'
import {findRunState, saveRunState} from '../../src/store/runs.ts'
import {addSession, findFileVersions} from '../../src/store/sessions/pushes.ts'
import {Store} from '../../src/store/store.ts'
import {describeOnEachEngine} from '../support/postgres.js'
import {onCleanUp} from '../support/sandbox.js'

const AWKWARD = ['\0', '\u0001', '\u0002', ' ', '-', '_', '%', "'", '\\', 'a', 'B', 'é', '～', '😀']

describeOnEachEngine('a store', (newDatabase) => {
  let database
  let store
  let id
  const read = (work) => store.read(id, work)
  const write = (work) => store.write(id, work)

  async function open(location = database) {
    const opened = await Store.open(location)
    onCleanUp(() => opened.close())
    return opened
  }

  beforeAll(async () => {
    database = await newDatabase()
    store = await open()
    ;({id} = await ensureOrganization(store.db, 'ours'))
  })

  test('gives any text back as it was, in the order of its bytes', async () => {
    const texts = fc.uniqueArray(fc.string({unit: fc.constantFrom(...AWKWARD), maxLength: 4}))
    const property = fc.asyncProperty(texts, async (keys) => {
      const rows = await store.rehearse(id, async (scope) => {
        for (const key of keys) await saveRunState(scope, key, {digest: '', content: key})
        return scope.db.selectFrom('run_states').select('content').orderBy('run_id').execute()
      })
      const sorted = keys.toSorted((left, right) => Buffer.from(left).compare(Buffer.from(right)))
      expect(rows.map(({content}) => content)).toEqual(sorted)
    })
    await fc.assert(property, {seed: 1, numRuns: 60})
  })

  test('replaces half of a surrogate pair', async () => {
    await write((scope) => saveRunState(scope, 'half', {digest: '', content: 'a\ud800b'}))
    expect((await read((scope) => findRunState(scope, 'half'))).content).toBe('a\ufffdb')
  })

  test('gives numbers for sizes, counts and sums, and bytes for bytes', async () => {
    const bundle = Buffer.from(Array.from({length: 256}, (_, byte) => byte))
    await write(async (scope) => {
      await addArtifact(scope, {digest: 'large', size: 2 ** 40, file_name: ''})
      await addAttestation(scope, {digest: 'bytes', runId: 'bytes', bundle}, [])
    })
    const {rows} = await sql`select count(*) as n, sum(size) as sum, max(size) as max,
      avg(size) as mean from artifacts`.execute(store.db)
    expect(rows).toEqual([{n: 1, sum: 2 ** 40, max: 2 ** 40, mean: 2 ** 40}])
    expect((await read((scope) => findAttestation(scope, 'bytes'))).bundle).toEqual(bundle)
  })

  test('takes an empty list and a long one, and minds case in LIKE', async () => {
    const count = async (...condition) =>
      (
        await store.db
          .selectFrom('organizations')
          .selectAll()
          .where(...condition)
          .execute()
      ).length
    expect([await count('name', 'in', []), await count('name', 'not in', [])]).toEqual([0, 1])
    expect([await count('name', 'like', 'OU%'), await count('name', 'like', 'ou%')]).toEqual([0, 1])
    const digests = Array.from({length: 70_000}, (_, index) => String(index))
    expect(await read((scope) => findArtifacts(scope, digests))).toEqual([])
  })

  test('indexes text that is longer than an entry of an index', async () => {
    // Random, since PostgreSQL compresses entries.
    const start = randomBytes(3000).toString('base64')
    const [long, twin] = [`${start}a`, `${start}b`]
    const series = {workflowId: 'w', versionId: 'v'}
    const results = [{outcome: 'failed', requirements: [long]}]
    const versions = [long, twin].map((path) => ({path, prints: [], marks: []}))
    await write(async (scope) => {
      const attestation = {digest: 'long', runId: 'long', bundle: Buffer.from('x')}
      await addAttestation(scope, attestation, [{digest: long, kind: long}])
      const run = {runId: 'long', attestationDigest: 'long'}
      await addResults(scope, series, run, [{key: long, results, signature: ''}])
      const proof = {id: 'p', requirement: 'r', name: long, digest: '', fileName: '', actor: ''}
      await addProof(scope, {kind: 'project', name: 'shop', version: 'v1'}, proof)
      const overview = {id: long}
      await addSession(scope, 'long', {repository: {rootCommit: 'c0ffee'}, overview, versions})
    })
    await read(async (scope) => {
      expect((await historyOf(scope, series, long).next()).value.results).toEqual(results)
      expect((await historyOf(scope, series, twin).next()).done).toBe(true)
      const {items} = await findFileVersions(scope, {rootCommit: 'c0ffee', path: twin})
      expect(items).toEqual([versions[1]])
    })
  })

  test('has one writer at a time across replicas, and its time never goes back', async () => {
    // SQLite waits for a lock without yielding, so its other writers must be other processes.
    const replicas = database.startsWith('postgres') ? [store, await open()] : [store]
    const count = async (scope) => {
      const last = await findRunState(scope, 'counter')
      await sleep(2)
      const times = [...JSON.parse(last?.content ?? '[]'), scope.now]
      await saveRunState(scope, 'counter', {digest: '', content: JSON.stringify(times)})
    }
    const turns = Array.from({length: 30}, (_, turn) => replicas[turn % replicas.length])
    await Promise.all(turns.map((replica) => replica.write(id, count)))
    const times = JSON.parse((await read((scope) => findRunState(scope, 'counter'))).content)
    expect(times).toHaveLength(30)
    expect(times).toEqual(times.toSorted())
  })

  test('shows a reader one moment', async () => {
    const other = await open()
    const seen = await read(async (scope) => {
      await other.write(id, (inner) => saveRunState(inner, 'later', {digest: '', content: ''}))
      return findRunState(scope, 'later')
    })
    expect(seen).toBeUndefined()
    expect(await read((scope) => findRunState(scope, 'later'))).toBeDefined()
  })

  test('keeps nothing of a write that fails', async () => {
    const failing = write(async (scope) => {
      await saveRunState(scope, 'undone', {digest: '', content: ''})
      await sql`select * from missing`.execute(scope.db)
    })
    await expect(failing).rejects.toThrow('missing')
    expect(await read((scope) => findRunState(scope, 'undone'))).toBeUndefined()
  })

  test('stops an older program once a newer one has migrated it', async () => {
    const location = await newDatabase()
    const older = await open(location)
    const {id: owner} = await ensureOrganization(older.db, 'ours')
    MIGRATIONS.push(['alter table runs add column note text'])
    const newer = await open(location).finally(() => MIGRATIONS.pop())

    const save = (scope) => saveRunState(scope, 'stale', {digest: '', content: ''})
    for (const use of [
      () => older.write(owner, save),
      () => older.read(owner, save),
      () => older.ping(),
    ]) {
      await expect(use()).rejects.toMatchObject({
        code: 'STORE_UNAVAILABLE',
        message: expect.stringContaining(`has format ${MIGRATIONS.length + 1}`),
      })
    }
    expect(await newer.db.selectFrom('run_states').selectAll().execute()).toEqual([])
    await expect(open(location)).rejects.toMatchObject({code: 'STORE_TOO_NEW'})
  })

  test('is left as it was by a migration that fails', async () => {
    MIGRATIONS.push(['create table half (name text)', 'alter table missing add column note text'])
    await expect(open().finally(() => MIGRATIONS.pop())).rejects.toThrow('missing')
    await expect(sql`select * from half`.execute(store.db)).rejects.toThrow('half')
    await store.ping()
  })
})
