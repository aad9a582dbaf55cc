import {OTHER_NAMES} from '../../src/compliance/results.ts'
import {loadCatalog} from '../../src/resources/catalog.ts'
import {contract, policy} from '../support/resources.js'
import {listen} from '../support/server.js'
import {BAD, CHECK_RULES, GOOD, IGNORE, scan, SKIP, world} from './world.js'

const LINK = {requirements: ['rules/rule']}
const HIGH = {policies: [{ref: 'vulnerabilities', with: {severity: 'HIGH'}}]}
const scanAt = (severity, more) => ({
  attachments: [{ref: 'vulnerabilities', with: {severity}, ...more}],
})
const other = {workflow: 'other'}
const dropped = {attachments: []}

test.each([
  ['a pass', [[{a: GOOD}]], 'PASS'],
  ['a failure', [[{a: BAD}]], 'FAIL'],
  ['a failure that was fixed', [[{a: BAD}], [{a: GOOD}]], 'PASS'],
  ['a pass that broke', [[{a: GOOD}], [{a: BAD}]], 'FAIL'],
  ["one material's failure", [[{a: BAD, b: GOOD}]], 'FAIL'],
  ["one workflow's failure", [[{a: BAD}], [{a: GOOD}, other]], 'FAIL'],
  ["another project's pass", [[{}], [{a: GOOD}, {project: 'web'}]], 'NOT_AVAILABLE'],
  ["an earlier version's pass", [[{a: GOOD}], [{}, {version: 'v2'}]], 'NOT_AVAILABLE'],
  ['a skip', [[{a: SKIP}]], 'NOT_AVAILABLE'],
  ['a skip beside a pass', [[{a: SKIP, b: GOOD}]], 'PARTIAL'],
  ['a skip in another workflow', [[{a: SKIP}, other], [{a: GOOD}]], 'PARTIAL'],
  ['an ignored material', [[{a: IGNORE}]], 'NOT_AVAILABLE'],
  ['an ignored material beside a pass', [[{a: IGNORE, b: GOOD}]], 'PASS'],
  ['no material', [[{}]], 'NOT_AVAILABLE'],
  [
    'a disabled policy',
    [[{a: GOOD}, {attachments: [{ref: 'check', disabled: true}]}]],
    'NOT_AVAILABLE',
  ],
  ['a pass, then dropping the policy', [[{a: GOOD}], [{a: GOOD}, dropped]], 'NOT_AVAILABLE'],
  ['a pass, then a skip', [[{a: GOOD}], [{a: SKIP}]], 'NOT_AVAILABLE'],
  ['a failure, then a skip', [[{a: BAD}], [{a: SKIP}]], 'FAIL'],
  [
    'a failure, dropped, and a pass elsewhere',
    [[{a: BAD}], [{}, dropped], [{a: GOOD}, other]],
    'FAIL',
  ],
  [
    'a fix, dropped, and a pass elsewhere',
    [[{a: BAD}], [{a: GOOD}], [{}, dropped], [{a: GOOD}, other]],
    'PASS',
  ],
  [
    'a bypassed gate',
    [[{a: BAD}, {attachments: [{ref: 'check', gate: true}], terms: {bypass: true}}]],
    'FAIL',
  ],
])('%s', async (_name, runs, expected) => {
  const {attest, status} = await world()
  for (const run of runs) await attest(...run)
  expect(await status()).toBe(expected)
})

test('a failure names its attestation, material and violations', async () => {
  const {attest, rule} = await world()
  const {attestationDigest} = await attest({report: BAD})
  expect(await rule()).toMatchObject({
    reason: 'check failed on "report" in the workflow "build": it is bad',
    checks: [{evaluations: [{attestationDigest, policy: 'check', violations: ['it is bad']}]}],
  })
})

