// Values that Chainloop's CLI was seen to print, and that users' scripts and policies read.
import {generateKeyPairSync} from 'node:crypto'
import {readFileSync} from 'node:fs'
import {contract, ECHO_ARGS, NEEDS_OK, policy, yaml} from '../support/resources.js'
import {INIT, statementOf} from '../support/runs.js'
import {sandbox} from '../support/sandbox.js'

const base64 = (text) => Buffer.from(text).toString('base64')
const box = sandbox()
let pushed
let statement

beforeAll(async () => {
  box.write({
    'skips.yaml': yaml(policy('skips', `valid_input := false\n${NEEDS_OK}`)),
    'echo.yaml': yaml(policy('echo', ECHO_ARGS, {inputs: [{name: 'left_out'}]})),
    'unused.yaml': yaml(policy('unused', NEEDS_OK, {kind: 'SARIF'})),
    'checks.yaml': yaml(
      contract('checks', {
        materials: [
          {type: 'EVIDENCE', name: 'report', output: true},
          {type: 'STRING', name: 'note', output: true},
          {type: 'ARTIFACT', name: 'secret', skip_upload: true},
        ],
        policies: {
          materials: [
            {ref: 'file://skips.yaml', selector: {name: 'report'}},
            {ref: 'file://echo.yaml', selector: {name: 'report'}},
            {ref: 'file://unused.yaml', gate: true},
          ],
        },
      }),
    ),
    'bad.json': {ok: false},
    'names.json': ['a'],
  })
  await box.ok('apply -f checks.yaml')
  await box.ok(`${INIT} --contract checks`)
  const inputs = '--policy-input-from-file left_out=names.json'
  await box.ok(`attestation add --name report --value bad.json ${inputs}`)
  await box.ok('attestation add --name note --value hello')
  await box.ok('attestation add --name secret --value names.json')
  pushed = await box.json('attestation push --bundle bundle.json')
  statement = statementOf(readFileSync(box.path('bundle.json'), 'utf8'))
})

describe('the statement', () => {
  test('never has a STRING as a subject', () => {
    expect(statement.subject.map(({name}) => name)).toEqual([
      'chainloop.workflow.build',
      'bad.json',
    ])
  })

  test('counts a skipped policy that has violations once, and only gates that ran', () => {
    expect(statement.predicate).toMatchObject({policyEvaluationsCount: 2, policyViolationsCount: 2})
    expect(statement.predicate).not.toHaveProperty('policySkippedCount')
    expect(statement.predicate).not.toHaveProperty('policyHasGates')
  })

  test('gives a policy from a file no organization', () => {
    const [{policyReference}] = statement.predicate.policyEvaluations.report
    expect(policyReference.annotations).toEqual({name: 'skips', organization: ''})
  })

  test('says which input a file fed', () => {
    const {annotations} = statement.predicate.materials[2]
    expect(annotations).toMatchObject({
      'chainloop.material.name': 'report-left-out',
      'chainloop.material.policy_input': 'left_out',
    })
  })
})

test('run describe verifies a certified bundle, and has the contract and raw materials', async () => {
  const described = await box.json(`workflow run describe --id ${pushed.attestationID}`)
  expect(described.verified).toBe(true)
  expect(described.workflowRun.contractVersion.revision).toBe(1)
  const [note, report, , secret] = described.attestation.materials
  expect(note).toMatchObject({value: 'hello', raw_value: base64('hello'), filename: ''})
  expect(secret).toMatchObject({value: 'names.json', raw_value: base64('names.json'), filename: ''})
  expect(report).toMatchObject({value: '', filename: 'bad.json', uploadedToCAS: true})
  expect(report).not.toHaveProperty('raw_value')
  expect(report.annotations).toEqual(
    expect.arrayContaining([
      {name: 'chainloop.material.cas', value: 'true'},
      {name: 'chainloop.material.name', value: 'report'},
      {name: 'chainloop.material.type', value: 'EVIDENCE'},
    ]),
  )
})

test('runs are "in progress" and "failed"', async () => {
  await box.ok(INIT)
  await box.ok('attestation reset')
  await box.ok(INIT)
  const runs = await box.json('workflow run list')
  expect(runs.map(({state}) => state)).toEqual(['in progress', 'failed', 'success'])
})

test('each reference that discover gives has a list of its own', async () => {
  const {result} = await box.json(`discover --digest ${pushed.digest}`)
  expect(result.references.map(({references}) => references)).toEqual([[], [], [], []])
})

test('contracts are global, newest first, and an update prints its revision', async () => {
  await box.ok('workflow contract create --name later')
  const updated = await box.json('workflow contract update --name later --description New')
  expect(updated).toMatchObject({contract: {name: 'later'}, revision: {revision: 2}})

  const [later, checks] = await box.json('workflow contract list')
  expect(checks).toMatchObject({name: 'checks', scope: 'global', workflows: ['build']})
  expect(later).not.toHaveProperty('workflowRefs')
  const first = await box.json('workflow contract describe --name later --revision 1')
  expect(first.contract).toEqual(later)
})

test('eval --debug shows every rule under its package, and names a detected material', async () => {
  const rules = `limit := 3\nbroken := 1 / count(input.args)\nf(x) := x\n${NEEDS_OK}`
  box.write({'policy.yaml': yaml(policy('debugged', rules))})
  const {debug_info: debug} = await box.json('policy develop eval --material bad.json --debug')
  const result = {ignore: false, skip_reason: '', skipped: false, violations: ['not ok']}
  expect(debug.raw_results).toEqual([
    {'data.main': {...result, result, valid_input: true, limit: 3}},
  ])
  const {annotations} = debug.inputs[0].chainloop_metadata
  expect(annotations['chainloop.material.name']).toBe('auto-detected-material')
})

test('run describe does not call a bundle verified whose key it was not given', async () => {
  const {privateKey} = generateKeyPairSync('ec', {namedCurve: 'P-256'})
  const signer = sandbox()
  signer.write({'key.pem': privateKey.export({type: 'pkcs8', format: 'pem'})})
  await signer.ok(INIT)
  const {digest} = await signer.json('attestation push --key key.pem')
  expect((await signer.json(`workflow run describe --digest ${digest}`)).verified).toBe(false)
})
