import {
  contract,
  framework,
  NEEDS_OK,
  policy,
  product,
  requirement,
  yaml,
} from '../support/resources.js'
import {withApplied} from '../support/runs.js'
import {sandbox} from '../support/sandbox.js'
import {startServer} from '../support/server.js'

const gate = (name, given) =>
  contract(name, {
    policies: {attestation: [{ref: 'check-compliance-requirement', with: given, gate: true}]},
  })

const RESOURCES = [
  policy('is-ok', NEEDS_OK),
  requirement('tested', {policies: [{ref: 'is-ok', periodicity: 'daily'}]}),
  requirement('reviewed', {manual_proofs: [{name: 'minutes'}]}),
  framework('rules', {
    requirements: [{ref: 'reviewed'}],
    sections: [{name: 'Build', requirements: [{ref: 'tested'}]}],
  }),
  product('shop', {
    versions: [{name: '2.0', projects: [{name: 'api'}], frameworks: [{ref: 'rules'}]}],
  }),
  contract('build', {
    materials: [{name: 'report', type: 'EVIDENCE'}],
    policies: {materials: [{ref: 'is-ok', requirements: ['rules/tested']}]},
  }),
  gate('named', {requirement_name: 'tested, reviewed'}),
  gate('whole', {framework_name: 'rules'}),
  gate('mistyped', {requirement_name: 'testde'}),
]

async function attest(box, name, report) {
  await box.ok(`att init --project api --version v1 --workflow ${name} --contract ${name}`)
  if (report) await box.ok(`att add --name report --value ${report}`)
  return box.run('att push')
}

test.each(['embedded', 'server'])(
  'a release is gated until it complies (%s)',
  async (where) => {
    const env = where === 'server' ? (await startServer()).clientEnv : {}
    const box = await withApplied(RESOURCES, env)
    await attest(box, 'build', 'bad.json')

    const failing = await box.run('compliance status --product shop --gate')
    expect(failing.stdout).toMatch(/tested +│ api v1 +│ FAIL +│ is-ok failed on "report"/)
    expect(failing.stderr).toContain('shop 2.0 does not comply. It does not meet 2 requirements.')
    expect(failing.code).toBe(4)
    const {stdout} = await box.ok('framework describe rules --project api')
    expect(stdout).toMatch(/└── Build\n +└── FAIL tested\n[^]*sha256:\w{64}\n.*not ok\nScore: 0% /)
    const blocked = await attest(box, 'named')
    expect(blocked.stdout + blocked.stderr).toContain('tested is FAIL')
    expect(blocked.code).toBe(4)

    await attest(box, 'build', 'good.json')
    expect(await box.json('framework describe rules --project api --version v1')).toMatchObject({
      score: 50,
      requirements: [
        {name: 'reviewed', status: 'NOT_AVAILABLE'},
        {name: 'tested', status: 'PASS'},
      ],
    })
    const proof = await box.json(
      'proof submit --requirement reviewed --name minutes --project api --file good.json',
    )
    expect(await box.json('proof list --project api')).toEqual([proof])
    await box.ok('compliance status --project api --gate')
    expect((await attest(box, 'whole')).code).toBe(0)
    expect((await attest(box, 'mistyped')).code).toBe(4)
    expect((await box.run('compliance status --product shop --gate --at 2999-01-01')).code).toBe(4)
    expect((await box.run('compliance status --project web --gate')).code).toBe(1)
    expect(await box.json('project list')).toMatchObject([{name: 'api', latestVersion: 'v1'}])
  },
  120_000,
)

test('coverage is shown for stored and drafted requirements, and filtered', async () => {
  const scans = (name, severity) =>
    contract(name, {
      materials: [{name: 'scan', type: 'SARIF'}],
      policies: {materials: [{ref: 'vulnerabilities', with: {severity}}, {ref: 'is-ok'}]},
    })
  const box = await withApplied([...RESOURCES, scans('strict', 'LOW'), scans('lax', 'CRITICAL')])
  const uses = {api: 'build', db: 'strict', docs: 'named', web: 'lax'}
  for (const [project, name] of Object.entries(uses)) {
    await box.ok(`workflow create --project ${project} --name build --contract ${name}`)
  }
  const policies = [{ref: 'is-ok'}, {ref: 'vulnerabilities', with: {severity: 'HIGH'}}]
  box.write({'draft.yaml': yaml(requirement('draft', {policies}))})
  const summary = async (flags) =>
    (await box.json(`requirement coverage ${flags}`)).projects.map((one) =>
      [one.project, one.coverage, ...one.policies.map(({status}) => status)].join(' '),
    )

  expect(await summary('-f draft.yaml')).toEqual([
    'api partial matched unmatched',
    'db full matched matched',
    'docs none unmatched unmatched',
    'web partial matched mismatched',
  ])
  expect(await summary('-f draft.yaml draft --coverage full')).toEqual(['db full matched matched'])
  expect((await box.run('requirement coverage draft')).stderr).toContain('no requirement named')
  expect(await summary('tested --unassigned --coverage none')).toEqual(['docs none unmatched'])
  expect(await summary('tested --assigned')).toEqual(['api full matched'])
  const {stdout} = await box.ok('requirement coverage tested --product shop')
  expect(stdout).toContain('build (explicit)')
  expect(stdout).not.toContain('web')
}, 60_000)

test('a product is applied, read back and deleted like any resource', async () => {
  const box = await withApplied(RESOURCES)
  box.write({
    'shop.yaml': `apiVersion: chainloop.dev/v1
kind: Product
metadata: {name: shop}
spec:
  versions:
    - name: 1.10
      frameworks: [{ref: rules}]
      exceptions: [{requirement: tested, reason: Later, expires: 2027-03-31}]
`,
  })
  expect((await box.ok('product apply -f shop.yaml')).stdout).toBe('product/shop updated\n')
  expect((await box.ok('product describe shop')).stdout).toMatch(
    /Version 1\.10[^]*tested through 2027-03-31: Later/,
  )
  const stdin = (await box.ok('get product shop -o yaml')).stdout
  expect((await box.ok('apply -f -', {stdin})).stdout).toBe('product/shop unchanged\n')
  await box.ok('product delete shop')
  expect(await box.json('product list')).toEqual([])
}, 60_000)

test('"org update" changes what it is given, and no more', async () => {
  const box = sandbox()
  await box.ok('org update --block --policies-allowed-hostnames a.example,B.example')
  await box.ok('organization update --name default --auto-match=false')
  for (const flags of ['', ' --name other --no-block', ' --allowed-hosts https://a.example']) {
    expect((await box.run(`org update${flags}`)).code).toBe(1)
  }
  expect((await box.json('org describe')).settings).toEqual({
    blockOnPolicyViolation: true,
    allowedHosts: ['a.example', 'b.example'],
    autoMatch: false,
    previewFrameworks: false,
  })
}, 60_000)

test('policies at product scope draw a warning', async () => {
  const box = sandbox()
  const spec = {policies: [{ref: 'sbom-present'}]}
  box.write({'rule.yaml': yaml(requirement('rule', spec, {annotations: {scope: 'PRODUCT'}}))})
  expect((await box.ok('validate -f rule.yaml')).stderr).toMatch(/rule\.yaml:\d+.*not evaluated/)
})
