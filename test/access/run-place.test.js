import {rmSync} from 'node:fs'
import {digestOf} from '../../src/support/digest.ts'
import {INIT} from '../support/runs.js'
import {sandbox} from '../support/sandbox.js'
import {ADMIN_TOKEN, startServer} from '../support/server.js'
import {connectAs, createToken} from '../support/tokens.js'

const ADD = 'att add --name notes --kind ARTIFACT --value notes.txt'
const DOWNLOAD = `artifact download --digest ${digestOf('private')}`

let server
beforeAll(async () => (server = await startServer()))

function job(env) {
  const box = sandbox(env)
  box.write({'notes.txt': 'private'})
  return box
}

const refusal = (text) => ({code: 1, stderr: expect.stringContaining(text)})

describe.each(['the embedded store', 'a server'])('on %s', (where) => {
  test('a run is not added to, pushed or reset from another organization', async () => {
    const box = job(where === 'a server' ? server.clientEnv : {})
    await box.ok('org create --name acme')
    await box.ok(INIT)
    for (const command of [ADD, 'att push', 'att reset']) {
      expect(await box.run(`${command} --org default`)).toMatchObject(
        refusal('begun in the organization "acme", but this command would use "default"'),
      )
    }
    expect(await box.run(`${DOWNLOAD} --org default`)).toMatchObject(refusal('no artifact'))
    await box.ok(ADD)
    await box.ok('att push')
  })
})

test("a gate is not answered from another organization's evidence", async () => {
  const box = job()
  const rule = `violations contains "seen before" if chainloop.discover("${digestOf('private')}", "").digest`
  const result = 'result := {"skipped": false, "violations": violations}'
  const embedded = `package main\n${result}\n${rule}\n`
  const document = (kind, name, spec) =>
    JSON.stringify({apiVersion: 'chainloop.dev/v1', kind, metadata: {name}, spec})
  const stdin = [
    document('Policy', 'unseen', {policies: [{kind: 'STRING', embedded}]}),
    document('Contract', 'gated', {policies: {materials: [{ref: 'unseen', gate: true}]}}),
  ].join('\n---\n')
  await box.ok('apply -f - --org acme', {stdin})
  for (const command of [`${INIT} --contract gated`, ADD, 'att push', INIT]) {
    await box.ok(`${command} --org acme`)
  }

  await box.run('att add --name note --kind STRING --value text')
  const {code, stdout} = await box.run('att status --org acme')
  expect([code, stdout]).toEqual([0, expect.not.stringMatching(/unseen.*Ok/)])
  await box.run('att add --name note --kind STRING --value text --org acme')
  expect((await box.run('att push --org acme')).code).toBe(4)
})

test('nor does a file go to another server whose organization has the same name', async () => {
  const other = await startServer()
  const box = job(server.clientEnv)
  await box.ok(INIT)
  expect(await box.run(ADD, {env: other.clientEnv})).toMatchObject(
    refusal(`begun on ${server.url}, but this command would use ${other.url}`),
  )
  await box.ok(`${ADD} --control-plane ${server.url.replace('127.0.0.1', 'localhost')}`)
})

test("an attester stores no file for another token's run, and an editor may", async () => {
  const admin = connectAs(server.url, ADMIN_TOKEN)
  const as = async (role) => `--token ${(await createToken(admin, {role})).secret}`
  const box = job(server.clientEnv)
  await box.ok(`${INIT} ${await as('attester')}`)
  expect(await box.run(`${ADD} ${await as('attester')}`)).toMatchObject(
    refusal('Another token began this run'),
  )
  await box.ok(`${ADD} ${await as('editor')}`)
})

test('reset drops a run that its store has lost, and does not claim to have ended it', async () => {
  const box = job()
  await box.ok(INIT)
  for (const ending of ['', '-wal', '-shm']) {
    rmSync(`${box.env.CHAINLOOP_HOME}/chainloop.db${ending}`, {force: true})
  }
  const {stderr} = await box.ok('att reset')
  expect(stderr).toContain('Only its crafting state is removed')
  expect(stderr).not.toContain('Ended')
  await box.ok(INIT)
})
