// What clients of `chainloop serve` see when its PostgreSQL fails.
import {randomUUID} from 'node:crypto'
import {applyTerms, batchOf, build} from '../../bench/support/builds.js'
import {connectOverHttp} from '../../src/client/http.ts'
import {digestOf} from '../../src/support/digest.ts'
import {describeWithPostgres, POSTGRES_PASSWORD, query, startPostgres} from '../support/postgres.js'
import {startCommitLoser} from '../support/relay.js'
import {contract} from '../support/resources.js'
import {onCleanUp} from '../support/sandbox.js'
import {ADMIN_TOKEN, startProxy, startServer} from '../support/server.js'

const connect = (url) => connectOverHttp({url, token: ADMIN_TOKEN, timeoutMs: 30_000})

describeWithPostgres('a server on PostgreSQL', () => {
  let cluster
  let database
  let server
  let losesCommit = () => false

  beforeAll(async () => {
    cluster = await startPostgres()
    database = await cluster.createDatabase()
    const relay = await startCommitLoser(database, () => losesCommit())
    onCleanUp(relay.close)
    server = await startServer({args: ['--database', relay.url]})
  })

  test('does nothing twice when the first COMMIT of each write goes unanswered', async () => {
    let commits = 0
    losesCommit = () => commits++ % 2 === 0
    const plane = connect(server.url)
    const {changes} = await applyTerms(plane)
    await plane.apply(batchOf([contract('brief')]))
    const deleted = await plane.deleteResources({resources: [{kind: 'Contract', name: 'brief'}]})
    await plane.saveWorkflow({project: 'shop', workflow: 'deploy', only: 'create'})
    const {id, attestation} = await build(plane, {
      project: 'shop',
      workflow: 'build',
      version: 'v1',
    })
    losesCommit = () => false

    // Seven writes. A repeated push finds its attestation without writing.
    expect(commits).toBe(13)
    expect(new Set(changes.map(({action}) => action))).toEqual(new Set(['created']))
    expect(deleted.changes).toMatchObject([{action: 'deleted'}])
    expect((await plane.listRuns({})).items).toMatchObject([
      {id, attestationDigest: attestation, workflow: {runsCount: 1}},
    ])
    const twice = 'select action from audit_entries group by action, subject having count(*) > 1'
    expect(await query(database, twice)).toEqual([])
  })

  /** A client whose write is done but unanswered, and retried only after `meanwhile`. */
  async function overtakenBy(meanwhile) {
    let attempts = 0
    const proxy = await startProxy(server.url, async () => {
      if (attempts++ === 0) return 'lose reply'
      await meanwhile()
      return 'pass'
    })
    return connect(proxy.url)
  }

  test("a retry does not undo, or stumble over, another's later change", async () => {
    const plane = connect(server.url)
    const setting = await overtakenBy(() => plane.updateOrganization({autoMatch: true}))
    await setting.updateOrganization({autoMatch: false})
    expect((await plane.getOrganization({})).settings.autoMatch).toBe(true)

    const id = randomUUID()
    await plane.startRun({id, project: 'shop', workflow: 'other'})
    const saving = await overtakenBy(() =>
      plane.saveRunState({id, content: 'second', baseDigest: digestOf('first')}),
    )
    expect(await saving.saveRunState({id, content: 'first'})).toEqual({digest: digestOf('first')})
    expect((await plane.getRunState({id})).content).toBe('second')
  })

  test.each(['stop', 'kill'])('answers 503 after a %s, and then goes on', async (how) => {
    await cluster[how]()
    const headers = {authorization: `Bearer ${ADMIN_TOKEN}`}
    const reply = await fetch(`${server.url}/api/v1/projects`, {headers})
    const {problems} = await reply.json()
    expect([reply.status, problems[0].code]).toEqual([503, 'STORE_UNAVAILABLE'])
    expect(reply.headers.get('retry-after')).toBe('1')
    const page = await fetch(`${server.url}/`, {headers: {cookie: 'chainloop-session=none'}})
    const text = await page.text()
    expect([page.status, text]).toEqual([503, expect.stringContaining('cannot use its database')])
    expect(text).not.toContain(new URL(database).host)
    expect(JSON.stringify([problems, server.output])).not.toContain(POSTGRES_PASSWORD)

    const applying = connect(server.url).apply(batchOf([contract(how)]))
    await cluster.start()
    expect((await applying).changes).toMatchObject([{name: how, action: 'created'}])
  })

  /** A server on a new database, behind a relay that loses the answers to some commits. */
  async function startLosing(shouldLose, env) {
    const own = await cluster.createDatabase()
    const relay = await startCommitLoser(own, shouldLose)
    onCleanUp(relay.close)
    return {own, ...(await startServer({args: ['--database', relay.url], env}))}
  }

  // A first start commits the tables, the organization and the instance token.
  describe.each([1, 2, 3])('when COMMIT %d of its first start goes unanswered', (lost) => {
    test.each([
      ['a token of its own, which it shows', {}],
      ['a chosen token', {CHAINLOOP_ADMIN_TOKEN: ADMIN_TOKEN}],
    ])('starts with %s', async (_, env) => {
      let commits = 0
      const {own, url, output} = await startLosing(() => ++commits === lost, env)
      expect(commits).toBeGreaterThanOrEqual(3)
      expect(await query(own, 'select action from audit_entries')).toEqual([
        {action: 'token.create'},
      ])

      const shown = [...output.stdout.matchAll(/shown only this once\): (\S+)/g)]
      const tokens = [env.CHAINLOOP_ADMIN_TOKEN ?? [], shown.map(([, token]) => token)].flat()
      expect(tokens).toHaveLength(1)
      const plane = connectOverHttp({url, token: tokens[0], timeoutMs: 30_000})
      expect((await plane.listRuns({})).items).toEqual([])
    })
  })

  test('gives up starting, with the reason, when no COMMIT is ever answered', async () => {
    await expect(startLosing(() => true)).rejects.toThrow('Connection terminated unexpectedly')
  })

  test.each([
    [(url) => (url.password = 'a-wrong-password'), 'password authentication failed'],
    [(url) => (url.pathname = '/absent'), 'does not exist'],
  ])('says why it cannot start, without the password (%#)', async (change, reason) => {
    const url = new URL(database)
    change(url)
    const {message} = await startServer({args: ['--database', url.href]}).catch((error) => error)
    expect(message).toContain(reason)
    expect(message).not.toContain(url.password)
  })
})
