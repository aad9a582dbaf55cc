import {randomBytes, randomUUID} from 'node:crypto'
import {writeFileSync} from 'node:fs'
import {join} from 'node:path'
import {buffer} from 'node:stream/consumers'
import {mayGoOn} from '../../src/registry/http.ts'
import {openStorage, plainRuleOf} from '../../src/server/storage.ts'
import {digestOf} from '../../src/support/digest.ts'
import {silentReporter} from '../../src/support/reporter.ts'
import {describeWithRegistry, LOGIN, serve, startRegistries} from '../support/registry.js'
import {sandbox} from '../support/sandbox.js'
import {startServer} from '../support/server.js'
import {embedded, failureOf, sessionMaterial, signedRun, streamOf} from './support.js'

const [OURS, THEIRS] = [randomUUID(), randomUUID()]
const CREDENTIALS = {
  CHAINLOOP_ARTIFACTS_USERNAME: LOGIN.username,
  CHAINLOOP_ARTIFACTS_PASSWORD: LOGIN.password,
}

async function open(artifacts, env = {}) {
  return (await openStorage({artifacts, env, reporter: silentReporter}, {required: false}))
    .artifacts
}

async function put(store, bytes = randomBytes(100)) {
  expect(await store.put(OURS, digestOf(bytes), streamOf(bytes))).toBe(bytes.length)
  return digestOf(bytes)
}

/** `setUp` gives a store, and the path at which it keeps a digest's bytes. */
function behavesAsAStore(setUp) {
  let store
  let pathOf
  beforeAll(async () => ({store, pathOf} = await setUp()))

  test.each([0, 1, 3_000_000])('keeps %d bytes, for their organization alone', async (size) => {
    const digest = await put(store, randomBytes(size))
    expect(digestOf(await buffer(store.read(OURS, digest, size)))).toBe(digest)
    expect([await store.has(OURS, digest), await store.has(THEIRS, digest)]).toEqual([true, false])
    expect((await failureOf(buffer(store.read(THEIRS, digest)))).code).toBe('NOT_FOUND')
  })

  test("knowing another organization's digest does not get its file", async () => {
    const digest = await put(store)
    expect((await failureOf(store.put(THEIRS, digest, streamOf('a guess')))).code).toBe(
      'DIGEST_MISMATCH',
    )
    expect(await store.has(THEIRS, digest)).toBe(false)
  })

  test('an upload that breaks off stores nothing, and fails with its own error', async () => {
    const bytes = randomBytes(200_000)
    async function* broken() {
      yield* [bytes.subarray(0, 100_000), bytes.subarray(100_000)]
      throw new Error('The client went away.')
    }
    await expect(store.put(OURS, digestOf(bytes), broken())).rejects.toThrow(
      /^The client went away/,
    )
    expect(await store.has(OURS, digestOf(bytes))).toBe(false)
  })

  test.each([
    ['changed', (bytes) => randomBytes(bytes.length)],
    ['cut', (bytes) => bytes.subarray(0, -1)],
    ['emptied', () => ''],
    ['changed and longer', (bytes) => randomBytes(bytes.length * 2)],
  ])('a file that was %s fails before all of its length has been given', async (_how, damage) => {
    const bytes = randomBytes(2 * 1024 * 1024)
    const digest = await put(store, bytes)
    writeFileSync(pathOf(digest), damage(bytes))
    let given = 0
    const reading = async () => {
      for await (const chunk of store.read(OURS, digest, bytes.length)) given += chunk.length
    }
    expect((await failureOf(reading())).code).toBe('ARTIFACT_DAMAGED')
    expect(given).toBeLessThan(bytes.length)
  })
}

const pathIn = (root, organizationId, digest) =>
  join(root, organizationId, digest.slice(7, 9), digest.slice(7))

describe('a directory', () => {
  behavesAsAStore(async () => {
    const store = await open(sandbox().path('files'))
    return {store, pathOf: (digest) => pathIn(store.location, OURS, digest)}
  })

  test('a damaged session is not indexed, and is mended by storing it again', async () => {
    const path = sandbox().path('store.db')
    const plane = await embedded(path)
    const material = await sessionMaterial(plane)
    const digest = `sha256:${material.digest.sha256}`
    const {id} = await plane.getOrganization({})
    writeFileSync(pathIn(`${path}-artifacts`, id, digest), '{"session": {"id": "forged"}}')
    const request = await signedRun(plane, [material])
    expect((await failureOf(plane.storeAttestation(request))).code).toBe('ARTIFACT_DAMAGED')
    // So a client, which asks first, does not skip the upload.
    expect((await failureOf(plane.getArtifact({digest}))).code).toBe('NOT_FOUND')
    await sessionMaterial(plane)
    await plane.storeAttestation(request)
    expect((await plane.listSessions({})).items).toMatchObject([{id: 'one'}])
  })

  test('that cannot be made is refused at the start', async () => {
    const box = sandbox()
    box.write({file: ''})
    await expect(open(box.path('file/below'))).rejects.toThrow('Cannot write')
  })
})

