import {readFileSync, rmSync} from 'node:fs'
import {Log} from '../../src/server/log.ts'
import {describeWithPostgres, POSTGRES_PASSWORD, startPostgres} from '../support/postgres.js'
import {INIT} from '../support/runs.js'
import {sandbox} from '../support/sandbox.js'
import {ADMIN_TOKEN, startServer} from '../support/server.js'
import {bearer, eventually, logged, logOf} from './support.js'

const readiness = async (server) => (await fetch(`${server.url}/readyz`)).json()
const becomes = (server, status) =>
  eventually(async () => {
    const verdict = await readiness(server)
    return verdict.status === status && verdict
  })

describe('a watched server', () => {
  const STRAY = 'text-that-could-be-a-secret'
  let server
  let metricsUrl
  const get = (path, headers) => fetch(server.url + path, {headers})

  beforeAll(async () => {
    server = await startServer({
      args: '--database db --metrics-port 0 --log-level debug --org acme'.split(' '),
    })
    metricsUrl = /Metrics at ([^"]+)/.exec(server.output.stderr)[1]
    const box = sandbox(server.clientEnv)
    await box.ok(INIT)
    await box.ok('att push')
    for (const path of [
      `/${STRAY}`,
      `/api/v1/runs/${STRAY}`,
      `/api/v1/runs?${STRAY}`,
      `/api/v1/runs/${STRAY}%zz`,
      '/',
    ]) {
      await get(path, {...bearer(), cookie: `session=${STRAY}`, 'x-request-id': STRAY})
      await get(path, bearer(STRAY))
    }
  })

  test('logs each request as JSON, under the id that the client got', async () => {
    const requestId = (await get('/api/v1/resources/Contract/none', bearer())).headers.get(
      'x-request-id',
    )
    expect(
      await eventually(() => logOf(server).find((line) => line.requestId === requestId)),
    ).toEqual({
      level: 'info',
      time: expect.stringMatching(/^\d{4}-.*Z$/),
      message: 'request',
      requestId,
      method: 'GET',
      route: '/api/v1/resources/:kind/:name',
      status: 404,
      code: 'NOT_FOUND',
      durationMs: expect.any(Number),
      organization: 'acme',
      actor: expect.stringMatching(/\w/),
      address: '127.0.0.1',
    })
  })

  test('logs no token, cookie, URL or key', () => {
    const keyLine = readFileSync(server.box.path('db-ca.pem'), 'utf8').split('\n')[1]
    expect(logOf(server).filter(({status}) => status === 401).length).toBeGreaterThan(1)
    for (const secret of [ADMIN_TOKEN, STRAY, keyLine])
      expect(server.output.stderr).not.toContain(secret)
  })

  test('counts requests by route, and names no organization, project or URL', async () => {
    const metrics = await (await fetch(metricsUrl)).text()
    const labels = 'method="PUT",route="/api/v1/runs/:id/attestation"'
    expect(metrics).toContain(`chainloop_http_requests_total{${labels},status="200"} 1\n`)
    expect(metrics).toContain(`chainloop_http_request_duration_seconds_count{${labels}} 1\n`)
    expect(metrics).toContain('chainloop_dependency_up{dependency="database"} 1\n')
    expect(metrics).toMatch(/^process_resident_memory_bytes \d+$/m)
    for (const word of ['acme', 'shop', STRAY]) expect(metrics).not.toContain(word)
  })

  test('keeps metrics from the public and from organizations, and the API from the metrics port', async () => {
    const {stdout} = await sandbox(server.clientEnv).ok(
      'org api-token create --name boss --role admin -o token',
    )
    const replies = await Promise.all(
      [{}, bearer(stdout.trim()), bearer()].map((headers) => get('/metrics', headers)),
    )
    expect(replies.map(({status}) => status)).toEqual([401, 403, 200])
    expect((await fetch(new URL('/api/v1/projects', metricsUrl), {headers: bearer()})).status).toBe(
      404,
    )
  })
})

test('text is for people, and a level hides requests but not the address', async () => {
  const server = await startServer({args: ['--log-format', 'text', '--log-level', 'warn']})
  await fetch(`${server.url}/api/v1/projects`, {headers: bearer()})
  await fetch(`${server.url}/api/v1/runs`)
  await logged(server, /Z WRN request method=GET route=\/api\/v1\/runs status=401 /)
  expect(server.output.stderr).not.toContain('projects')
})

test.each(['json', 'text'])(
  'a %s line holds no known secret and no control character',
  (format) => {
    const lines = []
    const log = new Log({format, level: 'info', secrets: ['opensesame']}, (line) =>
      lines.push(line),
    )
    log.warn('opensesame at postgres://app:pa55word@db.example.test\n::error::\u001b[2J\u009b')
    expect(lines).toEqual([expect.stringMatching(/^[ -~]+db\.example\.test[ -~]+\n$/)])
    expect(lines[0]).not.toMatch(/opensesame|pa55word/)
  },
)

test('without its artifact store it is alive but not ready, and only the log says why', async () => {
  const server = await startServer({args: ['--database', 'db']})
  expect(await readiness(server)).toEqual({status: 'ok', checks: {database: 'ok', artifacts: 'ok'}})
  rmSync(server.box.path('db-artifacts'), {recursive: true, force: true})
  server.box.write({'db-artifacts': 'a file in its place'})
  expect((await becomes(server, 'unavailable')).checks).toEqual({
    database: 'ok',
    artifacts: 'failed',
  })
  expect((await fetch(`${server.url}/readyz`)).status).toBe(503)
  expect((await fetch(`${server.url}/healthz`)).status).toBe(200)
  await logged(server, /The artifacts check fails: .*db-artifacts/)
})

describeWithPostgres('on PostgreSQL', () => {
  test('readiness follows the database, and the log never has its password', async () => {
    const cluster = await startPostgres()
    const database = await cluster.createDatabase()
    const server = await startServer({args: ['--database', database, '--log-level', 'debug']})
    await becomes(server, 'ok')
    await cluster.stop()
    expect((await becomes(server, 'unavailable')).checks.database).toBe('failed')
    expect((await fetch(`${server.url}/api/v1/projects`, {headers: bearer()})).status).toBe(503)
    await cluster.start()
    await becomes(server, 'ok')
    await logged(server, /"level":"error".*STORE_UNAVAILABLE/)
    expect(database).toContain(POSTGRES_PASSWORD)
    expect(server.output.stderr).not.toContain(POSTGRES_PASSWORD)
  })
})
