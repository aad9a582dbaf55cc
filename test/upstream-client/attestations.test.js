import {generateKeyPairSync} from 'node:crypto'
import {buffer} from 'node:stream/consumers'
import {readAuthorities} from '../../src/signing/authority-pem.ts'
import {createAuthority, issueCertificate} from '../../src/signing/authority.ts'
import {readBundle} from '../../src/signing/bundle.ts'
import {digestOf} from '../../src/support/digest.ts'
import {x509} from '../signing/support.js'
import {timestampOf, timestampAuthority} from '../signing/timestamp-support.js'
import {contract, NEEDS_OK, policy, yaml} from '../support/resources.js'
import {INIT, statementOf} from '../support/runs.js'
import {sandbox} from '../support/sandbox.js'
import {listen} from '../support/server.js'
import {losingReply, refuse, startFakeControlPlane, startGrpc} from './fake-server.js'
import {clientOf, failure, failureOf} from './support.js'

const STORE = 'AttestationService/Store'
const VIEW = 'WorkflowRunService/View'
const ADD = 'attestation add --name report --value'
const PUSH = 'attestation push --key key.pem'
const START = {id: 'ours', project: 'shop', workflow: 'build'}
const BLOCKING = {4: true}

const release = contract('release', {
  materials: [{name: 'report', type: 'EVIDENCE', optional: true}],
  policies: {materials: [{ref: 'file://p.yaml'}]},
})
const {privateKey} = generateKeyPairSync('ec', {namedCurve: 'P-256'})

async function setUp(options) {
  const server = await startFakeControlPlane({contracts: {release: yaml(release)}, ...options})
  const box = sandbox(server.env)
  box.write({
    'p.yaml': yaml(policy('needs-ok', NEEDS_OK)),
    'bad.json': {ok: false},
    'key.pem': privateKey.export({type: 'pkcs8', format: 'pem'}),
  })
  const onlyRun = () => [...server.runs.values()][0]
  return {server, box, onlyRun, client: await clientOf(server, {cwd: box.dir})}
}

test("with inline storage, files join the statement, and the organization's blocking holds", async () => {
  const {server, box, onlyRun} = await setUp({settings: BLOCKING})
  box.write({'large.json': {ok: true, padding: 'x'.repeat(1000)}})
  await box.ok(`${INIT} --version v1 --release --no-mark-latest`)
  expect(server.callsTo('Init')[0].request).toEqual({
    1: 1,
    3: 0,
    4: 'build',
    5: 'shop',
    6: 'v1',
    9: 0,
  })
  expect((await box.run(`${ADD} large.json`)).stderr).toContain('inside the attestation')
  await box.ok(`${ADD} bad.json`)
  expect((await box.run(PUSH)).code).toBe(4)

  expect(server.callsTo('Store')[0].request[3]).toBe(0)
  expect(statementOf(onlyRun().bundle).predicate).toMatchObject({
    metadata: {workflowRunID: onlyRun().id, organization: 'acme'},
    materials: [
      {content: btoa('{"ok":false}'), annotations: {'chainloop.material.cas.inline': true}},
    ],
    auth: {id: 'token-1', type: 'AUTH_TYPE_API_TOKEN'},
    casBackend: {casBackendID: 'backend-1', casBackendName: 'files'},
    policyCheckBlockingStrategy: 'ENFORCED',
  })
})

