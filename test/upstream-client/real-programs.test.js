import {generateKeyPairSync, randomBytes} from 'node:crypto'
import {readFileSync} from 'node:fs'
import {digestOf} from '../../src/support/digest.ts'
import {cosignKey} from '../signing/support.js'
import {contract, group, library, NEEDS_OK, policy, sbom, yaml} from '../support/resources.js'
import {INIT, statementOf} from '../support/runs.js'
import {sandbox} from '../support/sandbox.js'
import {listen} from '../support/server.js'
import {describeWithUpstream, startUpstream, upstreamCli} from '../support/upstream/suite.js'
import {behindTls, startGrpcProxy} from './network.js'

const {privateKey, publicKey} = generateKeyPairSync('ec', {namedCurve: 'P-256'})
const encryptedKey = cosignKey(privateKey, 'pw', {N: 32_768})
const needsOk = policy('needs-ok', `import rego.v1\n${NEEDS_OK}`)
const ADD = 'attestation add --name report --value'

const release = (attachment = {ref: 'file://needs-ok.yaml', gate: true}) =>
  contract('release', {
    materials: [{name: 'report', type: 'EVIDENCE'}],
    policies: {materials: [attachment]},
  })

/** Both CLIs in one directory, pointed at a new organization. */
async function bothClis(upstream, options) {
  const organization = await upstream.createOrganization(options)
  const ours = sandbox({...organization.env, CHAINLOOP_SIGNING_PASSWORD: 'pw'})
  ours.write({
    'needs-ok.yaml': yaml(needsOk),
    'release.yaml': yaml(release()),
    'good.json': {ok: true},
    'bad.json': {ok: false},
    'cosign.key': encryptedKey,
    'cosign.pub': publicKey.export({type: 'spki', format: 'pem'}),
  })
  return {...organization, ours, theirs: upstreamCli(ours)}
}

const messagesIn = ({policy_evaluations: results}) =>
  results.report.flatMap(({violations = []}) => violations.map(({message}) => message))

