import {randomBytes} from 'node:crypto'
import {readdirSync} from 'node:fs'
import {setTimeout as sleep} from 'node:timers/promises'
import fc from 'fast-check'
import {connectOverHttp} from '../../src/client/http.ts'
import {networkOf} from '../../src/server/addresses.ts'
import {BoundedMap, Buckets} from '../../src/server/buckets.ts'
import {parseMilliseconds} from '../../src/support/quantities.ts'
import {contract, yaml} from '../support/resources.js'
import {sandbox} from '../support/sandbox.js'
import {ADMIN_TOKEN, listen, startServer} from '../support/server.js'
import {bearer, eventually, halfUpload, logged, logOf, sendRaw} from './support.js'

const start = (flags) => startServer({args: flags.split(' ')})
const clientAt = (url) => connectOverHttp({url, token: ADMIN_TOKEN, timeoutMs: 30_000})

async function statuses(server, count, headers, path = '/api/v1/projects') {
  const found = []
  while (found.length < count) {
    const response = await fetch(server.url + path, {headers})
    await response.arrayBuffer()
    found.push(response.status)
  }
  return found
}

describe('sizes and stalls', () => {
  let server
  beforeAll(async () => {
    server = await start('--max-body-size 64KiB --max-artifact-size 1MiB --client-timeout 1500ms')
  })
  const drafts = () =>
    readdirSync(server.box.env.CHAINLOOP_HOME, {recursive: true}).filter((name) =>
      name.endsWith('.tmp'),
    )
  const head = (line, length, token = ADMIN_TOKEN) =>
    `${line} HTTP/1.1\r\nhost: x\r\nauthorization: Bearer ${token}\r\n` +
    `content-type: application/json\r\ncontent-length: ${length}\r\n\r\n`

  test('the CLI hears why a file or a batch is too large', async () => {
    const box = sandbox(server.clientEnv)
    box.write({fits: randomBytes(2 ** 20), large: Buffer.alloc(40 * 2 ** 20)})
    await box.ok('artifact upload -f fits')
    expect((await box.run('artifact upload -f large')).stderr).toContain(
      "The file is larger than the server's limit of 1 MiB.",
    )
    const description = 'x'.repeat(8000)
    const batch = Array.from({length: 1000}, (_, index) => contract(`c${index}`, {}, {description}))
    expect((await box.run('apply -f -', {stdin: yaml(...batch)})).stderr).toContain(
      "The request is larger than the server's limit of 64 KiB.",
    )
    expect(await box.json('get contracts')).toEqual([])
  })

  test('an announced length is refused before its body, and the connection ends', async () => {
    const [large, unknown] = await Promise.all([
      sendRaw(server, head('POST /api/v1/apply', 65_537)),
      sendRaw(server, head('POST /api/v1/apply', 65_537, 'wrong')),
    ])
    expect([large, unknown].map((reply) => reply.split(' ')[1])).toEqual(['413', '401'])
  })

  test('a file of no announced length is cut off at the limit, and nothing is kept', async () => {
    const {path, outcome, finish} = await halfUpload(server, randomBytes(2 ** 20 + 2), {})
    finish()
    expect(await outcome).toBe(413)
    expect(await statuses(server, 1, bearer(), path)).toEqual([404])
    expect(drafts()).toEqual([])
  })

  test('slow headers and stalled bodies end their connections', async () => {
    const [headers, body, upload] = await Promise.all([
      sendRaw(server, 'GET /healthz HTTP/1.1\r\nhost: x\r\n'),
      sendRaw(server, `${head('POST /api/v1/apply', 100)}{"resources":`),
      halfUpload(server, randomBytes(1000)).then(({outcome}) => outcome),
    ])
    expect([headers.split(' ')[1], body, upload]).toEqual(['408', '', 'ECONNRESET'])
    await logged(server, /"status":499/)
    await eventually(() => drafts().length === 0)
  })

  test('an upload that keeps moving may take longer than the time-out', async () => {
    const content = randomBytes(40)
    const {upload, outcome} = await halfUpload(server, content)
    for (const byte of content.subarray(20)) {
      await sleep(100)
      upload.write(Buffer.of(byte))
    }
    expect(await outcome).toBe(200)
  })
})

