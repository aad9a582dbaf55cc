import {loadCatalog} from '../../src/resources/catalog.ts'
import {digestOf} from '../../src/support/digest.ts'
import {contract, yaml} from '../support/resources.js'
import {refuse, Refusal, startFakeControlPlane} from './fake-server.js'
import {clientOf, failure, failureOf} from './support.js'

const [GET_POLICY, GET_GROUP] = [
  'AttestationService/GetPolicy',
  'AttestationService/GetPolicyGroup',
]
const APPLY = 'WorkflowContractService/Apply'
const BUILT_IN = 'sbom-present'
const builtInDigest = (await loadCatalog()).get(`policy/${BUILT_IN}`).digest
const OTHER_DIGEST = digestOf('other')

const unknownName = ({2: name}) => {
  throw new Refusal('notFound', `policy "${name}" not found`)
}
const resource = (kind, name, spec) => ({1: 'chainloop.dev/v1', 2: kind, 3: {3: name}, 4: spec})
const provided =
  (digest) =>
  ({2: name}) => {
    const script = {2: 'package main\nviolations := []\n', 3: 12, 5: Buffer.from([3])}
    const spec = {4: script, 5: {1: 'level', 4: 'high'}}
    return {
      1: resource('Policy', name.split('@')[0], spec),
      2: {1: 'chainloop://provider/p', 2: digest},
    }
  }

async function starting(spec, handlers) {
  const server = await startFakeControlPlane({
    contracts: {release: yaml(contract('release', spec))},
  })
  Object.assign(server.handlers, handlers)
  const client = await clientOf(server)
  return {server, client, answer: client.startRun({id: 'ours', project: 'shop', workflow: 'build'})}
}
const naming = (...refs) => ({policies: {attestation: refs.map((ref) => ({ref}))}})

test.each([
  ['has no provider', BUILT_IN, {}],
  ['has none of that name', BUILT_IN, {[GET_POLICY]: unknownName}],
  [
    'has none with the pinned digest, which the catalogue has',
    `${BUILT_IN}@${builtInDigest}`,
    {[GET_POLICY]: unknownName},
  ],
])('the catalogue stands in, and says so, when the server %s', async (_name, ref, handlers) => {
  const {client, server, answer} = await starting(naming(ref), handlers)
  const [{policy}] = (await answer).plan.attachments
  expect(policy).toMatchObject({uri: `chainloop://builtin:${BUILT_IN}`, digest: builtInDigest})
  expect(client.said).toEqual([expect.stringMatching(`built-in catalogue.*policy/${BUILT_IN}`)])
  expect([...server.revisions.keys()]).toEqual(['release'])
})

test.each([
  [
    'the provider is down',
    BUILT_IN,
    {[APPLY]: refuse('invalid', 'failed to resolve policy')},
    'SERVER_ERROR',
  ],
  [
    'the token may not ask whether there is one',
    BUILT_IN,
    {[APPLY]: refuse('denied')},
    'SERVER_ERROR',
  ],
  ['the provider refuses', BUILT_IN, {[GET_POLICY]: refuse('denied')}, 'FORBIDDEN'],
  [
    'something else is not found',
    BUILT_IN,
    {[GET_POLICY]: refuse('notFound', 'organization')},
    'NOT_FOUND',
  ],
  [
    'the pin is of other content',
    `${BUILT_IN}@${OTHER_DIGEST}`,
    {[GET_POLICY]: unknownName},
    'DIGEST_MISMATCH',
  ],
  [
    'the provider passes over the pin',
    `p@${builtInDigest}`,
    {[GET_POLICY]: provided(OTHER_DIGEST)},
    'DIGEST_MISMATCH',
  ],
  ["the name is an organization's", `acme/${BUILT_IN}`, {}, 'UNRESOLVED_REFERENCE'],
  ["the name is a provider's", `chainloop://vendor:${BUILT_IN}`, {}, 'UNRESOLVED_REFERENCE'],
  ['nobody has the name', 'nobodys', {}, 'UNRESOLVED_REFERENCE'],
  ['a policy file is missing', 'file://gone.yaml', {}, 'FILE_NOT_FOUND'],
])('no run is opened when %s', async (_name, ref, handlers, code) => {
  const {server, answer} = await starting(naming(ref), handlers)
  expect([(await failureOf(answer)).code, server.runs.size]).toEqual([code, 0])
})

