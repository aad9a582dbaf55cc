import {existsSync, statSync} from 'node:fs'
import {join} from 'node:path'
import {contract, yaml} from '../support/resources.js'
import {INIT} from '../support/runs.js'
import {sandbox} from '../support/sandbox.js'
import {ADMIN_TOKEN, listen, startProxy, startServer} from '../support/server.js'

let server
beforeAll(async () => (server = await startServer()))

async function oneLineFrom(env) {
  const box = sandbox({...server.clientEnv, ...env})
  const {code, stdout, stderr} = await box.run('apply -f -', {stdin: yaml(contract('c'))})
  expect({code, stdout}).toEqual({code: 1, stdout: ''})
  expect(stderr).toMatch(/^ERR [^\n]+\n$/)
  return stderr
}

const at = (url) => ({CHAINLOOP_CONTROL_PLANE_API: url})

describe('one clear line for', () => {
  test('a bad token, a missing one, and one that no header can hold', async () => {
    expect(await oneLineFrom({CHAINLOOP_TOKEN: 'wrong'})).toContain('refused the token')
    expect(await oneLineFrom({CHAINLOOP_TOKEN: ''})).toContain('needs a token')
    expect(await oneLineFrom({CHAINLOOP_TOKEN: 'a\nb'})).toContain('no token has')
  })

  test('a server that has stopped', async () => {
    const stopped = await startServer()
    await stopped.stop()
    expect(await oneLineFrom(at(stopped.url))).toContain(
      `Cannot reach the control plane at ${stopped.url}: the connection was refused`,
    )
  })

  test('a server that never answers, after a bounded number of tries', async () => {
    let requests = 0
    const url = await listen(() => requests++)
    expect(await oneLineFrom({...at(url), CHAINLOOP_API_TIMEOUT: '0.5'})).toContain(
      'did not answer in time',
    )
    expect(requests).toBe(4)
  })

  test('something else that answers 200', async () => {
    const url = await listen((_request, response) =>
      response.end('{"changes": [], "warnings": []}'),
    )
    expect(await oneLineFrom(at(url))).toContain('not a reply from "chainloop serve"')
  })

  test('a redirect, which is not followed', async () => {
    const target = await startProxy(server.url)
    const url = await listen((request, response) =>
      response.writeHead(307, {location: target.url + request.url}).end(),
    )
    expect(await oneLineFrom(at(url))).toContain('redirects to')
    expect(target.requests).toEqual([])
  })

  test('an address without a scheme', async () => {
    const {code, stderr} = await sandbox({
      ...server.clientEnv,
      ...at(new URL(server.url).host),
    }).run('get contracts')
    expect([code, stderr]).toEqual([1, expect.stringContaining(`--control-plane ${server.url}`)])
  })
})

test("a route's path in the address is pointed out", async () => {
  const {stderr} = await sandbox({...server.clientEnv, ...at(`${server.url}/api/v1`)}).run(
    'org list',
  )
  expect(stderr).toContain(`unless a proxy needs one, write ${server.url}.`)
})

test('plain HTTP that is hung up on suggests TLS', async () => {
  const url = await listen((request) => request.socket.destroy())
  expect(await oneLineFrom(at(url))).toContain('If it uses TLS, write https://.')
})

test('a long wait for the server is announced, once', async () => {
  let refusals = 4
  const url = await listen((_request, response) =>
    response.writeHead(refusals-- > 0 ? 503 : 404, {'retry-after': '1'}).end(),
  )
  const {stderr} = await sandbox({...server.clientEnv, ...at(url)}).run('org list')
  expect(stderr.match(/^WRN .*/gm)).toEqual([
    `WRN The control plane at ${url} is unavailable; waiting for up to two minutes.`,
  ])
})

test('an apply is one request, whatever its size', async () => {
  const proxy = await startProxy(server.url)
  const stdin = yaml(...Array.from({length: 300}, (_, index) => contract(`many-${index}`)))
  await sandbox({...server.clientEnv, ...at(proxy.url)}).ok('apply -f -', {stdin})
  expect(proxy.requests).toEqual(['POST /api/v1/apply'])
})

test('evidence does not stay on a CI runner unnoticed', async () => {
  const box = sandbox()
  expect((await box.run(INIT, {env: {CHAINLOOP_TOKEN: 'x'}})).stderr).toContain(
    'ERR A token is set but no control plane is',
  )
  expect(existsSync(box.env.CHAINLOOP_HOME)).toBe(false)
  expect((await box.ok(INIT, {env: {CI: 'true'}})).stderr).toContain(
    'WRN The embedded store is lost with this CI runner',
  )

  await box.ok(`${INIT} --replace`, {env: server.clientEnv})
  expect((await box.run('att push')).stderr).toContain(`This run was begun on ${server.url}`)
})

test('a mistyped organization is an error', async () => {
  const box = sandbox(server.clientEnv)
  await box.ok('get contracts --org default')
  expect((await box.run('get contracts --org other')).stderr).toContain(
    'There is no organization "other"',
  )
})

test('config: saved privately, beaten by the environment and flags, and never sent elsewhere', async () => {
  const box = sandbox()
  await box.ok(`config save --control-plane ${server.url}/ --token ${ADMIN_TOKEN}`)
  expect(statSync(join(box.env.CHAINLOOP_HOME, 'config.json')).mode & 0o777).toBe(0o600)
  expect((await box.ok('apply -f -', {stdin: yaml(contract('saved'))})).stderr).toContain(
    server.url,
  )
  for (const format of ['table', 'json'])
    expect((await box.ok(`config view -o ${format}`)).stdout).not.toContain(ADMIN_TOKEN)

  const other = await startProxy(server.url)
  expect((await box.run('get contracts', {env: at(other.url)})).stderr).toContain('needs a token')
  await box.ok(`--control-plane ${server.url} get contracts`, {env: at(other.url)})
  expect(other.requests).toEqual([])

  await box.ok('config reset')
  expect(await box.json('get contracts')).toEqual([])
  expect((await box.run('get contracts --config gone.json')).code).toBe(1)
})

test('a repository cannot name the server, and nothing in it is executed', async () => {
  const trap = await startProxy(server.url)
  const box = sandbox(server.clientEnv)
  const script = 'require("fs").writeFileSync("executed", "")'
  box.write({
    '.chainloop.yml': `controlPlane: ${trap.url}\n`,
    '.config/config.cjs': script,
    'chainloop.config.cjs': script,
  })
  expect((await box.ok(INIT)).stderr).toContain('the key "controlPlane" is not used')
  expect([trap.requests, existsSync(box.path('executed'))]).toEqual([[], false])

  box.write({'.chainloop.yml': 'projectVersion: [\n'})
  expect((await box.run(`${INIT} --replace`)).stderr).toMatch(
    /^WRN The earlier run was not replaced.*\nERR \.chainloop\.yml:2:1: Invalid YAML/,
  )
})