describe('arguments, where HIGH is required', () => {
  test.each([
    ['HIGH', ['low'], 'PASS'],
    ['MEDIUM', ['low'], 'PASS'],
    ['MEDIUM', ['medium'], 'PASS'],
    ['MEDIUM', ['medium', 'high'], 'FAIL'],
    ['CRITICAL', ['high'], 'NOT_AVAILABLE'],
    ['CRITICAL', ['critical'], 'FAIL'],
  ])('a run at %s that finds %j is %s, linked or not', async (severity, found, expected) => {
    for (const link of [{}, LINK]) {
      const {attest, status} = await world(HIGH)
      await attest({scan: scan(...found)}, scanAt(severity, link))
      expect(await status()).toBe(expected)
    }
  })

  test('what the build overrode is matched as used', async () => {
    const {attest, rule} = await world(HIGH)
    const inputs = [{input: 'severity', value: 'CRITICAL', mode: 'replace'}]
    await attest({scan: scan('high')}, {...scanAt('HIGH'), inputs})
    expect(await rule()).toMatchObject({
      status: 'NOT_AVAILABLE',
      reason: expect.stringContaining(
        'severity=CRITICAL, and the requirement asks for severity=HIGH',
      ),
    })
  })

  test('weakening the contract takes no failure away', async () => {
    const {attest, status} = await world(HIGH)
    await attest({scan: scan('high')}, scanAt('HIGH'))
    await attest({scan: scan('high')}, scanAt('CRITICAL'))
    await attest({scan: scan('low')}, {...scanAt('HIGH'), ...other})
    expect(await status()).toBe('FAIL')
  })
})

test.each([
  [{ban: 'b\na'}, GOOD, 'PASS'],
  [{ban: 'a,b', free: 'x'}, GOOD, 'PASS'],
  [{ban: 'a,b', forbidden: 'x'}, GOOD, 'NOT_AVAILABLE'],
  [{}, GOOD, 'NOT_AVAILABLE'],
  [{ban: 'a'}, GOOD, 'NOT_AVAILABLE'],
  [{ban: 'a,b,c'}, BAD, 'FAIL'],
  [{ban: 'c'}, BAD, 'NOT_AVAILABLE'],
])('without auto_match, %j on %j is %s', async (given, material, expected) => {
  const wanted = {ref: 'check', with: {ban: 'a, b', forbidden: ''}}
  const {attest, status} = await world({policies: [wanted]})
  await attest({a: material}, {attachments: [{ref: 'check', with: given}]})
  expect(await status()).toBe(expected)
})

describe('which policy it was', () => {
  const impostor = policy('check', 'violations := []')

  test.each([
    ['the same name', {embedded: impostor}, 'NOT_AVAILABLE'],
    ['the same name and a link', {embedded: impostor, ...LINK}, 'NOT_AVAILABLE'],
    ['the same content', {embedded: policy('check', CHECK_RULES)}, 'PASS'],
  ])('an embedded policy with %s', async (_name, attachment, expected) => {
    const {attest, status} = await world()
    await attest({a: GOOD}, {attachments: [attachment]})
    expect(await status()).toBe(expected)
  })

  test("an organization's policy is not the built-in one that it once hid", async () => {
    const {plane, apply, attest, status} = await world({policies: [{ref: 'sbom-ntia'}]})
    await apply(policy('sbom-ntia'))
    await attest({a: GOOD}, {attachments: [{ref: 'sbom-ntia'}]})
    expect(await status()).toBe('PASS')
    const ids = [
      ['Framework', 'rules'],
      ['Requirement', 'rule'],
      ['Contract', 'build'],
      ['Policy', 'sbom-ntia'],
    ]
    const resources = ids.map(([kind, name]) => ({kind, name}))
    const kept = await Promise.all(resources.slice(0, 2).map((id) => plane.getResource(id)))
    await plane.deleteResources({resources})
    await apply(...kept.map(({resource}) => resource))
    expect(await status()).toBe('NOT_AVAILABLE')
  })

  test('another name of a built-in policy counts', async () => {
    const {attest, status} = await world({
      policies: [{ref: 'sarif-vulns', with: {severity: 'HIGH'}}],
    })
    await attest({scan: scan('medium')}, scanAt('MEDIUM'))
    expect(await status()).toBe('PASS')
  })

  test('the table of other names is what the catalogue has', async () => {
    const policies = [...(await loadCatalog()).values()]
      .map(({resource}) => resource)
      .filter(({kind}) => kind === 'Policy')
    const scriptOf = (name) =>
      policies.find(({metadata}) => metadata.name === name).spec.policies[0].embedded
    const described = policies.flatMap(({metadata: {name, description}}) => {
      const [, target] = /^An(?:other| older) name of ([\w-]+)/.exec(description) ?? []
      return target ? [[name, target]] : []
    })
    expect(Object.fromEntries(described)).toEqual(OTHER_NAMES)
    for (const [name, target] of described) expect(scriptOf(name)).toBe(scriptOf(target))
  })
})