describeWithUpstream("against Chainloop's own servers", () => {
  let upstream
  beforeAll(async () => {
    upstream = await startUpstream({withCas: true})
  }, 120_000)

  test('contracts go both ways, and meaning decides what is unchanged', async () => {
    const {ours, theirs, asUser} = await bothClis(upstream)
    ours.write({
      'commented.yaml': `# Typed by hand.\n${yaml(release())}`,
      'legacy.yaml': 'schemaVersion: v1\nenv_allow_list: [HOME]\n',
      'changed.yaml': yaml(release({ref: 'file://needs-ok.yaml'}), contract('empty')),
    })
    await theirs.ok('apply -f commented.yaml')
    await theirs.ok('workflow contract create --name legacy -f legacy.yaml')
    expect((await ours.ok('apply -f release.yaml -f legacy.yaml')).stdout).toBe(
      'contract/legacy unchanged\ncontract/release unchanged\n',
    )
    expect(await ours.json('get contract release')).toEqual(release())

    const diff = await ours.run('diff -f changed.yaml')
    expect([diff.code, diff.stdout]).toEqual([1, expect.stringContaining('-        gate: true')])
    expect((await ours.json('apply -f changed.yaml')).changes).toEqual([
      {kind: 'Contract', name: 'empty', action: 'created', revision: 1},
      {kind: 'Contract', name: 'release', action: 'updated', revision: 2},
    ])
    const {revision} = await theirs.json('workflow contract describe --name release')
    expect(revision.bodyV1.policies.materials).toEqual([{Policy: {Ref: 'file://needs-ok.yaml'}}])
    expect(await ours.json('get contract release --revision 1')).toEqual(release())

    // As the user, whose login and organization are in config.toml.
    const env = {XDG_CONFIG_HOME: `${asUser.env.HOME}/.config`}
    expect((await sandbox(env).ok('delete contract empty')).stdout).toBe('contract/empty deleted\n')
    const listed = await ours.json('workflow contract list')
    expect(listed.map(({name}) => name)).toEqual(['legacy', 'release'])
  })

  test('workflows are created and updated', async () => {
    const {ours, theirs, name} = await bothClis(upstream)
    const which = '--project shop --name build'
    await ours.ok(`workflow create ${which} --contract release.yaml --team a`)
    await ours.ok(`workflow create ${which} --skip-if-exists`)
    expect((await ours.run(`workflow create ${which}`)).code).toBe(1)
    await ours.ok('workflow contract create --name other')
    // An API token may not.
    const asUser = `--token ${upstream.userToken} --org ${name}`
    await ours.ok(`workflow update ${which} --contract other --description b ${asUser}`)
    expect(await theirs.json(`workflow describe ${which}`)).toMatchObject({
      contractName: 'other',
      team: 'a',
      description: 'b',
    })
  })

  test('a batch that it would refuse in part is not written at all', async () => {
    const {ours} = await bothClis(upstream)
    ours.write({
      'batch.yaml': yaml(
        contract('fine'),
        contract('named', {policies: {attestation: [{ref: 'sbom-present'}]}}),
        contract('newer', {materials: [{name: 'mutants', type: 'PITEST_XML'}]}),
      ),
    })
    const {code, stderr} = await ours.run('apply -f batch.yaml')
    expect(code).toBe(1)
    expect(stderr).toMatch(/batch.yaml:\d+:\d+: .*contract\/named.*policy providers not configured/)
    expect(stderr).toMatch(/batch.yaml:\d+:\d+: .*contract\/newer/)
    expect(await ours.json('get contracts')).toEqual([])
  })

  describe.each(['inline', 'cas'])('with %s storage', (storage) => {
    test.each([
      ['a key', ' --key cosign.key', ' --key cosign.pub'],
      ['no key', '', ''],
    ])('each verifies what the other pushed with %s', async (_name, signing, checking) => {
      const {ours, theirs} = await bothClis(upstream, {storage})
      await ours.ok('apply -f release.yaml')
      for (const [pusher, reader] of [
        [ours, theirs],
        [theirs, ours],
      ]) {
        const {attestationID: id} = await pusher.json(`${INIT} --contract release`)
        await pusher.ok(`${ADD} bad.json`)
        await pusher.ok('attestation add --name note --kind STRING --value hello')
        const pushed = await pusher.run(`attestation push --bundle bundle.json${signing}`)
        expect([pushed.code, pushed.stderr]).toEqual([4, expect.stringContaining('as a gate')])

        const [listed] = await reader.json('workflow run list --policy-status failed')
        expect(listed).toMatchObject({id, state: 'success', policyStatus: 'failed'})
        // Theirs checks a certificate unasked, and takes --verify only with a key.
        const verify = checking || reader === ours ? ` --verify${checking}` : ''
        const described = await reader.json(`workflow run describe --id ${id}${verify}`)
        const {attestation, verified} = described
        const bundle = readFileSync(ours.path('bundle.json'))
        expect([verified, attestation.digest]).toEqual([true, digestOf(bundle)])
        expect(messagesIn(attestation)).toEqual(['not ok'])
        expect(attestation.policy_evaluation_status.blocked).toBe(true)
        expect(attestation.materials[1]).toMatchObject({
          [storage === 'cas' ? 'uploadedToCAS' : 'embeddedInline']: true,
        })
        await ours.ok(`attestation verify --bundle bundle.json${checking}`)
        if (checking) continue
        const {stderr} = await theirs.ok('attestation verify --bundle bundle.json')
        expect(stderr).toContain('verified successfully')
      }
    })
  })

  test('files of several chunks go both ways through the CAS, over TLS', async () => {
    const {ours, theirs, name: organization} = await bothClis(upstream, {storage: 'cas'})
    // An API token may download only what an attestation mentions.
    const download = `artifact download --token ${upstream.userToken} --org ${organization}`
    const [front, casFront] = [
      await behindTls(upstream.address),
      await behindTls(upstream.casAddress),
    ]
    const env = {
      CHAINLOOP_API_INSECURE: 'false',
      CHAINLOOP_CONTROL_PLANE_API: front.address,
      CHAINLOOP_CONTROL_PLANE_API_CA: front.ca,
      CHAINLOOP_ARTIFACT_CAS_API: casFront.address,
      CHAINLOOP_ARTIFACT_CAS_API_CA: btoa(casFront.ca),
    }
    for (const [index, [sender, receiver]] of [
      [ours, theirs],
      [theirs, ours],
    ].entries()) {
      const [name, bytes] = [`${'é'.repeat(70)}${index}.bin`, randomBytes(9_000_000)]
      ours.write({[name]: bytes})
      await sender.ok(`artifact upload -f ${name}`, {env})
      await ours.ok(`artifact upload -f ${name}`, {env})
      ours.write({[`out-${index}/.keep`]: ''})
      await receiver.ok(`${download} -d ${digestOf(bytes)} --path out-${index}`, {env})
      expect(digestOf(readFileSync(ours.path(`out-${index}`, name)))).toBe(digestOf(bytes))
    }
  })

  test("the organization's settings hold, and a stopped build releases nothing", async () => {
    const {ours, asUser, name} = await bothClis(upstream)
    const url = await listen((_request, response) =>
      response.writeHead(200, {'content-type': 'application/json'}).end('"asked"'),
    )
    const rule = `violations contains http.send({"method": "GET", "url": "${url}"}).body`
    ours.write({
      'asks.yaml': yaml(policy('asks', rule)),
      'c.yaml': yaml(release({ref: 'file://asks.yaml'})),
    })
    const init = `${INIT} --contract c.yaml --version v1 --release --replace`
    await ours.ok(init)
    expect((await ours.run(`${ADD} good.json`)).code).toBe(1)

    await asUser.ok(`org update --name ${name} --block --policies-allowed-hostnames 127.0.0.1`)
    await ours.ok(init)
    await ours.ok(`${ADD} good.json`)
    const {code, stdout} = await ours.run('attestation push -o json')
    expect([code, messagesIn(JSON.parse(stdout))]).toEqual([4, ['asked']])
    expect(await ours.json('workflow run list')).toMatchObject([
      {policyOutcome: 'BLOCKED', projectVersion: {version: 'v1', prerelease: true}},
      {state: 'canceled'},
    ])
    const {workflows} = await ours.json('workflow list')
    expect(workflows).toMatchObject([{name: 'build', contractName: 'release', runsCount: 2}])
  })

  test('with no provider, names in a group file come from the catalogue', async () => {
    const {ours, theirs} = await bothClis(upstream)
    const members = [{ref: 'sbom-banned-licenses', with: {licenses: 'AGPL-3.0-only'}}]
    const materials = [{name: 'report', type: 'SBOM_CYCLONEDX_JSON', policies: members}]
    ours.write({
      'group.yaml': yaml(group('checks', {policies: {materials}})),
      'c.yaml': yaml(contract('release', {policyGroups: [{ref: 'file://group.yaml', gate: true}]})),
      'sbom.json': sbom([library('left-pad', '1.0.0', 'AGPL-3.0-only')]),
    })
    const {stderr} = await ours.ok(`${INIT} --contract c.yaml`)
    expect(stderr).toMatch(/built-in catalogue.*policy\/sbom-banned-licenses/)
    await ours.ok(`${ADD} sbom.json`)
    const {code, stdout} = await ours.run('attestation push -o json')
    expect(code).toBe(4)
    const {digest} = JSON.parse(stdout)
    const {attestation} = await theirs.json(`workflow run describe --digest ${digest}`)
    expect(messagesIn(attestation)).toEqual([expect.stringContaining('left-pad')])
    const {result} = await ours.json(`discover --digest ${digest}`)
    expect(result.references.map(({kind}) => kind)).toContain('SBOM_CYCLONEDX_JSON')
    expect(await ours.json('get contracts')).toHaveLength(1)
  })

  test('jobs share a run through remote state, which the other CLI cannot take over', async () => {
    const {ours, theirs} = await bothClis(upstream)
    const init = `${INIT} --contract release.yaml --remote-state`
    const which = `--attestation-id ${(await ours.json(init)).attestationID}`
    await Promise.all(
      ['a', 'b', 'c'].map((name) =>
        ours.ok(`attestation add --name ${name} --value x --kind STRING ${which}`),
      ),
    )
    expect((await theirs.run(`attestation push ${which}`)).code).not.toBe(0)
    await ours.ok(`${ADD} bad.json ${which}`)
    // The server drops the state with the first push, and the second must fail its gate too.
    for (let attempt = 0; attempt < 2; attempt++) {
      const {code, stdout} = await ours.run(`attestation push ${which} -o json`)
      const names = JSON.parse(stdout).materials.map(({name}) => name)
      expect([code, names.sort()]).toEqual([4, ['a', 'b', 'c', 'report']])
    }

    const {attestationID: id} = await theirs.json(`${INIT} --remote-state`)
    const {stderr} = await ours.run(`attestation status --attestation-id ${id}`)
    expect(stderr).toContain("begun by Chainloop's own CLI")
  })

  test('a lost reply makes no second run and no second attestation', async () => {
    const {ours} = await bothClis(upstream)
    let lost = ['AttestationService/Init']
    const proxy = await startGrpcProxy(upstream.address, (name) => {
      if (!lost.includes(name)) return 'pass'
      if (name.endsWith('Store')) lost = ['WorkflowRunService/View']
      return 'lose reply'
    })
    const env = {CHAINLOOP_CONTROL_PLANE_API: proxy.address}
    expect((await ours.run(INIT, {env})).stderr).toContain('A run may have been opened')
    expect(await ours.json('workflow run list')).toHaveLength(1)

    lost = ['AttestationService/Store']
    await ours.ok(INIT, {env})
    expect((await ours.run('attestation push', {env})).code).toBe(1)
    lost = []
    const {digest} = await ours.json('attestation push --bundle bundle.json', {env})
    const bundle = readFileSync(ours.path('bundle.json'))
    expect(digestOf(bundle)).toBe(digest)
    expect(statementOf(bundle).predicate.auth.type).toBe('AUTH_TYPE_API_TOKEN')
    expect(proxy.calls.filter((name) => name.endsWith('/Store'))).toHaveLength(1)
  })
})

