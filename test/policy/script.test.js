import {readFileSync} from 'node:fs'
import {checkScript, injectedSource, runScript} from '../../src/policy/script.ts'
import {compile} from '../../src/rego/index.ts'
import {UserError} from '../../src/support/errors.ts'

/** As in a YAML block that begins on line 10 and is indented by eight. */
const origin = {file: 'policy.yaml', line: 10, column: 9}

const sourceOf = (rules) => ({text: `package main\n${rules}`, origin})
const run = (rules, input = {}, options = {}) =>
  runScript(sourceOf(rules), input, {policyName: 'licenses', ...options})
const messagesOf = async (...args) => (await run(...args)).violations.map(({message}) => message)

async function problemOf(...args) {
  const error = await run(...args).catch((reason) => reason)
  expect(error).toBeInstanceOf(UserError)
  expect(error.problems[0].message).toContain('Policy "licenses"')
  return error.problems[0]
}

describe('the common rules', () => {
  test('complete a script that has only violations', async () => {
    expect(await run('violations contains "bad" if input.bad', {bad: true})).toEqual({
      violations: [{message: 'bad'}],
      skipped: false,
      skipReason: '',
      ignore: false,
    })
  })

  test('skip an input that is not valid', async () => {
    const rules = 'valid_input if input.bomFormat\nviolations contains "x" if false'
    expect(await run(rules)).toMatchObject({
      skipped: true,
      skipReason: 'the file content is not recognized',
    })
    expect(await run(rules, {bomFormat: 'CycloneDX'})).toMatchObject({skipped: false})
  })

  test("give way to the script's own, and can be read by it", async () => {
    const rules = 'ignore := true\nskip_reason := "mine"\nviolations contains "x" if valid_input'
    expect(await checkScript(sourceOf(rules))).toEqual([])
    expect(await run(rules)).toMatchObject({
      ignore: true,
      skipReason: 'mine',
      violations: [{message: 'x'}],
    })
  })

  test('follow the script in its injected source, which gives the same result', async () => {
    const rules = 'import rego.v1\nvalid_input if input.ok\nviolations contains "x" # last line'
    const text = injectedSource(sourceOf(rules).text)
    expect(text.startsWith(sourceOf(rules).text)).toBe(true)
    expect(injectedSource(text)).toBe(text)
    const program = await compile([{file: 'injected', text}])
    const {rules: shown} = await run(rules, {}, {showsRules: true})
    expect(await program.evaluate(['main'], {input: {}})).toEqual(shown['data.main'])
  })
})

describe('a result', () => {
  test.each([
    ['a v1 set', 'violations contains m if some m in ["b", "a"]'],
    ['a v0 set', 'violations[m] { m := ["b", "a"][_] }'],
    ['an array', 'violations := ["a", "b"]'],
    ['an object of trues', 'violations[m] if some m in ["b", "a"]'],
    ['an object of trues with object keys', 'violations[{"message": m}] if some m in ["b", "a"]'],
    [
      'findings',
      'result := {"violations": ["old"], "findings": [{"message": "a"}, {"message": "b"}]}',
    ],
    ['empty findings', 'result := {"violations": ["a", "b"], "findings": []}'],
  ])('may hold %s', async (_, rules) => {
    expect(await messagesOf(rules)).toEqual(['a', 'b'])
  })

  test.each([
    ['violations := ["x"] if input.never', 'violations is undefined'],
    ['violations := []\nignore if input.never', 'ignore is undefined'],
    ['result := {"violations": []} if input.never', 'result is undefined'],
    ['result := true', 'result must be an object'],
    ['result := {"violation": ["typo"]}', 'neither violations nor findings'],
    ['result := {"violations": null}', 'violations must be a set or an array'],
    ['violations := "x"', 'violations must be a set or an array'],
    ['violations if true', 'violations must be a set or an array'],
    ['violations[m] := 1 if m := "x"', 'violations must be a set or an array'],
    ['violations contains 1', 'must be a string or an object'],
    ['violations contains {"msg": "x"}', 'needs a string "message", but one has msg'],
    ['violations contains {"message": "x", "suppress": "yes"}', 'suppress must be true or false'],
    ['violations := []\nskipped := "no"', 'skipped must be true or false'],
  ])('is refused from %j', async (rules, message) => {
    expect(await problemOf(rules)).toMatchObject({
      code: 'INVALID_POLICY_RESULT',
      message: expect.stringContaining(message),
    })
  })

  test('keeps only message and suppress without a finding type', async () => {
    const {violations} = await run('violations contains {"message": "x", "suppress": true, "a": 1}')
    expect(violations).toEqual([{message: 'x', suppress: true}])
  })
})

