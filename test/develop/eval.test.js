import {existsSync, readFileSync} from 'node:fs'
import {sandbox} from '../support/sandbox.js'
import {BANNED_POLICY, policyYaml, rego, sbom} from './support.js'

const EVAL = 'policy develop eval'
const resultOf = ({stdout}) => JSON.parse(stdout).result

function withPolicy(policy, files = {}) {
  const box = sandbox()
  box.write({'policy.yaml': policy, 'sbom.json': sbom('left-pad', 'chalk'), ...files})
  return box
}

test("prints Chainloop's JSON, exits 0 on violations and makes no store", async () => {
  const box = withPolicy(BANNED_POLICY)
  const {stdout} = await box.ok('policy devel eval --material sbom.json')
  expect(JSON.parse(stdout)).toEqual({
    result: {violations: ['left-pad is banned'], skip_reasons: [], skipped: false},
  })
  expect(existsSync(box.env.CHAINLOOP_HOME)).toBe(false)
})

test('the last --input wins, and an undeclared one is warned of', async () => {
  const flags = '--input name=x --input name=chalk --input nmae=y'
  const run = await withPolicy(BANNED_POLICY).ok(`${EVAL} --material sbom.json ${flags}`)
  expect(resultOf(run).violations).toEqual(['chalk is banned'])
  expect(run.stderr).toMatch(/no input named "nmae".*Did you mean name\?/)
})

test('--fail-on-violation exits 4 on a violation or a skip', async () => {
  const box = withPolicy(BANNED_POLICY, {
    'clean.json': sbom('chalk'),
    'bare.json': {bomFormat: 'CycloneDX', specVersion: '1.6'},
  })
  const runs = await Promise.all(
    ['sbom', 'clean', 'bare'].map((name) =>
      box.run(`${EVAL} --material ${name}.json --fail-on-violation`),
    ),
  )
  expect(runs.map((run) => [run.code, resultOf(run).skipped])).toEqual([
    [4, false],
    [0, false],
    [4, true],
  ])
})

test('a suppressed finding is printed but does not fail, and print goes to stderr', async () => {
  const embedded = rego(`violations contains finding if {
	print("looking")
	base := chainloop.vulnerability("bad", "CVE-2021-44228", "pkg:npm/a@1", "HIGH")
	finding := object.union(base, {"suppress": true})
}`)
  const box = withPolicy(policyYaml('p', {embedded}, {metadata: {finding_type: 'VULNERABILITY'}}))
  const run = await box.ok(`${EVAL} --material sbom.json --fail-on-violation`)
  expect(resultOf(run).findings).toMatchObject([
    {vulnerability: {external_id: 'CVE-2021-44228'}, suppress: true},
  ])
  expect(run.stderr).toContain('print: looking')
})

test('a policy sees what "attestation add" and "push" show it', async () => {
  const embedded = rego('violations contains json.marshal(input)')
  const policy = policyYaml('echo', [{embedded}, {embedded, kind: 'ATTESTATION'}])
  const attachment = [{ref: 'file://policy.yaml', with: {list: 'a, b'}}]
  const box = withPolicy(policy, {
    'contract.yaml': {
      schemaVersion: 'v1',
      policies: {materials: attachment, attestation: attachment},
    },
  })
  await box.ok('att init --project shop --workflow w --version v1 --contract contract.yaml')
  await box.ok('att add --name material --value sbom.json --annotation team=web')
  const {policy_evaluations: evaluations} = await box.json('att push --bundle bundle.json')
  const seen = (name) => JSON.parse(evaluations[name][0].violations[0].message)
  const inputFor = async (flags) => {
    const shared = '--debug --project shop --project-version v1 --input list=a,b'
    return JSON.parse((await box.ok(`${EVAL} ${shared} ${flags}`)).stdout).debug_info.inputs[0]
  }
  expect(
    await inputFor('--material sbom.json --kind SBOM_CYCLONEDX_JSON --annotation team=web'),
  ).toEqual(seen('material'))

  const atPush = seen('CHAINLOOP.ATTESTATION')
  box.write({'statement.json': {...atPush, args: undefined, chainloop_metadata: undefined}})
  expect(await inputFor('--material statement.json')).toEqual(atPush)
  const {payload} = JSON.parse(readFileSync(box.path('bundle.json'))).dsseEnvelope
  expect(await inputFor('--material bundle.json')).toMatchObject(JSON.parse(atob(payload)))
})

test('runs a built-in policy by its name, and a stored one by chainloop://', async () => {
  const statement = {predicateType: 'chainloop.dev/attestation/v0.2', predicate: {materials: []}}
  const box = withPolicy(BANNED_POLICY, {'statement.json': statement})
  const builtIn = await box.ok(`${EVAL} -p chainloop://sbom-present --material statement.json`)
  expect(resultOf(builtIn).violations).toHaveLength(1)
  expect(existsSync(box.env.CHAINLOOP_HOME)).toBe(false)

  await box.ok('apply -f policy.yaml')
  const stored = await box.ok(`${EVAL} -p chainloop://banned --material sbom.json`)
  expect(resultOf(stored).violations).toEqual(['left-pad is banned'])
})

test.each([
  ['--material sbom.json --kind SARIF', /no execution branch matched.*kind SARIF/],
  ['--material other.json', /Not a valid CycloneDX[^]*no execution branch matched/],
  ['--material gone.json', /gone\.json/],
  ['--material sbom.json --input name', /not of the form NAME=VALUE/],
  ['--material sbom.json -p gone.yaml', /no policy file gone\.yaml/],
  ['--material sbom.json -p sbom-presnt', /Did you mean sbom-present\?/],
  ['--material sbom.json -p ignoring.yaml', /all of them were ignored/],
  ['--material sbom.json -p needy.yaml', /missing required input "name"/],
])('refuses %s', async (flags, message) => {
  const embedded = rego('ignore := true', 'violations contains "x"')
  const box = withPolicy(BANNED_POLICY, {
    'other.json': {a: 1},
    'ignoring.yaml': policyYaml('p', {embedded}),
    'needy.yaml': policyYaml('p', {embedded}, {inputs: [{name: 'name', required: true}]}),
  })
  expect(await box.run(`${EVAL} ${flags}`)).toEqual({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(message),
  })
})