describeWithUpstream("against Chainloop's own control plane with a policy provider", () => {
  test('the catalogue stands in only for what the provider does not have', async () => {
    const gated = {name: 'report', type: 'EVIDENCE', policies: [{ref: 'needs-ok', gate: true}]}
    const documents = {
      '/policies/needs-ok': needsOk,
      '/groups/checks': group('checks', {
        policies: {materials: [gated], attestation: [{ref: 'sbom-present'}]},
      }),
    }
    let otherwise = 404
    const url = await listen((request, response) => {
      const document = documents[request.url.split('?')[0]]
      if (!document) return response.writeHead(otherwise).end('{}')
      const text = yaml(document)
      response.end(
        JSON.stringify({digest: digestOf(text), raw: {body: btoa(text), format: 'FORMAT_YAML'}}),
      )
    })
    const upstream = await startUpstream({policyProviders: [{name: 'main', url, default: true}]})
    const {ours} = await bothClis(upstream)
    ours.write({'c.yaml': yaml(contract('release', {policyGroups: [{ref: 'checks'}]}))})
    await ours.ok('apply -f c.yaml')

    const {stderr} = await ours.ok(`${INIT} --contract release`)
    expect(stderr).toMatch(/built-in catalogue.*: policy\/sbom-present\n/)
    await ours.ok(`${ADD} bad.json`)
    expect((await ours.run('attestation push --bundle bundle.json')).code).toBe(4)
    const {predicate} = statementOf(readFileSync(ours.path('bundle.json')))
    expect(predicate.policyEvaluations.report[0].policyReference).toMatchObject({
      uri: `chainloop://${new URL(url).host}/needs-ok`,
    })

    for (otherwise of [500, 403]) {
      const refused = await ours.run(INIT)
      expect([refused.code, refused.stderr]).toEqual([
        1,
        expect.stringContaining('policy/sbom-present'),
      ])
    }
    expect(await ours.json('workflow run list')).toHaveLength(1)
  }, 120_000)
})