describeWithRegistry('a real registry', () => {
  let registries
  beforeAll(async () => (registries = await startRegistries()))

  behavesAsAStore(async () => ({
    store: await open(`oci://${registries.open}/evidence/files`),
    pathOf: registries.pathOfBlob,
  }))

  test('its garbage collector leaves the files alone', async () => {
    const store = await open(`oci://${registries.open}/kept`)
    const digest = await put(store)
    registries.collectGarbage()
    expect(digestOf(await buffer(store.read(OURS, digest)))).toBe(digest)
  })

  describe.each(['basic', 'token'])('with %s authentication', (kind) => {
    const address = () => `oci://${registries[kind]}/private`

    test("takes credentials from the environment, or from Docker's configuration", async () => {
      const box = sandbox()
      const auth = btoa(`${LOGIN.username}:${LOGIN.password}`)
      box.write({'config.json': {auths: {[registries[kind]]: {auth}}}})
      const digest = await put(await open(address(), CREDENTIALS))
      const other = await open(address(), {DOCKER_CONFIG: box.dir})
      expect(digestOf(await buffer(other.read(OURS, digest)))).toBe(digest)
    })

    test('says at the start that credentials are missing or wrong, without showing them', async () => {
      await expect(open(address())).rejects.toThrow('it needs credentials')
      const env = {...CREDENTIALS, CHAINLOOP_ARTIFACTS_PASSWORD: 'mistaken'}
      const {message, problems} = await failureOf(open(address(), env))
      expect(message).toContain('credentials are wrong')
      expect(JSON.stringify(problems)).not.toContain('mistaken')
    })
  })
})

describe('a registry that keeps its blobs on another host', () => {
  const bytes = Buffer.from('a file')
  const sentElsewhere = []
  const registry = {token: 1, isDown: false}
  let store

  beforeAll(async () => {
    const elsewhere = await serve(async (request, response) => {
      sentElsewhere.push([request.method, request.headers.authorization])
      await buffer(request)
      const status = {PATCH: 202, PUT: 201}[request.method] ?? 200
      response.writeHead(status, {location: '/upload'}).end(bytes)
    })
    const host = await serve(({method, url, headers}, response) => {
      if (registry.isDown) return response.writeHead(501).end()
      if (url.startsWith('/token'))
        return response.end(JSON.stringify({token: `t${registry.token}`}))
      if (headers.authorization !== `Bearer t${registry.token}`) {
        return response
          .writeHead(401, {'www-authenticate': `Bearer realm="http://${host}/token"`})
          .end()
      }
      if (url.includes('/manifests/')) return response.writeHead(method === 'PUT' ? 201 : 200).end()
      response
        .writeHead(method === 'POST' ? 202 : 307, {location: `http://${elsewhere}/blob`})
        .end()
    })
    store = await open(`oci://${host}/files`, CREDENTIALS)
  })

  test('that host gets no credentials', async () => {
    expect(await buffer(store.read(OURS, await put(store, bytes)))).toEqual(bytes)
    expect(new Set(sentElsewhere.map(([method]) => method))).toEqual(
      new Set(['PATCH', 'PUT', 'HEAD', 'GET']),
    )
    expect(sentElsewhere.filter(([, authorization]) => authorization)).toEqual([])
  })

  test('an expired token is replaced', async () => {
    registry.token += 1
    expect(await store.has(OURS, digestOf(bytes))).toBe(true)
  })

  test('the readiness check follows the registry', async () => {
    registry.isDown = true
    expect((await failureOf(store.check())).code).toBe('STORE_UNAVAILABLE')
    registry.isDown = false
    await store.check()
  })
})

test('plain HTTP is for loopback, unless it is asked for', () => {
  const hosts = [
    '127.0.0.1:5000',
    'localhost',
    '[::1]:5000',
    '10.0.0.5:5000',
    'registry.local',
    'localhost.example',
  ]
  expect(hosts.filter(plainRuleOf('oci'))).toEqual(hosts.slice(0, 3))
  expect(hosts.filter(plainRuleOf('oci+http'))).toEqual(hosts)
})

test.each([
  ['http://127.0.0.1/a', 'http://127.0.0.1:9/b', true],
  ['http://127.0.0.1/a', 'http://blobs.example/b', false],
  ['https://127.0.0.1/a', 'http://127.0.0.1/b', false],
  ['https://registry.example/a', 'https://blobs.example/b', true],
])('from %s, whether a request may go on to %s is %s', (from, to, isAllowed) => {
  expect(mayGoOn(new URL(from), new URL(to), plainRuleOf('oci'))).toBe(isAllowed)
})

test.each([
  ['s3://bucket/files', 'does not support s3://'],
  ['127.0.0.1:5000/files', 'without its scheme'],
  ['localhost/files', 'without its scheme'],
  ['ci:hunter2@registry.example/team/files', 'without its scheme'],
  ['oci://127.0.0.1', 'must have the form'],
  ['oci://127.0.0.1/files:latest', 'must have the form'],
  ['oci://127.0.0.1/Files', 'must have the form'],
  ['oci://ci:hunter2@127.0.0.1/files', 'must have the form'],
])('--artifacts %s is refused', async (address, message) => {
  const failure = await failureOf(open(address))
  expect(failure.message).toContain(message)
  expect(failure.message).not.toContain('hunter2')
})

test('a server does not start on another place than its files are in, unless they are lost', async () => {
  const box = sandbox()
  box.write({'notes.txt': 'notes'})
  const start = (...args) => startServer({box, args: ['--database', 'db', '--artifacts', ...args]})
  const download = `artifact download --digest ${digestOf('notes')} --output copy.txt`
  const first = await start('./files.d/evidence')
  await box.ok('artifact upload -f notes.txt', {env: first.clientEnv})
  expect(first.output.stderr).toMatch(/Keeping files in \S+files\.d.evidence/)

  await expect(start('mistyped')).rejects.toThrow("mistyped does not hold this database's files")
  await box.ok(download, {env: (await start('files.d/evidence')).clientEnv})

  const {clientEnv: env} = await start('anew', '--allow-missing-artifacts')
  expect((await box.run(download, {env})).stderr).toContain('is missing from the artifact store')
  await box.ok('artifact upload -f notes.txt', {env})
  await box.ok(download, {env})
})