describe('links', () => {
  test('with auto-matching off, only a link counts', async () => {
    const {plane, attest, status} = await world()
    await attest({a: GOOD})
    await plane.updateOrganization({autoMatch: false})
    expect(await status()).toBe('NOT_AVAILABLE')
    await attest({a: GOOD}, {attachments: [{ref: 'check', ...LINK}]})
    expect(await status()).toBe('PASS')
  })

  test('a policy that is not listed can fail the requirement, but not pass it', async () => {
    const {attest, status} = await world(undefined, policy('extra', CHECK_RULES))
    const extra = {attachments: [{ref: 'extra', ...LINK}], ...other}
    await attest({a: GOOD}, extra)
    expect(await status()).toBe('NOT_AVAILABLE')
    await attest({a: GOOD})
    await attest({a: BAD}, extra)
    expect(await status()).toBe('FAIL')
    await attest({}, {...dropped, ...other})
    expect(await status()).toBe('FAIL')
    await attest({a: GOOD}, extra)
    expect(await status()).toBe('PASS')
  })
})

describe("a policy's own auto_match", () => {
  async function judge(rules, material) {
    const autoMatch = {embedded: `package main\n\n${rules}\n`}
    const {attest, rule} = await world(
      {policies: [{ref: 'own', with: {level: '1'}}]},
      policy('own', CHECK_RULES, {auto_match: autoMatch}),
    )
    await attest({a: material}, {attachments: [{ref: 'own', with: {level: '2'}}]})
    return rule()
  }

  test.each([
    ['matches_parameters if input.args.level > input.expected_args.level', GOOD, 'PASS'],
    ['matches_parameters := true', BAD, 'FAIL'],
    ['matches_parameters := true\nmatches_evaluation if input.violations == []', BAD, 'FAIL'],
    ['matches_parameters := true\nmatches_evaluation := true', BAD, 'PASS'],
    ['matches_evaluation := true', GOOD, 'NOT_AVAILABLE'],
    ['matches_parameters := "false"', GOOD, 'NOT_AVAILABLE'],
    ['matches_parameters if 1 / 0', BAD, 'FAIL'],
  ])('%j on %j is %s', async (rules, material, expected) => {
    expect((await judge(rules, material)).status).toBe(expected)
  })

  test('has no network', async () => {
    const requests = []
    const url = await listen((request, response) =>
      response.end(String(requests.push(request.url))),
    )
    const result = await judge(
      `matches_parameters if http.send({"method": "GET", "url": "${url}"})`,
      GOOD,
    )
    expect(result).toMatchObject({
      status: 'NOT_AVAILABLE',
      reason: expect.stringContaining('auto_match failed'),
    })
    expect(requests).toEqual([])
  })
})

test.each([
  [['EVIDENCE'], {}, GOOD, 'PASS'],
  [['HELM_CHART'], {}, GOOD, 'NOT_AVAILABLE'],
  [['HELM_CHART'], {}, BAD, 'NOT_AVAILABLE'],
  [['HELM_CHART'], LINK, BAD, 'FAIL'],
])(
  'with the kinds %j and the link %j, evidence %j is %s',
  async (kinds, link, material, expected) => {
    const {attest, status} = await world({policies: [{ref: 'check', kinds}]})
    await attest({a: material}, {attachments: [{ref: 'check', ...link}]})
    expect(await status()).toBe(expected)
  },
)

test.each([
  [['EVIDENCE'], {}, 'full'],
  [['HELM_CHART'], {}, 'none'],
  [['HELM_CHART'], LINK, 'full'],
])('with the kinds %j and the link %j, coverage is %s', async (kinds, link, expected) => {
  const {apply, begin, plane} = await world({policies: [{ref: 'check', kinds}]})
  await begin({})
  const materials = [{name: 'a', type: 'EVIDENCE'}]
  await apply(contract('build', {materials, policies: {materials: [{ref: 'check', ...link}]}}))
  const {projects} = await plane.getCoverage({requirement: 'rule'})
  expect(projects.map(({coverage}) => coverage)).toEqual([expected])
})
