// A CI token cannot weaken what it is judged by, or reach what is not its own.
import {describeOnEachEngine} from '../support/postgres.js'
import {contract} from '../support/resources.js'
import {createToken} from '../support/tokens.js'
import {
  attestSession,
  batch,
  busyOrganization,
  bytesOf,
  codeOf,
  contentsOf,
  emptyOrganization,
  fileOf,
  inProcess,
  newRun,
  openRun,
  openStore,
  REPOSITORY,
  storedMaterial,
  unique,
} from './world.js'

const STRICT = contract('strict', {materials: [{name: 'sbom', type: 'SBOM_CYCLONEDX_JSON'}]})
const ON_STRICT = {workflow: 'guarded', contractName: undefined}

describeOnEachEngine('an attester', (newDatabase) => {
  let store
  let connect
  let world
  let as

  beforeAll(async () => {
    store = await openStore(await newDatabase())
    connect = inProcess(store)
    world = await busyOrganization(connect)
    as = world.as
    await as.admin.apply(batch(contract('strict')))
    await as.admin.apply(batch(STRICT))
    await as.admin.startRun(newRun({...ON_STRICT, contractName: 'strict', version: {name: 'v1'}}))
  }, 120_000)

  test.each([
    ['swap a contract', {...ON_STRICT, contractName: 'release'}, 'a build cannot change that'],
    [
      'change a contract by a file',
      {...ON_STRICT, contractFile: batch(contract('strict'))},
      'a build cannot change a contract',
    ],
    [
      'create a contract from a file',
      {workflow: 'new', contractName: undefined, contractFile: batch(contract('lax'))},
      'needs the role editor or admin',
    ],
    ['use an old revision', {...ON_STRICT, contractRevision: 1}, 'needs the role editor or admin'],
    [
      'make an old version the latest',
      {version: {name: 'v0', markLatest: true}},
      'needs the role editor or admin',
    ],
  ])('cannot %s', async (_name, terms, message) => {
    const before = await contentsOf(store)
    for (const dryRun of [true, false]) {
      await expect(as.attester.startRun(newRun({...terms, dryRun}))).rejects.toThrow(message)
    }
    expect(await contentsOf(store)).toEqual(before)
  })

  test.each([
    ['the file of the stored contract', {...ON_STRICT, contractFile: batch(STRICT)}, 'strict'],
    ['the latest revision by number', {...ON_STRICT, contractRevision: 2}, 'strict'],
    ['the latest version marked again', {version: {name: 'v1', markLatest: true}}, 'release'],
    ['a new workflow', {workflow: 'first', contractName: undefined}, 'shop-first'],
    [
      "a new workflow's default contract",
      {workflow: 'second', contractName: undefined, defaultContract: 'strict'},
      'strict',
    ],
    [
      'a default that an existing workflow ignores',
      {...ON_STRICT, defaultContract: 'release'},
      'strict',
    ],
  ])('may start a run with %s', async (_name, terms, contractName) => {
    const {run} = await as.shopAttester.startRun(newRun(terms))
    expect(run.contract.name).toBe(contractName)
  })

  test('an editor may use an old revision and mark an old version', async () => {
    const terms = {...ON_STRICT, contractRevision: 1, version: {name: 'v0', markLatest: true}}
    expect((await as.editor.startRun(newRun(terms))).run.contract.revision).toBe(1)
    const [entry] = (await as.admin.listAuditEntries({action: 'version.mark-latest'})).items
    expect(entry).toMatchObject({subject: 'version/shop/v0', details: {was: 'v1'}})
  })

  test("cannot touch another token's run, even in its project and under its name", async () => {
    const first = await createToken(as.admin, {name: 'ci', role: 'attester', project: 'shop'})
    const owner = await connect(first.secret)
    const {id, request, key, attestation} = await openRun(owner)
    const {digest: baseDigest} = await owner.saveRunState({id, content: 'mine'})
    const {run} = await attestSession(owner)
    await as.admin.revokeToken({id: first.id})
    const second = await createToken(as.admin, {name: 'ci', role: 'attester', project: 'shop'})

    const before = await contentsOf(store)
    for (const other of [as.attester, await connect(second.secret)]) {
      const attempts = [
        () => other.startRun(request),
        () => other.getRun({id}),
        () => other.cancelRun({id, trigger: 'failure'}),
        () => other.getRunState({id}),
        () => other.saveRunState({id, content: 'theirs', baseDigest}),
        () => other.deleteRunState({id}),
        () => other.certifyKey(key),
        () => other.storeAttestation(attestation()),
        () => other.getAttestation({digest: run.attestationDigest}),
      ]
      for (const attempt of attempts) await expect(attempt()).rejects.toThrow('Another token began')
      expect(await codeOf(other.getArtifact({digest: run.attestationDigest}))).toBe('NOT_FOUND')
    }
    expect(await contentsOf(store)).toEqual(before)
  })

  test("cannot attest another project's or organization's file without its bytes", async () => {
    const text = unique('bytes')
    const file = await as.shopAttester.uploadArtifact(fileOf(text), bytesOf(text))
    const stranger = (await emptyOrganization(connect)).as.admin
    for (const outsider of [as.blogAttester, stranger]) {
      const {attestation} = await openRun(outsider, {project: 'blog', contractName: undefined})
      const request = attestation([storedMaterial(file)])
      expect(await codeOf(outsider.uploadArtifact(file, bytesOf('a guess')))).toBe(
        'DIGEST_MISMATCH',
      )
      expect(await codeOf(outsider.getArtifact(file))).toBe('NOT_FOUND')
      await expect(outsider.storeAttestation(request)).rejects.toThrow('not stored')

      await outsider.uploadArtifact({...file, fileName: 'own'}, bytesOf(text))
      expect((await outsider.getArtifact(file)).fileName).toBe('own')
      expect((await outsider.storeAttestation(request)).state).toBe('success')
    }
  })

  test('is refused referrers that it could be shown only in part', async () => {
    const {file, run} = await attestSession(as.shopAttester)
    for (const digest of [file.digest, run.attestationDigest]) {
      expect(await codeOf(as.shopAttester.discover({digest}))).toBe('accepted')
      expect(await codeOf(as.blogAttester.discover({digest}))).toBe('FORBIDDEN')
    }
    const {attestation} = await openRun(as.attester, {project: 'blog', contractName: undefined})
    await as.attester.storeAttestation(
      attestation([storedMaterial(file, 'CHAINLOOP_AI_CODING_SESSION')]),
    )
    expect(await codeOf(as.shopAttester.discover(file))).toBe('FORBIDDEN')
    expect((await as.attester.discover(file)).result.references).toHaveLength(2)
  })

  test("cannot read another project's attestation by naming it in its own", async () => {
    const named = storedMaterial({digest: world.run.attestationDigest}, 'ATTESTATION')
    delete named.annotations['chainloop.material.cas']
    const {attestation} = await openRun(as.blogAttester, {project: 'blog', contractName: undefined})
    const {attestationDigest: digest} = await as.blogAttester.storeAttestation(attestation([named]))
    const {references} = (await as.viewer.discover({digest})).result
    expect(references).toMatchObject([{metadata: {project: 'shop'}}])
    expect(await codeOf(as.blogAttester.discover({digest}))).toBe('FORBIDDEN')
  })

  test("of one project is told of no product, nor of another's files", async () => {
    for (const request of [{product: 'suite'}, {project: 'shop', product: 'suite'}, {}]) {
      expect(await codeOf(as.shopAttester.getCompliance(request))).toBe('FORBIDDEN')
    }
    expect((await as.attester.getCompliance({product: 'suite'})).total).toBe(1)
    const query = {...REPOSITORY, keys: ['a '], project: 'shop'}
    expect((await as.shopAttester.findFileVersions(query)).items).not.toEqual([])
    const {secret} = await createToken(as.admin, {role: 'attester', project: 'docs'})
    expect((await (await connect(secret)).findFileVersions(query)).items).toEqual([])
  })

  test('cannot rehearse an apply, as a viewer can', async () => {
    const request = {...batch(contract('draft')), dryRun: true}
    expect(await codeOf(as.attester.apply(request))).toBe('FORBIDDEN')
    expect((await as.viewer.apply(request)).changes).toMatchObject([{action: 'created'}])
    expect(await codeOf(as.viewer.getResource({kind: 'Contract', name: 'draft'}))).toBe('NOT_FOUND')
  })
})
