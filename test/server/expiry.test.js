import {randomUUID} from 'node:crypto'
import {Store} from '../../src/store/store.ts'
import {connectOverHttp} from '../../src/client/http.ts'
import {describeOnEachEngine} from '../support/postgres.js'
import {INIT} from '../support/runs.js'
import {sandbox} from '../support/sandbox.js'
import {ADMIN_TOKEN, startServer} from '../support/server.js'
import {eventually} from './support.js'

describeOnEachEngine('replicas that were given different limits', (newDatabase) => {
  test('agree on which runs have expired, and the next run frees their state', async () => {
    const database = await newDatabase()
    const box = sandbox()
    const replica = async (ttl) => {
      const args = ['--database', database, '--run-ttl', ttl]
      const {url} = await startServer({box, args})
      return connectOverHttp({url, token: ADMIN_TOKEN, timeoutMs: 30_000})
    }
    const [hasty, patient] = [await replica('3s'), await replica('off')]
    async function begin(plane) {
      const {run} = await plane.startRun({id: randomUUID(), project: 'shop', workflow: 'build'})
      await plane.saveRunState({id: run.id, content: '{}'})
      return run
    }
    const lasting = await begin(patient)
    const canceled = await hasty.cancelRun({id: (await begin(hasty)).id, trigger: 'cancellation'})
    const {id, createdAt, expiresAt} = await begin(hasty)
    expect([Date.parse(expiresAt) - Date.parse(createdAt), lasting.expiresAt]).toEqual([
      3000,
      undefined,
    ])

    await eventually(async () => (await patient.getRun({id})).state === 'expired')
    const idsIn = async (state) => (await patient.listRuns({state})).items.map((run) => run.id)
    expect(await Promise.all(['expired', 'initialized', 'canceled'].map(idsIn))).toEqual([
      [id],
      [lasting.id],
      [canceled.id],
    ])
    const refusal = `expired at ${expiresAt}`
    await expect(patient.getRunState({id})).rejects.toThrow(refusal)
    await expect(patient.saveRunState({id, content: '[]'})).rejects.toThrow(refusal)
    await expect(patient.storeAttestation({id, bundle: 'e30='})).rejects.toThrow(refusal)

    await Promise.all([begin(hasty), begin(patient)])
    expect(await hasty.getRun({id})).toMatchObject({state: 'expired', finishedAt: expiresAt})
    const store = await Store.open(database)
    const rows = await store.db.selectFrom('run_states').select('run_id').execute()
    await store.close()
    expect([id, lasting.id].map((one) => rows.some((row) => row.run_id === one))).toEqual([
      false,
      true,
    ])
  })
})

test('in the embedded store, a late push is refused, counts for nothing and loses nothing', async () => {
  const box = sandbox()
  box.write({'app.bin': 'built'})
  await box.ok(INIT, {env: {CHAINLOOP_RUN_TTL: '1ms'}})
  for (const command of ['att add --name app --kind ARTIFACT --value app.bin', 'att status']) {
    expect((await box.ok(command)).stderr).toMatch(/^WRN This run expired at /m)
  }
  const {code, stderr} = await box.run('att push')
  expect([code, stderr]).toEqual([1, expect.stringMatching(/expired at .*\n.*init --replace/)])
  expect((await box.ok('att status')).stdout).toMatch(/Name +│ app /)
  expect(await box.json('wf run ls')).toMatchObject([{state: 'expired'}])

  await box.ok(`${INIT} --replace`)
  expect((await box.ok('att status')).stderr).toBe('')
  await box.ok('att push')
  expect((await box.json('wf run ls')).map(({state}) => state)).toEqual(['success', 'expired'])
  expect((await box.run(INIT, {env: {CHAINLOOP_RUN_TTL: '7'}})).stderr).toContain(
    'CHAINLOOP_RUN_TTL cannot be "7"',
  )
})