test('with a CAS, a keyless push is certified, timestamped and verified', async () => {
  const clock = await timestampAuthority()
  let isClockUp = false
  const clockUrl = await listen(async (request, response) => {
    const hash = (await buffer(request)).subarray(-35, -3)
    const time = new Date().toISOString().replace(/[-:T]|\.\d+/g, '')
    if (isClockUp) response.end(timestampOf(hash, time, clock))
    else response.writeHead(500).end()
  })
  const {server, box, onlyRun} = await setUp({
    hasCas: true,
    settings: {5: {1: clockUrl, 2: 'ejbca'}},
  })
  const [authority] = readAuthorities(await createAuthority(), 'the test')
  Object.assign(server.handlers, {
    'SigningService/GetTrustedRoot': () => ({
      1: {1: 'a', 2: {1: authority.certificate.toString()}},
      2: {1: 'b', 2: {1: clock.pem}},
    }),
    'SigningService/GenerateSigningCert': async ({1: pem}) => {
      const request = new x509.Pkcs10CertificateRequest(pem)
      if (!(await request.verify())) return refuse('invalid')()
      const subject = {
        publicKeyPem: request.publicKey.toString('pem'),
        organization: 'acme',
        runId: 'r',
        now: new Date(),
      }
      return {1: {1: await issueCertificate(authority, subject)}}
    },
  })
  const cas = await startGrpc({'ByteStream/Write': () => ({})})
  expect((await box.ok(`${INIT} --version v1 --release`)).stderr).toContain('--artifact-cas')
  await box.ok(`${ADD} bad.json --artifact-cas ${cas.address}`)
  expect(cas.calls[0].request[10]).toBe('{"ok":false}')

  expect((await box.run('attestation push')).stderr).toContain('Cannot get a timestamp')
  isClockUp = true
  await box.ok('attestation push --bundle bundle.json')
  expect(server.callsTo('Store').map(({request}) => request[3])).toEqual([1])
  expect(readBundle(onlyRun().bundle, '').timestamps).toHaveLength(1)
  expect(statementOf(onlyRun().bundle).predicate).toMatchObject({
    materials: [{annotations: {'chainloop.material.cas': true}}],
    signingCA: 'ejbca',
    signingTSA: clockUrl,
  })
  expect((await box.ok('attestation verify --bundle bundle.json')).stderr).not.toContain('WRN')
})

test.each(['', ' --remote-state'])(
  'a push repeated after a lost reply stores nothing, and fails the same gate (%s)',
  async (flag) => {
    const {server, box} = await setUp({settings: BLOCKING})
    const which = `--attestation-id ${(await box.json(INIT + flag)).attestationID}`
    await box.ok(`${ADD} bad.json ${which}`)
    const usual = {...server.handlers}
    server.handlers[STORE] = losingReply((request) => {
      server.handlers[VIEW] = refuse('internal')
      return usual[STORE](request)
    })
    expect((await box.run(`${PUSH} ${which}`)).code).toBe(1)
    Object.assign(server.handlers, usual)
    const {code, stderr} = await box.run(`${PUSH} ${which}`)
    expect([code, stderr]).toEqual([4, expect.stringContaining('stored this attestation already')])
    expect(server.callsTo('Store')).toHaveLength(1)
  },
)

describe('storing', () => {
  const bundle = btoa('{}')

  test.each([
    ['whose reply is lost is found, not repeated', (usual) => losingReply(usual), 1],
    ['that never arrived is repeated', () => refuse('unavailable'), 2],
  ])('a request %s', async (_name, firstTime, requests) => {
    const {server, client} = await setUp()
    const {id} = (await client.startRun(START)).run
    const usual = server.handlers[STORE]
    const fates = [firstTime(usual), usual]
    server.handlers[STORE] = (...call) => fates.shift()(...call)
    expect(await client.storeAttestation({id, bundle})).toMatchObject({
      attestationDigest: digestOf('{}'),
    })
    expect(server.callsTo('Store')).toHaveLength(requests)
  })

  test('an ended run is neither overwritten, cancelled nor revived, though the server would', async () => {
    const {server, client} = await setUp()
    const [pushed, cancelled] = [
      (await client.startRun(START)).run.id,
      (await client.startRun(START)).run.id,
    ]
    await client.storeAttestation({id: pushed, bundle})
    await client.cancelRun({id: cancelled, trigger: 'cancellation', reason: 'why'})
    for (const attempt of [
      () => client.storeAttestation({id: pushed, bundle: btoa('[]')}),
      () => client.cancelRun({id: pushed, trigger: 'failure'}),
      () => client.storeAttestation({id: cancelled, bundle}),
    ])
      expect((await failureOf(attempt())).code).toBe('RUN_FINISHED')
    expect(server.callsTo('Store')).toHaveLength(1)
    expect(server.callsTo('Cancel').map(({request}) => request)).toEqual([
      {1: cancelled, 2: 2, 3: 'why'},
    ])
  })
})

