// What every ControlPlane implementation must do alike. Each answer is also held against the
// OpenAPI document.
import {randomUUID} from 'node:crypto'
import {Readable} from 'node:stream'
import Ajv from 'ajv'
import {buildStatement} from '../../src/attestation/statement.ts'
import {allPages} from '../../src/control-plane/answers.ts'
import {openEmbedded} from '../../src/control-plane/embedded.ts'
import {OPERATION_NAMES} from '../../src/control-plane/routes.ts'
import {API} from '../../src/server/api/operations.ts'
import {openApiDocument} from '../../src/server/api/openapi.ts'
import {signStatement} from '../../src/signing/bundle.ts'
import {generateSigningKey, provePossession, publicKeyPem} from '../../src/signing/keys.ts'
import {digestOf} from '../../src/support/digest.ts'
import {describeWithPostgres, newDatabase} from '../support/postgres.js'
import {contract, framework, policy, product, requirement} from '../support/resources.js'
import {onCleanUp, sandbox} from '../support/sandbox.js'
import {ADMIN_TOKEN, startServer} from '../support/server.js'
import {connectAs, createToken} from '../support/tokens.js'

/** Each gives two control planes on one store, for two organizations. */
const IMPLEMENTATIONS = {
  async embedded() {
    const database = sandbox().path('store.db')
    return [await openEmbedded(database, 'ours'), await openEmbedded(database, 'theirs')]
  },
  http: () => overHttp({}),
  postgres: async () => overHttp({CHAINLOOP_DATABASE: await newDatabase()}),
}

async function overHttp(env) {
  const {url} = await startServer({box: sandbox(env), args: ['--org', 'ours']})
  const ours = connectAs(url, ADMIN_TOKEN)
  await ours.createOrganization({id: randomUUID(), name: 'theirs'})
  const {secret: token} = await createToken(connectAs(url, ADMIN_TOKEN, 'theirs'), {role: 'admin'})
  return [ours, connectAs(url, token)]
}

function checkingAnswers(controlPlane, exercised) {
  const ajv = new Ajv({strict: false})
  const {components} = openApiDocument()
  const checked = OPERATION_NAMES.map((name) => {
    const validate = ajv.compile({...API[name].response, components})
    const call = async (request) => {
      const answer = JSON.parse(JSON.stringify(await controlPlane[name](request)))
      expect(validate(answer) ? [] : validate.errors).toEqual([])
      exercised.add(name)
      return answer
    }
    return [name, call]
  })
  return {...controlPlane, ...Object.fromEntries(checked)}
}

const batch = (...documents) => ({
  resources: documents.map((document) => ({document, packed: true})),
})
const codeOf = (answer) =>
  answer.then(
    () => 'accepted',
    (error) => error.code,
  )

describe('embedded', () => contractOf('embedded'))
describe('http', () => contractOf('http'))
describeWithPostgres('postgres', () => contractOf('postgres'))