test("a provider's policy comes before the catalogue's, and is asked for as it was named", async () => {
  const ref = `chainloop://vendor:acme/${BUILT_IN}@${OTHER_DIGEST}`
  const {server, answer} = await starting(naming(BUILT_IN, ref), {
    [GET_POLICY]: provided(OTHER_DIGEST),
  })
  const {attachments, policies} = (await answer).plan
  expect(attachments[0]).toMatchObject({
    policy: {uri: 'chainloop://provider/p', digest: OTHER_DIGEST},
    with: {level: 'high'},
  })
  expect(policies[OTHER_DIGEST].resource.spec.policies).toMatchObject([
    {kind: 'ATTESTATION', attestation_phases: ['PUSH']},
  ])
  expect(server.callsTo('GetPolicy')[1].request).toEqual({
    1: 'vendor',
    2: `${BUILT_IN}@${OTHER_DIGEST}`,
    3: 'acme',
  })
})

test('two policies under one digest are refused, since one would run in place of the other', async () => {
  const {answer} = await starting(naming('a', 'b'), {[GET_POLICY]: provided(OTHER_DIGEST)})
  expect(await failureOf(answer)).toEqual(failure('INVALID_SOURCE', /no digest of its own/))
})

test("a provider's group keeps its materials, arguments and an explicit gate: false", async () => {
  const members = [{1: 'a', 5: {1: 'level', 2: 'low'}, 7: false}, {1: 'a', 7: true}, {1: 'a'}]
  const material = {1: 9, 2: 'scan', 3: true, 4: 2, 6: members}
  const {answer} = await starting(
    {policyGroups: [{ref: 'g'}]},
    {
      [GET_GROUP]: () => ({
        1: resource('PolicyGroup', 'g', {1: {1: material}}),
        2: {2: digestOf('g')},
      }),
      [GET_POLICY]: provided(OTHER_DIGEST),
    },
  )
  const {materials, attachments} = (await answer).plan
  expect(materials).toEqual([{name: 'scan', type: 'SARIF', optional: true, prefix: true}])
  expect(attachments.map((one) => [one.gate, one.with.level])).toEqual([
    [false, 'low'],
    [true, 'high'],
    [undefined, 'high'],
  ])
})

describe('a group as "chainloop serve" provides it', () => {
  const digest = digestOf('g')
  const orElse = (fallback) => `{{ if or .inputs.x }}{{ inputs.x }}{{ else }}${fallback}{{ end }}`
  const withMember = (ref, level, getPolicy = provided(OTHER_DIGEST)) => {
    const spec = {1: {2: {1: ref, 5: {1: 'level', 2: level}}}, 2: {1: 'x'}}
    const getGroup = () => ({1: resource('PolicyGroup', 'sbom-quality', spec), 2: {2: digest}})
    return starting(
      {policyGroups: [{ref: 'sbom-quality'}]},
      {[GET_GROUP]: getGroup, [GET_POLICY]: getPolicy},
    )
  }
  const inner = () => provided(OTHER_DIGEST)({2: 'inner'})

  test.each(
    [
      ["the policy's default as a fallback", `a@${OTHER_DIGEST}`, orElse('high'), 'high'],
      ['quoted braces', 'a', '{{ "{" }}{ b', '{{ b'],
      ['a member that it embeds', `sbom-quality.1@${digest}`, 'low', 'low', inner],
    ].map((row) => [row[0], row]),
  )('may have %s', async (_name, [, ref, written, level, getPolicy]) => {
    const {answer} = await withMember(ref, written, getPolicy)
    expect((await answer).plan.attachments).toMatchObject([{with: {level}}])
  })

  test('is refused with a fallback of its own, or when a member is lost', async () => {
    const other = await withMember(`a@${OTHER_DIGEST}`, orElse('lowest'))
    expect((await failureOf(other.answer)).code).toBe('INVALID_PLACEHOLDER')
    const lost = await withMember(`sbom-quality.1@${digest}`, 'low', unknownName)
    expect((await failureOf(lost.answer)).code).toBe('NOT_FOUND')
  })
})

test("a disabled policy, which Chainloop's CLI would run, is warned of", async () => {
  const attestation = [{ref: BUILT_IN, gate: true, disabled: true}, {ref: 'source-commit'}]
  const {warnings} = await (await starting({policies: {attestation}})).answer
  expect(warnings.filter(({code}) => code === 'IGNORED_UPSTREAM')).toMatchObject([
    {message: expect.stringMatching(/^policy\/sbom-present .* does not run/)},
  ])
})
