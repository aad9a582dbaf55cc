// A laptop's organization goes to a company's server and comes back, by the built CLI.
import {randomBytes, randomUUID} from 'node:crypto'
import {readdirSync, readFileSync, statSync} from 'node:fs'
import {join} from 'node:path'
import {buffer} from 'node:stream/consumers'
import {connectOverHttp} from '../../src/client/http.ts'
import {KINDS} from '../../src/model/resources.ts'
import {digestOf} from '../../src/support/digest.ts'
import {generateToken, hashOfToken} from '../../src/support/token.ts'
import {describeWithPostgres, newDatabase} from '../support/postgres.js'
import {describeWithRegistry, LOGIN, startRegistries} from '../support/registry.js'
import {
  contract,
  framework,
  group,
  NEEDS_OK,
  policy,
  product,
  requirement,
} from '../support/resources.js'
import {INIT, withApplied} from '../support/runs.js'
import {sandbox} from '../support/sandbox.js'
import {ADMIN_TOKEN, listen, startProxy, startServer} from '../support/server.js'
import {embedded, failureOf, sessionMaterial, signedRun, streamOf, upload} from './support.js'

const RESOURCES = [
  policy('ok', NEEDS_OK),
  group('all', {policies: {materials: [{type: 'EVIDENCE', policies: [{ref: 'ok'}]}]}}),
  requirement('checked', {policies: [{ref: 'ok'}], manual_proofs: [{name: 'review'}]}),
  framework('rules', {requirements: [{ref: 'checked'}]}),
  product('suite', {
    versions: [{name: '1', projects: [{name: 'shop'}], frameworks: [{ref: 'rules'}]}],
  }),
  contract('release', {
    materials: [{name: 'report', type: 'EVIDENCE'}],
    policies: {materials: [{ref: 'ok'}]},
  }),
]

const planeOf = (box) => embedded(join(box.env.CHAINLOOP_HOME, 'chainloop.db'))

let laptop
let digests
let before

beforeAll(async () => {
  laptop = await withApplied(RESOURCES)
  await laptop.ok(`${INIT} --contract release`)
  await laptop.ok('attestation add --name report --value bad.json')
  await laptop.ok('attestation push --bundle bundle.json')

  const plane = await planeOf(laptop)
  const apply = (document) => plane.apply({resources: [{document, packed: true}]})
  await apply(contract('former'))
  await apply(contract('former', {envAllowList: ['X']}))
  await plane.deleteResources({resources: [{kind: 'Contract', name: 'former'}]})
  await plane.updateOrganization({allowedHosts: ['api.example.com']})
  const session = await sessionMaterial(plane)
  await plane.storeAttestation({...(await signedRun(plane, [session])), release: true})
  const open = await signedRun(plane)
  await plane.saveRunState({id: open.id, content: 'half done'})
  const {digest, fileName} = await upload(plane, randomBytes(3_000_000))
  await plane.submitProof({
    id: open.id,
    project: 'shop',
    requirement: 'checked',
    name: 'review',
    digest,
    fileName,
  })
  const empty = await upload(plane, '')
  digests = [
    digest,
    empty.digest,
    `sha256:${session.digest.sha256}`,
    digestOf(readFileSync(laptop.path('bad.json'))),
  ]
  before = await answersOf(plane, new Date().toISOString())
  await laptop.ok('export org.tar')
})

/** What the API says of the organization as it was at the time `at`. */
async function answersOf(plane, at) {
  const answers = {settings: (await plane.getOrganization({})).settings}
  async function ask(operation, request = {}) {
    const answer = await plane[operation](request).catch(({code}) => code)
    answers[`${operation} ${JSON.stringify(request)}`] = answer
    return answer
  }
  for (const kind of KINDS) await ask('listResources', {kind})
  for (const {kind, metadata} of [...RESOURCES, contract('former')]) {
    const id = {kind, name: metadata.name}
    for (const {revision} of (await ask('getHistory', id)).items)
      await ask('getResource', {...id, revision})
  }
  for (const {id, attestationDigest: digest} of (await ask('listRuns')).items) {
    await ask('getRun', {id})
    await ask('getRunState', {id})
    if (digest) await Promise.all([ask('getAttestation', {digest}), ask('discover', {digest})])
  }
  for (const digest of digests) {
    await Promise.all([ask('getArtifact', {digest}), ask('discover', {digest})])
    answers[digest] = digestOf(await buffer(await plane.downloadArtifact({digest})))
  }
  for (const list of ['listWorkflows', 'listProjects', 'listProofs', 'listSessions'])
    await ask(list)
  await ask('getCompliance', {product: 'suite', at})
  await ask('getCoverage', {requirement: 'checked'})
  await ask('findFileVersions', {rootCommit: 'c0ffee', keys: ['a ']})
  const {items} = await plane.listAuditEntries({until: at})
  return JSON.parse(JSON.stringify({...answers, at, audit: items}))
}

test('the answers that are compared are not empty', () => {
  const refused = Object.keys(before).filter((question) => /^[A-Z_]+$/.test(before[question]))
  expect(new Set(refused.map((question) => question.split(' ')[0]))).toEqual(
    new Set(['getRunState', 'discover']),
  )
  expect(Object.entries(before).filter(([, answer]) => answer.items?.length === 0)).toEqual([])
  expect(before.audit.length).toBeGreaterThan(10)
})