function contractOf(implementation) {
  const exercised = new Set()
  let ours
  let theirs

  beforeAll(async () => {
    const planes = await IMPLEMENTATIONS[implementation]()
    for (const plane of planes) onCleanUp(() => plane.close())
    ours = checkingAnswers(planes[0], exercised)
    theirs = planes[1]
    const spec = {
      materials: [{name: 'note', type: 'STRING'}],
      policies: {materials: [{ref: 'gate', gate: true}]},
    }
    await ours.apply(batch(policy('gate'), contract('release', spec)))
  })

  /** A run, and the means to store a statement for it after `tamper` has changed that. */
  async function openRun() {
    const id = randomUUID()
    const started = await ours.startRun({
      id,
      project: 'shop',
      workflow: 'build',
      contractName: 'release',
    })
    const key = generateSigningKey()
    const publicKey = publicKeyPem(key)
    const {certificate} = await ours.certifyKey({id, publicKey, proof: provePossession(key, id)})
    const annotations = {'chainloop.material.name': 'note', 'chainloop.material.type': 'STRING'}
    const note = {
      name: 'note',
      kind: 'STRING',
      descriptor: {digest: {sha256: 'ab'}, annotations},
      judgements: [],
    }
    const runner = {type: 'RUNNER_TYPE_UNSPECIFIED', variables: {}, environment: 'unknown'}

    function sign(tamper = () => {}, signer = {key, certificatePem: certificate}) {
      const state = {
        ...started,
        runner,
        env: {},
        annotations: {},
        materials: [note],
        judgements: [],
      }
      const statement = JSON.parse(JSON.stringify(buildStatement(state)))
      tamper(statement.predicate)
      return signStatement(Buffer.from(JSON.stringify(statement)), signer).toString('base64')
    }
    return {id, sign, signer: {key, certificatePem: certificate}}
  }

  test('a caller is told who it is', async () => {
    expect(await ours.getCaller({})).toMatchObject({organization: {name: 'ours'}, role: 'admin'})
  })

  test('organizations and tokens are made once, listed in pages and audited', async () => {
    const third = {id: randomUUID(), name: 'third'}
    expect(await ours.createOrganization(third)).toEqual(await ours.createOrganization(third))
    expect(await codeOf(ours.createOrganization({...third, id: randomUUID()}))).toBe('CONFLICT')
    expect(await codeOf(ours.createOrganization({...third, name: 'fourth'}))).toBe('CONFLICT')
    const organizations = await allPages((cursor) => ours.listOrganizations({cursor, limit: 1}))
    expect(organizations.map(({name}) => name)).toEqual(['ours', 'theirs', 'third'])

    const request = {id: randomUUID(), hash: 'a'.repeat(64), name: 'ci', role: 'attester'}
    const {id} = await ours.createToken(request)
    await ours.createToken(request)
    expect(await codeOf(ours.createToken({...request, role: 'admin'}))).toBe('CONFLICT')
    await createToken(ours, {name: 'reader', role: 'viewer'})
    expect(await codeOf(theirs.revokeToken({id}))).toBe('NOT_FOUND')
    expect(await ours.revokeToken({id})).toEqual(await ours.revokeToken({id}))
    const tokens = await allPages((cursor) => ours.listTokens({cursor, limit: 1}))
    expect(tokens.map(({name, status}) => `${name} ${status}`).sort()).toEqual([
      'ci revoked',
      'reader active',
    ])

    const about = {subject: 'token:ci', limit: 1}
    const entries = await allPages((cursor) => ours.listAuditEntries({...about, cursor}))
    expect(entries.map(({action}) => action)).toEqual(['token.revoke', 'token.create'])
    expect((await theirs.listAuditEntries(about)).items).toEqual([])
    expect((await theirs.listTokens({name: 'reader'})).items).toEqual([])
  })

  test('resources are applied, paged, read by revision and deleted', async () => {
    const names = ['a', 'b', 'c']
    await ours.apply(batch(...names.map((name) => contract(name))))
    const updated = await ours.apply({
      ...batch(contract('a', {envAllowList: ['X']})),
      withPrevious: true,
    })
    expect(updated.changes).toEqual([
      {kind: 'Contract', name: 'a', action: 'updated', revision: 2, previous: contract('a')},
    ])
    const listed = await allPages((cursor) =>
      ours.listResources({kind: 'Contract', limit: 1, cursor}),
    )
    expect(listed.map(({name}) => name)).toEqual([...names, 'release'])
    expect((await ours.getResource({kind: 'Contract', name: 'a', revision: 1})).resource).toEqual(
      contract('a'),
    )

    await ours.deleteResources({resources: names.map((name) => ({kind: 'Contract', name}))})
    const {items: events} = await ours.getHistory({kind: 'Contract', name: 'a'})
    expect(events.map(({action}) => action)).toEqual(['created', 'updated', 'deleted'])
  })

  test.each([
    [
      'a file reference',
      contract('x', {policies: {materials: [{ref: 'file://policy.yaml'}]}}),
      'UNRESOLVED_LOCATION',
    ],
    [
      'a URL reference',
      contract('x', {policyGroups: [{ref: 'http://localhost/group.yaml'}]}),
      'UNRESOLVED_LOCATION',
    ],
    [
      'a script path',
      {...policy('x'), spec: {policies: [{path: 'x.rego'}]}},
      'UNRESOLVED_LOCATION',
    ],
    [
      'Rego that does not compile',
      policy('x', 'violations contains unsafe'),
      'REGO_UNSAFE_VAR_ERROR',
    ],
    ['an unknown key', contract('x', {gate: true}), 'UNKNOWN_KEY'],
    [
      'a source that was not sent',
      contract('x', {policyGroups: [{embedded: {source: digestOf('x')}}]}),
      'INVALID_SOURCE',
    ],
  ])(
    'a batch with %s is refused whole, whatever the client checked',
    async (_name, document, code) => {
      expect(await codeOf(ours.apply(batch(contract('innocent'), document)))).toBe(code)
      expect(await codeOf(ours.getResource({kind: 'Contract', name: 'innocent'}))).toBe('NOT_FOUND')
    },
  )

  test('a client that excuses a resource from the checks cannot have it stored', async () => {
    await ours.apply({
      ...batch(policy('x', 'violations contains unsafe')),
      broken: [{kind: 'Policy', name: 'x'}],
    })
    expect(await codeOf(ours.getResource({kind: 'Policy', name: 'x'}))).toBe('NOT_FOUND')
  })

  test('a request id is good for one request', async () => {
    const request = {project: 'shop', workflow: 'docs', only: 'create', requestId: 'one'}
    expect(await ours.saveWorkflow(request)).toEqual(await ours.saveWorkflow(request))
    expect(await codeOf(ours.saveWorkflow({...request, workflow: 'other'}))).toBe('CONFLICT')
    expect((await ours.listWorkflows({project: 'shop', workflow: 'docs'})).total).toBe(1)
  })

  test('an attestation is stored once, byte for byte', async () => {
    const {id, sign} = await openRun()
    const bundle = sign()
    const run = await ours.storeAttestation({id, bundle})
    expect(run).toMatchObject({
      state: 'success',
      attestationDigest: digestOf(Buffer.from(bundle, 'base64')),
    })
    expect(await ours.storeAttestation({id, bundle})).toEqual(run)
    expect(await codeOf(ours.storeAttestation({id, bundle: sign()}))).toBe('RUN_FINISHED')
    expect(await codeOf(ours.cancelRun({id, trigger: 'failure'}))).toBe('RUN_FINISHED')
    expect((await ours.getAttestation({digest: run.attestationDigest})).bundle).toBe(bundle)
    expect((await ours.discover({digest: run.attestationDigest})).result.references).toMatchObject([
      {kind: 'STRING'},
    ])
    expect(
      (await ours.listRuns({state: 'success', outcomes: ['NOT_APPLICABLE', 'PASSED']})).items,
    ).toEqual([run])
    expect((await ours.getTrustRoot({})).chain).toMatch(/^-----BEGIN CERTIFICATE/)
  })

  test.each([
    ['lacks a material', (predicate) => (predicate.materials = []), 'not been crafted yet: note'],
    [
      'has one of another kind',
      ({materials}) => (materials[0].annotations['chainloop.material.type'] = 'SARIF'),
      'is a SARIF',
    ],
    [
      'claims a file',
      ({materials}) => (materials[0].annotations['chainloop.material.cas'] = true),
      'not stored',
    ],
    ['names another revision', ({metadata}) => (metadata.contractVersion = '9'), 'contractVersion'],
    [
      'leaves a policy out',
      (predicate) => delete predicate.policiesNotRun,
      'does not account for policy/gate',
    ],
    ['drops a gate', ({policiesNotRun}) => delete policiesNotRun[0].gate, 'as a gate'],
    [
      'is misshapen',
      (predicate) => (predicate.policyEvaluations = {note: [null]}),
      'is not a chainloop.dev',
    ],
  ])('a statement that %s is refused, and the run stays open', async (_name, tamper, message) => {
    const {id, sign} = await openRun()
    await expect(ours.storeAttestation({id, bundle: sign(tamper)})).rejects.toThrow(message)
    expect((await ours.getRun({id})).state).toBe('initialized')
  })

  test('a signature must be by a key certified for the run, or by the key that is sent', async () => {
    const {id, sign, signer} = await openRun()
    const stranger = generateSigningKey()
    const refused = [
      {bundle: sign(undefined, (await openRun()).signer)},
      {bundle: sign(undefined, {...signer, key: stranger})},
      {bundle: sign(undefined, {key: stranger})},
      {bundle: sign(undefined, {key: stranger}), publicKey: publicKeyPem(signer.key)},
    ]
    for (const request of refused)
      await expect(ours.storeAttestation({id, ...request})).rejects.toThrow(
        /another run|signature|key/,
      )
    const proof = provePossession(stranger, id)
    expect(await codeOf(ours.certifyKey({id, publicKey: publicKeyPem(signer.key), proof}))).toBe(
      'INVALID_REQUEST',
    )
    await ours.storeAttestation({
      id,
      bundle: sign(undefined, {key: stranger}),
      publicKey: publicKeyPem(stranger),
    })
  })

  test('run state is replaced only from the state that is there', async () => {
    const {id} = await openRun()
    const {digest} = await ours.saveRunState({id, content: 'one'})
    await ours.saveRunState({id, content: 'two', baseDigest: digest})
    expect(await codeOf(ours.saveRunState({id, content: 'three', baseDigest: digest}))).toBe(
      'STALE_STATE',
    )
    expect((await ours.getRunState({id})).content).toBe('two')
    await ours.cancelRun({id, trigger: 'failure', reason: "'; drop table runs; --"})
    await ours.deleteRunState({id})
    expect(await codeOf(ours.getRunState({id}))).toBe('NOT_FOUND')
    expect((await ours.getRun({id})).reason).toBe("'; drop table runs; --")
  })

  test.each(['', 'some bytes'])(
    'an artifact of %j is kept only under its true digest',
    async (text) => {
      const artifact = {digest: digestOf(text), size: text.length, fileName: 'a "name"\r\n.bin'}
      const open = () => Readable.from([Buffer.from(text)])
      expect(
        await codeOf(ours.uploadArtifact({...artifact, digest: digestOf('other')}, open)),
      ).toBe('DIGEST_MISMATCH')
      expect(await codeOf(ours.getArtifact({digest: digestOf('other')}))).toBe('NOT_FOUND')
      await ours.uploadArtifact(artifact, open)
      expect(await ours.getArtifact({digest: artifact.digest})).toEqual(artifact)
      const chunks = await Readable.from(
        await ours.downloadArtifact({digest: artifact.digest}),
      ).toArray()
      expect(Buffer.concat(chunks).toString()).toBe(text)
    },
  )

  test('compliance is judged from attestations and proofs', async () => {
    const needs = {policies: [{ref: 'gate'}], manual_proofs: [{name: 'review'}]}
    const version = {name: '1', projects: [{name: 'shop'}], frameworks: [{ref: 'rules'}]}
    await ours.apply(
      batch(
        requirement('checked', needs),
        framework('rules', {requirements: [{ref: 'checked'}]}),
        product('suite', {versions: [version]}),
      ),
    )
    const {id, sign} = await openRun()
    const {version: attested} = await ours.storeAttestation({id, bundle: sign()})
    const file = {digest: digestOf('minutes'), size: 7, fileName: 'minutes.txt'}
    await ours.uploadArtifact(file, () => Readable.from([Buffer.from('minutes')]))
    const {size, ...uploaded} = file
    const request = {id, project: 'shop', requirement: 'checked', name: 'review', ...uploaded}
    const proof = await ours.submitProof(request)
    expect(await ours.submitProof(request)).toEqual(proof)
    expect((await ours.listProofs({project: 'shop'})).items).toEqual([proof])

    expect(await ours.getCompliance({product: 'suite'})).toMatchObject({score: 0, total: 1})
    const asked = {project: 'shop', version: attested.name, requirements: ['checked']}
    expect((await ours.checkRequirements(asked)).requirements).toMatchObject([{status: 'PARTIAL'}])
    const {projects} = await ours.getCoverage({requirement: 'checked', product: 'suite'})
    expect(projects).toMatchObject([{project: 'shop', coverage: 'full', assigned: true}])
    expect((await ours.listProjects({})).items.map(({name}) => name)).toContain('shop')
    const subjects = [{product: 'suite'}, {project: 'none'}]
    expect((await ours.getScores({subjects})).scores).toMatchObject([
      {scorecard: {score: 0, total: 1, counts: {PARTIAL: 1}, unmet: [{projects: ['shop']}]}},
      {problem: {code: 'NOT_FOUND'}},
    ])
    expect((await theirs.getScores({subjects})).scores[0].problem.code).toBe('NOT_FOUND')
    const versions = await allPages((cursor) =>
      ours.listVersions({project: 'shop', limit: 1, cursor}),
    )
    expect(versions).toEqual((await ours.listVersions({project: 'shop'})).items)
    expect(versions).toContainEqual(expect.objectContaining({name: attested.name, latest: true}))
    expect((await theirs.listVersions({project: 'shop'})).items).toEqual([])
    const rebuilds = [{project: 'shop', workflow: 'none', version: attested.name, results: []}]
    expect((await ours.previewCompliance({rebuilds})).requirements).toContainEqual(
      expect.objectContaining({product: 'suite', requirement: 'checked', status: 'PARTIAL'}),
    )
    expect((await theirs.previewCompliance({rebuilds})).requirements).toEqual([])
    await ours.updateOrganization({previewFrameworks: true})
    expect((await ours.getOrganization({})).settings.previewFrameworks).toBe(true)

    expect((await theirs.getOrganization({})).settings.previewFrameworks).toBe(false)
    expect((await theirs.listProofs({})).items).toEqual([])
    expect((await theirs.listProjects({})).items).toEqual([])
    expect(await codeOf(theirs.getCompliance({project: 'shop'}))).toBe('NOT_FOUND')
    expect(await codeOf(theirs.getCompliance({product: 'suite'}))).toBe('NOT_FOUND')
    expect(await codeOf(theirs.getCoverage({requirement: 'checked'}))).toBe('NOT_FOUND')
    expect((await theirs.checkRequirements(asked)).requirements[0].status).toBe('NOT_AVAILABLE')
  })

  test('AI coding sessions are indexed from signed materials, for their own repository', async () => {
    const repository = {rootCommit: 'c0ffee', remote: 'example.com/shop'}
    const versionOf = (path, session) => ({
      commit: 'abc',
      path,
      change: 'def',
      time: 1,
      prints: ['a ', 'b ', '} '],
      marks: [{start: 2, end: 3, origin: 'ai', session}],
    })
    async function store(versions) {
      const text = JSON.stringify({
        agent: {name: 'codex'},
        session: {id: 'one', started_at: '2026-01-01T00:00:00Z'},
        git_context: {repository: 'git@example.com:Shop.git', root_commit: 'c0ffee'},
        code_changes: {
          files: [{path: 'a.js', versions}],
          edits: [{id: 'call', path: 'a.js', status: 'rejected', source: 'proxy'}],
        },
      })
      const file = {digest: digestOf(text), size: text.length, fileName: 'session.json'}
      await ours.uploadArtifact(file, () => Readable.from([Buffer.from(text)]))
      const annotations = {
        'chainloop.material.name': 'session',
        'chainloop.material.type': 'CHAINLOOP_AI_CODING_SESSION',
        'chainloop.material.cas': true,
      }
      const material = {name: file.fileName, digest: {sha256: file.digest.slice(7)}, annotations}
      const {id, sign} = await openRun()
      return ours.storeAttestation({id, bundle: sign(({materials}) => materials.push(material))})
    }
    const paths = async (plane, query) =>
      (await allPages((cursor) => plane.findFileVersions({...query, cursor, limit: 1}))).map(
        ({path}) => path,
      )

    await expect(store([versionOf('a.js', 'another')])).rejects.toThrow('attributes lines')
    const {attestationDigest} = await store([versionOf('a.js', 'one'), versionOf('b.js', 'one')])
    expect((await ours.listSessions({remote: repository.remote})).items).toMatchObject([
      {id: 'one', agent: 'codex', evidence: {attestationDigest}},
    ])
    expect(await paths(ours, {rootCommit: 'c0ffee', path: 'b.js'})).toEqual(['b.js'])
    expect(await paths(ours, {...repository, keys: ['b ']})).toEqual(['a.js', 'b.js'])
    expect(await paths(ours, {...repository, keys: ['a ', '} ']})).toEqual([])
    expect(await paths(ours, {rootCommit: 'other', path: 'a.js'})).toEqual([])
    expect(await paths(theirs, {...repository, path: 'a.js', keys: ['b ']})).toEqual([])
    expect((await ours.listSessions({rootCommit: 'other'})).items).toEqual([])
    expect((await theirs.listSessions({})).items).toEqual([])

    const period = {days: 7, until: '2026-01-02'}
    expect((await ours.getSessionStats(period)).current.sessions).toBe(1)
    expect((await ours.searchSessions(period)).items).toMatchObject([{id: 'one'}])
    expect((await ours.getSession({session: 'one'})).pushes).toMatchObject([{attestationDigest}])
    expect((await ours.searchEdits({})).items).toMatchObject([{session: 'one', status: 'rejected'}])
    expect(await theirs.getSessionStats(period)).toMatchObject({current: {sessions: 0}, models: []})
    expect((await theirs.searchSessions({})).items).toEqual([])
    expect(await codeOf(theirs.getSession({session: 'one'}))).toBe('NOT_FOUND')
    expect((await theirs.searchEdits({session: 'one'})).items).toEqual([])
  })

  test('another organization sees none of it', async () => {
    const {id, sign} = await openRun()
    await ours.saveRunState({id, content: 'state'})
    const {attestationDigest: digest} = await ours.storeAttestation({id, bundle: sign()})
    const file = {digest: digestOf('x'), size: 1, fileName: 'x'}
    await ours.uploadArtifact(file, () => Readable.from([Buffer.from('x')]))

    const reads = [
      () => theirs.getResource({kind: 'Contract', name: 'release'}),
      () => theirs.getHistory({kind: 'Contract', name: 'release'}),
      () => theirs.getRun({id}),
      () => theirs.getRunState({id}),
      () => theirs.getAttestation({digest}),
      () => theirs.discover({digest}),
      () => theirs.downloadArtifact({digest}),
      () => theirs.downloadArtifact({digest: file.digest}),
    ]
    for (const read of reads) expect(await codeOf(read())).toBe('NOT_FOUND')
    expect((await theirs.listRuns({})).items).toEqual([])
    expect((await theirs.listWorkflows({})).items).toEqual([])
    expect((await theirs.listResources({kind: 'Policy'})).items).toEqual([])
  })

  test('the tests above have used every operation', () => {
    expect(OPERATION_NAMES.filter((name) => !exercised.has(name))).toEqual([])
  })
}