describe('opening a run', () => {
  const fileOf = (document) => ({contractFile: {resources: [{document}]}})

  test('is not repeated after a lost reply', async () => {
    const {server, client} = await setUp()
    server.handlers['AttestationService/Init'] = losingReply(
      server.handlers['AttestationService/Init'],
    )
    expect(await failureOf(client.startRun(START))).toEqual(
      failure('UNREACHABLE', /may have been opened/),
    )
    expect(server.runs.size).toBe(1)
  })

  test("takes the organization's settings", async () => {
    const {client} = await setUp({settings: {6: ['a.example', 'b.example'], 8: true, 9: true}})
    expect(await client.startRun(START)).toMatchObject({
      caller: {
        organization: {
          settings: {blockOnPolicyViolation: false, allowedHosts: ['a.example', 'b.example']},
        },
      },
      terms: {collectsAgentConfig: true, skipsRunnerVariables: true},
    })
  })

  test('as a dry run only reads, and says what it cannot know', async () => {
    const {server, client} = await setUp()
    const {warnings} = await client.startRun({
      ...START,
      workflow: 'new',
      ...fileOf(contract('new')),
      dryRun: true,
    })
    expect(warnings).toMatchObject([{code: 'SETTINGS_UNKNOWN'}])
    expect(server.calls.map(({name}) => name.split('/')[1])).toEqual(['GetContract', 'Describe'])
  })

  test.each([
    ['another contract', {contractName: 'other'}, 'CONFLICT'],
    ['a file that would rewrite the contract', fileOf(contract('release')), 'CONFLICT'],
    ['a revision that does not exist', {contractRevision: 7}, 'NOT_FOUND'],
    [
      'a new workflow whose contract does not exist',
      {workflow: 'new', contractName: 'none'},
      'NOT_FOUND',
    ],
  ])('with %s writes nothing', async (_name, request, code) => {
    const {server, client} = await setUp()
    expect((await failureOf(client.startRun({...START, ...request}))).code).toBe(code)
    expect([...server.callsTo('FindOrCreateWorkflow'), ...server.callsTo('Init')]).toEqual([])
  })

  test('with a stored contract that cannot be read in full fails', async () => {
    const faulty = contract('release', {materials: [{name: 'a', type: 'FUTURE_KIND'}]})
    const {client} = await setUp({contracts: {release: yaml(faulty)}})
    expect((await failureOf(client.startRun(START))).text).toContain('FUTURE_KIND')
  })

  test("fails if a new workflow turns out to have another's contract", async () => {
    const {server, client} = await setUp()
    const GET = 'AttestationService/GetContract'
    const usual = server.handlers[GET]
    server.handlers[GET] = refuse('notFound')
    server.handlers['AttestationService/FindOrCreateWorkflow'] = () => {
      server.handlers[GET] = usual
      return {1: {}}
    }
    expect(await failureOf(client.startRun(START))).toEqual(failure('CONFLICT', /changed while/))
    expect(server.callsTo('FindOrCreateWorkflow')[0].request).toEqual({4: 'build', 5: 'shop'})
    expect(server.runs.size).toBe(0)
  })
})

test('results that a statement only refers to are taken from the server', async () => {
  const {server, client} = await setUp()
  const payload = btoa(JSON.stringify({predicate: {policyEvaluationsRef: {}}}))
  const bundle = JSON.stringify({dsseEnvelope: {payload}})
  const violations = [
    {1: 'p', 2: 'bad'},
    {1: 'p', 2: 'excused', 3: true},
  ]
  const results = {1: 'report', 2: {1: {1: 'p', 2: 'report', 9: violations, 16: true}}}
  server.handlers[VIEW] = () => ({1: {1: server.runOf({id: 'r'}), 2: {8: results, 10: bundle}}})
  expect((await client.getAttestation({digest: digestOf(bundle)})).evaluations).toMatchObject([
    {
      name: 'p',
      materialName: 'report',
      gate: true,
      violations: [{message: 'bad'}],
      suppressedViolations: [{message: 'excused'}],
    },
  ])
})

test('a workflow is saved with its contract by name, and never rewrites one', async () => {
  const {server, client} = await setUp()
  const saved = () => ({1: {2: 'new'}})
  Object.assign(server.handlers, {'WorkflowService/Create': saved, 'WorkflowService/Update': saved})
  const request = {project: 'shop', workflow: 'new', team: 'a'}
  const from = (document) => ({...request, only: 'create', contractFile: {resources: [{document}]}})
  await client.saveWorkflow(from(release))
  await client.saveWorkflow({...request, only: 'update', contractName: 'release'})
  expect((await failureOf(client.saveWorkflow(from(contract('release'))))).code).toBe('CONFLICT')
  expect(
    [...server.callsTo('Create'), ...server.callsTo('Update')].map((call) => call.request),
  ).toEqual([
    {1: 'new', 2: 'shop', 3: 'release', 5: 'a'},
    {1: 'new', 3: 'shop', 4: 'a', 7: 'release'},
  ])
})

test('a server without a CA asks for a key', async () => {
  const {client} = await setUp()
  expect(await failureOf(client.certifyOwnKey(privateKey))).toEqual(
    failure('NOT_SUPPORTED', /--key/),
  )
})