describeWithPostgres('to PostgreSQL', () =>
  describeWithRegistry('and a registry', () => {
    test('and back, everything is answered as before and still verifies', async () => {
      const {url, clientEnv} = await startServer({
        args: [
          '--database',
          await newDatabase(),
          '--artifacts',
          `oci://${(await startRegistries()).token}/evidence`,
        ],
        env: {
          CHAINLOOP_ADMIN_TOKEN: ADMIN_TOKEN,
          CHAINLOOP_ARTIFACTS_USERNAME: LOGIN.username,
          CHAINLOOP_ARTIFACTS_PASSWORD: LOGIN.password,
        },
      })
      const server = connectOverHttp({url, token: ADMIN_TOKEN, timeoutMs: 60_000})
      await laptop.ok('import org.tar', {env: clientEnv})
      expect(await answersOf(server, before.at)).toEqual(before)
      await laptop.ok('attestation verify --bundle bundle.json', {env: clientEnv})

      const secret = generateToken()
      await server.createToken({
        id: randomUUID(),
        name: 'ci',
        role: 'viewer',
        hash: hashOfToken(secret),
      })
      const home = sandbox()
      await home.ok('export back.tar', {env: clientEnv})
      const archive = readFileSync(home.path('back.tar'))
      for (const kept of ['PRIVATE KEY', secret, hashOfToken(secret)])
        expect(archive.includes(kept)).toBe(false)
      await home.ok('import -', {stdin: archive})
      expect(await answersOf(await planeOf(home), before.at)).toEqual(before)
      await home.ok(`attestation verify --bundle ${laptop.path('bundle.json')}`)
    })
  }),
)

describe('to a server', () => {
  let server
  let admin
  beforeAll(async () => {
    server = await startServer({args: ['--max-artifact-size', '3000000']})
    admin = connectOverHttp({url: server.url, token: ADMIN_TOKEN, timeoutMs: 60_000})
  })

  test('a bad archive is refused, whether a file or a pipe, and leaves nothing', async () => {
    const cut = readFileSync(laptop.path('org.tar')).subarray(0, -4000)
    laptop.write({'cut.tar': cut})
    const fromFile = await laptop.run('import cut.tar', {env: server.clientEnv})
    expect(readdirSync(server.box.env.CHAINLOOP_HOME, {recursive: true}).join()).not.toMatch(
      /[0-9a-f]{64}/,
    )
    const fromPipe = await laptop.run('import -', {env: server.clientEnv, stdin: cut})
    for (const result of [fromFile, fromPipe]) {
      expect(result).toMatchObject({code: 1, stderr: expect.stringContaining('cut short')})
    }
    expect((await admin.listRuns({})).items).toEqual([])
    expect((await failureOf(admin.getArtifact({digest: digests[0]}))).code).toBe('NOT_FOUND')
  })

  test('an import whose reply is lost is carried out once', async () => {
    const fates = ['lose reply']
    const proxy = await startProxy(
      server.url,
      (line) => (line.startsWith('PUT') && fates.pop()) || 'pass',
    )
    const env = {...server.clientEnv, CHAINLOOP_CONTROL_PLANE_API: proxy.url}
    expect(await laptop.json('import org.tar', {env})).toMatchObject({
      alreadyImported: true,
      rows: {runs: 3},
    })
    expect((await admin.listAuditEntries({action: 'organization.import'})).items).toHaveLength(1)
  })

  test('its runs can be verified, and its workflows go on', async () => {
    const {items} = await admin.listRuns({workflow: 'build', project: 'shop'})
    const described = await laptop.json(`workflow run describe --id ${items[0].id} --verify`, {
      env: server.clientEnv,
    })
    expect(described.verified).toBe(true)
    expect((await admin.storeAttestation(await signedRun(admin))).state).toBe('success')
  })

  test('another archive is refused from its first bytes', async () => {
    const another = await buffer(await (await planeOf(laptop)).exportOrganization({}))
    expect((await failureOf(admin.importOrganization({}, streamOf(another)))).code).toBe('CONFLICT')
  })
})

test('an archive is replaced only with --force', async () => {
  const box = sandbox()
  box.write({'org.tar': 'the only copy', 'made-by-mktemp': ''})
  expect(await box.run('export org.tar')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/exists already.*\n.*--force/),
  })
  expect(readFileSync(box.path('org.tar'), 'utf8')).toBe('the only copy')
  await box.ok('export org.tar --force')
  await box.ok('export made-by-mktemp')
  await sandbox().ok(['import', box.path('org.tar')])
})

test('the archive is private, and a failed export leaves the last good one', async () => {
  const good = readFileSync(laptop.path('org.tar'))
  expect(statSync(laptop.path('org.tar')).mode & 0o777).toBe(0o600)
  const url = await listen((_request, response) => response.end(good.subarray(0, 100_000)))
  const env = {CHAINLOOP_CONTROL_PLANE_API: url, CHAINLOOP_TOKEN: ADMIN_TOKEN}
  expect((await laptop.run('export org.tar --force', {env})).stderr).toContain('cut short')
  expect(readFileSync(laptop.path('org.tar')).equals(good)).toBe(true)
  expect(readdirSync(laptop.dir).filter((name) => name.endsWith('.tmp'))).toEqual([])
})