describe('request rates', () => {
  test('a token past its limit gets 429 and a time to return; others do not', async () => {
    const server = await start('--rate-limit 3')
    expect(await statuses(server, 4, bearer())).toEqual([200, 200, 200, 429])
    const response = await fetch(`${server.url}/api/v1/projects`, {headers: bearer()})
    expect(Number(response.headers.get('retry-after'))).toBeGreaterThan(0)
    expect((await response.json()).problems[0].code).toBe('RATE_LIMITED')
    expect(await statuses(server, 1, {}, '/openapi.json')).toEqual([200])
  })

  test('failures use up an address, but not for its working token or for probes', async () => {
    const server = await start('--anonymous-rate-limit 2')
    expect(await statuses(server, 4, bearer())).toEqual([200, 200, 200, 200])
    expect(await statuses(server, 3, bearer('wrong'))).toEqual([401, 401, 429])
    const claimed = {'x-forwarded-for': '192.0.2.1'}
    expect(await statuses(server, 1, claimed, '/openapi.json')).toEqual([429])
    expect(await statuses(server, 1, bearer())).toEqual([200])
    expect(await statuses(server, 1, {}, '/readyz')).toEqual([200])
    const form = {method: 'POST', headers: bearer(), body: new URLSearchParams({token: 'wrong'})}
    const {status, headers} = await fetch(`${server.url}/sign-in`, form)
    expect([status, headers.has('retry-after')]).toEqual([429, true])
  })

  test('behind a trusted proxy, each client has its own allowance', async () => {
    const server = await start('--anonymous-rate-limit 1 --trust-proxy 127.0.0.0/8')
    const from = (addresses, headers) =>
      statuses(server, 2, {'x-forwarded-for': addresses, ...headers})
    expect(await from('192.0.2.2', bearer())).toEqual([200, 200])
    expect(await from('192.0.2.1')).toEqual([401, 429])
    expect(await from('192.0.2.9, 192.0.2.1')).toEqual([429, 429])
    expect(await from('192.0.2.1', bearer())).toEqual([429, 429])
    expect(await from('192.0.2.2')).toEqual([401, 429])
    await logged(server, /"address":"192\.0\.2\.2"/)
  })

  test('the defaults let 50 clients on one token make 1,500 requests at once', async () => {
    const server = await startServer()
    const all = await Promise.all(Array.from({length: 50}, () => statuses(server, 30, bearer())))
    expect(new Set(all.flat())).toEqual(new Set([200]))
  })

  test('the client waits as it is told, and then succeeds', async () => {
    const server = await start('--rate-limit 30')
    await eventually(async () => (await statuses(server, 5, bearer())).at(-1) === 429)
    expect((await clientAt(server.url).listProjects({})).items).toEqual([])
    await eventually(() => logOf(server).at(-1).status === 200)
  })

  test('the client outlasts more refusals than it has retries, but not an endless wait', async () => {
    const waits = [1, 1, 1, 1, 0, 3600]
    const client = clientAt(
      await listen((_request, response) => {
        const wait = waits.shift()
        const problems = [{code: 'RATE_LIMITED', message: 'Too many.'}]
        response.writeHead(wait ? 429 : 200, {'chainloop-api': 'v1', 'retry-after': wait})
        response.end(wait ? JSON.stringify({problems}) : 'content')
      }),
    )
    const chunks = []
    for await (const chunk of await client.downloadArtifact({digest: 'd'})) chunks.push(chunk)
    expect(chunks.join('')).toBe('content')
    await expect(client.listProjects({})).rejects.toThrow('Too many.')
    expect(waits).toEqual([])
  })

  test('a bucket refills evenly, never beyond a minute, and can be off', () => {
    let now = 0
    const buckets = new Buckets(2, () => now)
    const take = (count) => Array.from({length: count}, () => buckets.take('a') ?? 'ok')
    expect(take(3)).toEqual(['ok', 'ok', 30])
    now = 45_000
    expect(take(2)).toEqual(['ok', 15])
    now = 1e9
    expect(take(3)).toEqual(['ok', 'ok', 30])
    expect(new Buckets(Infinity).take('a')).toBeUndefined()
  })

  test('memory is bounded, and what is in use stays', () => {
    const map = new BoundedMap(2)
    for (const key of ['a', 'b', 'a', 'c']) map.set(key, 1)
    expect([...map.keys()]).toEqual(['a', 'c'])
  })

  test.each([
    ['192.0.2.1', '192.0.2.1'],
    ['2001:DB8:0:7:a::1', '2001:db8:0:7::/64'],
    ['2001:db8::7:0:0:0:1', '2001:db8:0:7::/64'],
    ['::1', '0:0:0:0::/64'],
  ])('%s counts as %s', (address, network) => expect(networkOf(address)).toBe(network))
})

test.each([
  '--rate-limit 0',
  '--max-body-size 1GiB',
  '--max-artifact-size lots',
  '--client-timeout 30',
  '--shutdown-timeout off',
  '--trust-proxy true',
  '--trust-proxy 10.0.0.0/33',
])('serve refuses %s', async (flag) => {
  const {code, stderr} = await sandbox().run(`serve --port 0 ${flag}`)
  expect([code, stderr]).toEqual([
    1,
    expect.stringContaining(`${flag.replace(' ', ' cannot be "')}"`),
  ])
})

test('a duration is the sum of its terms, and anything else is none', () => {
  const sums = fc.property(fc.nat(99), fc.nat(99), fc.nat(999), (days, minutes, ms) => {
    expect(parseMilliseconds(`${days}d${minutes}m${ms}ms`)).toBe(days * 864e5 + minutes * 6e4 + ms)
  })
  fc.assert(sums, {seed: 1})
  for (const text of ['', '5', 's', '-1s', '1 s', '1w', '1s2'])
    expect(parseMilliseconds(text)).toBeUndefined()
})
