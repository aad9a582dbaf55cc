// A short run of `npm run bench -- faults`, and proof that its checks can fail.
import pg from 'pg'
import {FAULT_KINDS, faultsIn} from '../../bench/faults/check.js'
import {crowd} from '../../bench/faults/crowd.js'
import {storm} from '../../bench/faults/storm.js'
import {describeWithPostgres, startPostgres} from '../support/postgres.js'
import {sandbox} from '../support/sandbox.js'

test('processes that meet on a new embedded store all finish', async () => {
  expect(await crowd(sandbox(), 6)).toEqual([])
})

describeWithPostgres('replicas that are killed, on a database that crashes', () => {
  let journal
  let client

  beforeAll(async () => {
    const cluster = await startPostgres()
    const database = await cluster.createDatabase()
    journal = await storm({cluster, database, clients: 10, rounds: 2, seed: 'test'})
    client = new pg.Client({connectionString: database, ssl: false})
    await client.connect()
  })
  afterAll(() => client?.end())

  const ask = async (text) => (await client.query(text)).rows

  test('keep every acknowledged write, once', async () => {
    expect(await faultsIn(journal, ask)).toEqual([])
    expect(journal.applies.filter(({changes}) => changes).length).toBeGreaterThan(10)
    expect(journal.builds.filter(({attestation}) => attestation).length).toBeGreaterThan(10)
    expect(journal.lostCommits).toBeGreaterThan(0)
  })

  const LAST = '(select name, revision from resources)'
  const DAMAGE = [
    ['lost', `delete from revisions where (name, revision) in ${LAST}`],
    ['lost', 'delete from runs'],
    ['lost', 'delete from artifacts'],
    ['lost', `update attestations set bundle = 'other'`],
    ['lost', 'update workflows set runs_count = runs_count - 1'],
    [
      'repeated',
      `insert into revisions (organization_id, kind, name, revision, digest, actor, created_at)
        select organization_id, kind, name, revision + 1, digest, actor, created_at
        from revisions where (name, revision) in ${LAST};
      update resources set revision = revision + 1`,
    ],
    ['repeated', 'update workflows set runs_count = runs_count + 1'],
    ['half stored', `delete from revisions where name like '%-b'`],
    ['half stored', `delete from mentions where kind = 'EVIDENCE'`],
    ['half stored', `update runs set state = 'initialized'`],
    ['gap', 'update revisions set revision = revision + 1000 where revision = 1'],
    ['gap', 'update run_results set sequence = sequence + 1000'],
    ['order', `update revisions set created_at = '2000' where revision = 2`],
  ]

  test.each(DAMAGE)('the check finds "%s" after damage %#', async (kind, damage) => {
    await ask('begin')
    try {
      await client.query(damage)
      expect((await faultsIn(journal, ask)).map((fault) => fault.kind)).toContain(kind)
    } finally {
      await ask('rollback')
    }
  })

  test('the check reports an error that is no outage, and has no other kind of fault', async () => {
    const [{kind}] = await faultsIn({...journal, surprises: ['INTERNAL: failed']}, ask)
    expect(new Set([...DAMAGE.map(([one]) => one), kind])).toEqual(new Set(FAULT_KINDS))
  })
})