describe('a finding', () => {
  const vulnerability = {message: 'm', external_id: 'CVE-1', package_purl: 'pkg:a', severity: 'LOW'}
  const sast = {message: 'm', rule_id: 'r', severity: 'LOW', location: 'a.js'}
  const rules = 'violations := [input.finding]'

  test('keeps known fields under their snake_case names', async () => {
    const finding = {...vulnerability, cvssV3Score: '7.5', description: null, unknown: 1}
    const {violations} = await run(rules, {finding}, {findingType: 'VULNERABILITY'})
    expect(violations).toEqual([{message: 'm', finding: {...vulnerability, cvss_v3_score: 7.5}}])
  })

  test('can come from chainloop.vulnerability, beside plain strings', async () => {
    const mixed = 'violations := [chainloop.vulnerability("m", "CVE-1", "pkg:a", "LOW"), "plain"]'
    const {violations} = await run(mixed, {}, {findingType: 'VULNERABILITY'})
    expect(violations).toEqual([{message: 'm', finding: vulnerability}, {message: 'plain'}])
  })

  test.each([
    ['VULNERABILITY', {...vulnerability, severity: ''}, 'needs severity'],
    ['VULNERABILITY', {...vulnerability, cvss_v3_score: 11}, 'from 0 to 10'],
    ['VULNERABILITY', {...vulnerability, cwes: [79]}, 'a list of strings'],
    ['SAST', {...sast, line_number: 1.5}, 'line_number to be an integer'],
    ['SAST', {...sast, assessment: {assessments: [{id: 'x'}]}}, 'id to be a UUID'],
    ['LICENSE_VIOLATION', {message: 'm', component_name: 'a'}, 'needs license_id'],
  ])('of type %s is refused: %j', async (findingType, finding, message) => {
    expect((await problemOf(rules, {finding}, {findingType})).message).toContain(message)
  })
})

describe('checking', () => {
  test("places every error in the user's file", async () => {
    expect(
      await checkScript(sourceOf('violations contains m if true\nq := startwith("a", "b")')),
    ).toMatchObject([
      {code: 'REGO_UNSAFE_VAR_ERROR', at: {file: 'policy.yaml', line: 11, column: 29}},
      {code: 'REGO_TYPE_ERROR', at: {line: 12, column: 14}, next: 'Did you mean startswith?'},
    ])
  })

  test.each([
    ['deny contains "x"', 'MISSING_RULE'],
    ['violations contains chainloop.evidence({})', 'REGO_TYPE_ERROR'],
    ['violations contains opa.runtime()', 'REGO_TYPE_ERROR'],
    ['violations(x) := x', 'REGO_TYPE_ERROR'],
    ['violations := []\nvalid_input if not skipped', 'REGO_RECURSION_ERROR'],
    ['violations := [data.main[input.name]]', 'REGO_RECURSION_ERROR'],
    ['violations contains', 'REGO_PARSE_ERROR'],
  ])('refuses %j, as running does', async (rules, code) => {
    expect((await checkScript(sourceOf(rules)))[0]).toMatchObject({code, at: {file: 'policy.yaml'}})
    expect(await problemOf(rules)).toMatchObject({code})
  })

  test.each(['\0asm\x01\0\0\0', 'AGFzbQEAAAA='])('refuses WebAssembly %j', async (text) => {
    expect(await checkScript({text, origin})).toMatchObject([{code: 'WASM_NOT_SUPPORTED'}])
  })

  test('asks other rules of an auto-match script', async () => {
    expect(await checkScript(sourceOf('matches_parameters if input.args.a'), 'auto-match')).toEqual(
      [],
    )
    expect(await checkScript(sourceOf('violations := []'), 'auto-match')).toMatchObject([
      {code: 'MISSING_RULE'},
    ])
  })
})

describe('running', () => {
  test('makes built-in errors fatal, at their place in whichever file has the script', async () => {
    const rules = 'violations contains upper(input.name)'
    expect(await problemOf(rules, {name: 1})).toMatchObject({
      code: 'EVAL_TYPE_ERROR',
      at: {line: 11, column: 29},
    })
    const elsewhere = {...sourceOf(rules), origin: {file: 'a.rego', line: 1, column: 1}}
    await expect(runScript(elsewhere, {name: 1}, {policyName: 'a'})).rejects.toThrow('a.rego:2:21')
  })

  test('stops at the deadline', async () => {
    const rules = 'r := numbers.range(1, 100000)\nviolations contains "x" if r[_] + r[_] < 0'
    expect(await problemOf(rules, {}, {timeoutMs: 50})).toMatchObject({code: 'EVAL_CANCEL_ERROR'})
  })

  test('leaves the input as it was', async () => {
    const input = Object.freeze({list: Object.freeze(['b', 'a'])})
    const rules = 'violations := x if x := sort(input.list) with input.other as 1'
    expect(await messagesOf(rules, input)).toEqual(['a', 'b'])
  })

  test('reads CRLF as LF', async () => {
    expect(await messagesOf('violations := [`a\r\nb`]\r\n')).toEqual(['a\nb'])
  })

  test('prints', async () => {
    const lines = []
    await run(
      'violations contains "x" if print("n", input.n)',
      {n: 1},
      {print: (...args) => lines.push(args)},
    )
    expect(lines).toEqual([['n 1']])
  })

  test('asks discover once per digest, and fails when it cannot', async () => {
    const rules =
      'violations contains r.kind if { some d in ["a", "a"]; some r in chainloop.discover(d, "").references }'
    const asked = []
    const discover = async (...args) => asked.push(args) && {references: [{kind: 'SBOM'}]}
    expect(await messagesOf(rules, {}, {discover})).toEqual(['SBOM'])
    expect(asked).toEqual([['a', '']])

    const failing = () => Promise.reject(new Error('not found'))
    expect((await problemOf(rules, {}, {discover: failing})).message).toContain('not found')
    expect((await problemOf(rules)).message).toContain('needs a control plane')
  })
})

test("the manual's example works", async () => {
  const manual = readFileSync(new URL('../../docs/rego.md', import.meta.url), 'utf8')
  const [, text] = /```rego\n(.*?)```/s.exec(manual)
  const input = {
    bomFormat: 'CycloneDX',
    components: [{name: 'left-pad'}, {name: 'b', licenses: [{}]}],
  }
  const {violations} = await runScript({text, origin}, input, {policyName: 'example'})
  expect(violations).toEqual([{message: 'left-pad has no license'}])
})
