// Chainloop's own CLI and control plane, with `chainloop serve` as their policy provider.
import {readdirSync, readFileSync} from 'node:fs'
import {catalogPath, testdata} from '../catalog/support.js'
import {corpusPath, describeCorpus} from '../support/corpus.js'
import {contract, ECHO_ARGS, group, library, policy, sbom, yaml} from '../support/resources.js'
import {statementOf} from '../support/runs.js'
import {sandbox} from '../support/sandbox.js'
import {listen, startProxy} from '../support/server.js'
import {describeWithUpstream, startUpstream, upstreamCli} from '../support/upstream/suite.js'
import {SECRET, SERVED, startProvider, withCases} from './support.js'

const MINUTES = 240_000

/** Chainloop's CLI takes no SARIF without a `$schema`. */
const sarif = (name) => ({
  $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
  ...JSON.parse(readFileSync(testdata(name), 'utf8')),
})

describeWithUpstream('a Chainloop control plane that uses our provider', () => {
  let provider
  let env
  let emptyKev
  let isCutOff = false

  beforeAll(async () => {
    provider = await startProvider()
    emptyKev = await listen((_request, response) => response.end('{}'))
    const flaky = await startProxy(provider.url, () => (isCutOff ? 'lose request' : 'pass'))
    const hangsUp = await listen((request) => request.socket.destroy())
    const upstream = await startUpstream({
      policyProviders: [
        {name: 'main', url: provider.providerUrl, default: true},
        {name: 'named', url: `${provider.providerUrl}?provider=named`},
        {name: 'flaky', url: `${flaky.url}/provider/${SECRET}?provider=flaky`},
        {name: 'mistyped', url: `${provider.providerUrl}x`},
        {name: 'down', url: `${hangsUp}/provider/${SECRET}`},
      ],
    })
    env = (await upstream.createOrganization()).env
  }, MINUTES)

  /** Attests with one CLI. Gives the exit code of the push, and the policies' results. */
  async function attest(cli, box, name, materials) {
    await cli.ok('apply -f contract.yaml')
    await cli.ok(`att init --project shop --workflow ${name} --contract ${name}`)
    for (const [index, [kind, path]] of materials.entries()) {
      await cli.ok(`att add --name m${index} --kind ${kind} --value ${path}`)
    }
    const {code, stderr} = await cli.run('att push --bundle bundle.json')
    if (code !== 0 && code !== 4) throw new Error(stderr)
    const {predicate} = statementOf(readFileSync(box.path('bundle.json'), 'utf8'))
    const evaluations = Object.values(predicate.policyEvaluations).flat()
    const verdicts = evaluations.map(
      ({materialName = 'run', name: policyName, skipped, violations = []}) => [
        `${policyName} on ${materialName || 'run'}`,
        skipped ? 'skipped' : violations.map(({message}) => message).sort(),
      ],
    )
    return {code, evaluations, verdicts: Object.fromEntries(verdicts)}
  }

  async function attestWithBoth(name, spec, materials, files = {}) {
    const [theirs, ours, oursThere] = [sandbox(env), sandbox(provider.clientEnv), sandbox(env)]
    for (const box of [theirs, ours, oursThere])
      box.write({'contract.yaml': yaml(contract(name, spec)), ...files})
    const results = await Promise.all([
      attest(upstreamCli(theirs), theirs, name, materials),
      attest(ours, ours, name, materials),
    ])
    // Our CLI, too, must be able to run what that control plane passes on from the provider.
    const {code, verdicts} = await attest(oursThere, oursThere, name, materials)
    expect({code, verdicts}).toEqual({code: results[0].code, verdicts: results[0].verdicts})
    return results
  }

  test(
    'runs catalogue policies, groups and stored policies, and stops at a gate',
    async () => {
      const inputs = [{name: 'level', default: 'high'}, {name: 'note'}]
      const echo = (name) => policy(name, ECHO_ARGS, {inputs})
      const given = {level: '{{ inputs.level }}', note: '{{{a}} {{ b'}
      const members = [
        {ref: 'echo', with: given},
        {embedded: echo('inline')},
        {ref: 'unwanted', disabled: true},
      ]
      const bundle = group('bundle', {
        inputs: [{name: 'level'}],
        policies: {materials: [{policies: members}]},
      })
      await sandbox(provider.clientEnv).ok('apply -f -', {
        stdin: yaml(echo('echo'), echo('unwanted'), bundle),
      })

      const spec = {
        policies: {materials: [{ref: 'vulnerabilities', with: {severity: 'CRITICAL'}}]},
        policyGroups: [
          {
            ref: 'sbom-quality',
            with: {bannedLicenses: 'GPL', bannedComponents: 'log4j@2.14.1'},
            skip: ['sbom-ntia', 'sbom-freshness'],
            gate: true,
          },
          {ref: 'named:bundle'},
        ],
      }
      const materials = [
        ['SBOM_CYCLONEDX_JSON', 'sbom.json'],
        ['SARIF', 'scan.sarif'],
        ['EVIDENCE', 'note.json'],
      ]
      const files = {
        'sbom.json': sbom([
          library('log4j', '2.14.0', 'Apache-2.0'),
          library('readline', '8.2', 'GPL-3.0-only'),
        ]),
        'scan.sarif': sarif('trivy.sarif'),
        'note.json': {},
      }
      const [theirs, ours] = await attestWithBoth('story', spec, materials, files)
      expect(theirs.verdicts).toMatchObject({
        'sbom-present on run': [],
        'sbom-banned-licenses on m0': ['readline@8.2 has the banned licence GPL-3.0-only'],
        'sbom-banned-components on m0': ['log4j@2.14.0 is banned by log4j@2.14.1'],
        'vulnerabilities on m1': [expect.stringMatching(/^CRITICAL/)],
        'echo on m2': ['{"level":"high","note":"{{{a}} {{ b"}'],
      })
      expect([theirs.code, theirs.verdicts]).toEqual([4, ours.verdicts])

      const referenceIn = ({evaluations}) =>
        evaluations.find(({name}) => name === 'echo').policyReference
      expect(referenceIn(theirs)).toMatchObject({
        uri: `chainloop://${new URL(provider.url).host}/echo?org=default`,
        digest: referenceIn(ours).digest,
      })
      expect(JSON.stringify(theirs.evaluations)).not.toContain(SECRET)
      expect(provider.output.stderr).not.toContain(env.CHAINLOOP_TOKEN)
    },
    MINUTES,
  )

  test.each([
    [{ref: 'vulnerabilities', with: {severty: 'LOW'}}, 'has no input named'],
    [{ref: 'check-compliance-requirement'}, 'it has no built-in chainloop.requirement_statuses'],
    [{ref: 'mistyped:vulnerabilities'}, "The secret in the policy provider's URL is not valid."],
    // This is why the secret opens nothing but the provider.
    [{ref: 'down:vulnerabilities'}, SECRET],
  ])('refuses a contract with %j', async (attachment, shown) => {
    const box = sandbox(env)
    box.write({'contract.yaml': yaml(contract('refused', {policies: {materials: [attachment]}}))})
    const {code, stderr} = await upstreamCli(box).run('apply -f contract.yaml')
    expect([code, stderr]).toEqual([1, expect.stringContaining(shown)])
  })

  test("as the manual warns, a push without the provider skips a group's gate", async () => {
    const box = sandbox(env)
    const cli = upstreamCli(box)
    const policyGroups = [{ref: 'flaky:sast', gate: true}]
    box.write({'contract.yaml': yaml(contract('outage', {policyGroups}))})
    await cli.ok('apply -f contract.yaml')
    await cli.ok('att init --project shop --workflow outage --contract outage')
    isCutOff = true
    expect((await cli.ok('att push')).stderr).toContain("policy group 'flaky:sast' skipped")
  })

  /** Every policy that reads a material or the run, with the inputs that it cannot do without. */
  async function wholeCatalogue() {
    const values = {
      allowed_agents: 'cursor',
      allowed_servers: 'none',
      kev: 'CVE-2021-44228, CVE-2013-7285',
      kev_url: emptyKev,
      licenses: 'GPL, MIT',
      components: 'libc@2.31',
    }
    const policies = {materials: [], attestation: []}
    for (const name of SERVED) {
      const {inputs = [], policies: scripts} = (await withCases(name)).policy.spec
      const given = Object.entries(values).filter(([key]) =>
        inputs.some((input) => input.name === key),
      )
      const stage = scripts.some(({kind}) => kind === 'ATTESTATION') ? 'attestation' : 'materials'
      policies[stage].push({ref: name, with: Object.fromEntries(given)})
    }
    return {policies}
  }

  test(
    'loads every group',
    async () => {
      const given = {'vulnerability-management': {kev: 'CVE-2021-44228', kevUrl: emptyKev}}
      const policyGroups = readdirSync(catalogPath('groups'))
        .map((file) => file.replace('.yaml', ''))
        .map((ref) => ({ref, with: given[ref]}))
      const materials = [
        ['SARIF', 'scan.sarif'],
        ['CHAINLOOP_RUNNER_CONTEXT', testdata('branches.json')],
      ]
      const [theirs, ours] = await attestWithBoth('groups', {policyGroups}, materials, {
        'scan.sarif': sarif('codeql.sarif'),
      })
      expect(Object.keys(ours.verdicts).length).toBeGreaterThan(10)
      expect(theirs.verdicts).toEqual(ours.verdicts)
    },
    MINUTES,
  )

  describeCorpus('on real reports', () => {
    test(
      "every policy gives our CLI's verdict",
      async () => {
        const materials = [
          ['BLACKDUCK_SCA_JSON', 'blackduck_sca.json'],
          ['TWISTCLI_SCAN_JSON', 'twistcli_scan.json'],
          ['GHAS_DEPENDENCY_SCAN', 'ghas-dependency-scan.json'],
          ['GHAS_CODE_SCAN', 'ghas-code-scan.json'],
          ['SBOM_CYCLONEDX_JSON', 'sbom.cyclonedx-1.5-null-cwes.json'],
          ['SBOM_CYCLONEDX_JSON', 'sbom.cyclonedx-1.5.json'],
          ['SBOM_SPDX_JSON', 'sbom-spdx-container.json'],
          ['SARIF', 'checkmarx.sarif'],
          ['CHECKMARX_JSON', 'checkmarx.json'],
          ['GITLAB_SECURITY_REPORT', 'gl-sast-report.json'],
          ['JUNIT_XML', 'junit.xml'],
          ['JACOCO_XML', 'jacoco.xml'],
          ['COBERTURA_XML', 'cobertura.xml'],
          ['CHAINLOOP_RUNNER_CONTEXT', 'runner-context-branches-v0.1.json'],
          ['CHAINLOOP_AI_AGENT_CONFIG', 'ai-agent-config-claude.json'],
          ['CHAINLOOP_AI_CODING_SESSION', '../../ai/chainloop/ai-coding-session.json'],
        ].map(([kind, file]) => [kind, corpusPath('chainloop/materials', file)])
        const [theirs, ours] = await attestWithBoth('corpus', await wholeCatalogue(), materials)
        expect(Object.keys(ours.verdicts).length).toBeGreaterThan(80)
        expect(theirs.verdicts).toEqual(ours.verdicts)
      },
      MINUTES,
    )
  })
})
