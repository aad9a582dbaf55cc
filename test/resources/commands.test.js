import {readdirSync, readFileSync} from 'node:fs'
import {join} from 'node:path'
import Ajv from 'ajv'
import {parseAllDocuments} from 'yaml'
import {projectRoot} from '../support/project.js'
import {contract, framework, group, policy, requirement, yaml} from '../support/resources.js'
import {withApplied} from '../support/runs.js'
import {sandbox} from '../support/sandbox.js'

test('what is referred to cannot be deleted, and history outlives what is', async () => {
  const box = await withApplied([policy('p'), contract('c', {policies: {materials: [{ref: 'p'}]}})])
  expect((await box.run('delete policy p')).stderr).toContain(
    'ERR Cannot delete policy/p: it is used by contract/c.',
  )
  expect((await box.run('delete policy sbom-present')).stderr).toContain('is built in')
  await box.ok('delete -f resources.yaml --dry-run')
  expect((await box.ok('delete -f resources.yaml')).stdout).toBe(
    'contract/c deleted\npolicy/p deleted\n',
  )
  expect((await box.run('get contract/c')).stderr).toContain('contract/c has been deleted')
  expect((await box.json('get contract c --revision 1')).metadata.name).toBe('c')

  await box.ok('apply -f resources.yaml')
  const events = await box.json('history contract c')
  expect(events.map(({revision, action}) => `${revision} ${action}`)).toEqual([
    '1 created',
    '1 deleted',
    '2 created',
  ])
})

test.each([
  ['policy', policy('x')],
  ['policy-group', group('x')],
  ['requirement', requirement('x')],
  ['framework', framework('x')],
  ['workflow contract', contract('x')],
])("%s has Chainloop's four verbs", async (noun, document) => {
  const box = sandbox()
  box.write({'x.yaml': yaml(document)})
  const label = `${noun.split(' ').at(-1)}/x`
  expect((await box.run(`${noun} apply -f x.yaml --name y`)).stderr).toContain(
    'must agree with metadata.name',
  )
  expect((await box.ok(`${noun} apply -f x.yaml`)).stdout).toBe(`${label} created\n`)
  expect((await box.json(`${noun} ls`)).map(({name}) => name)).toContain('x')
  const {stdout} = await box.ok(`describe ${label}`)
  expect((await box.ok(`${noun} describe --name x`)).stdout).toBe(stdout)
  expect((await box.ok(`${noun} delete x`)).stdout).toBe(`${label} deleted\n`)
})

test("workflow contract create, update and describe have upstream's flags and keys", async () => {
  const box = sandbox()
  box.write({'legacy.yaml': 'schemaVersion: v1\nenvAllowList: [A]\n'})
  expect((await box.run('wf contract update --name c -f legacy.yaml')).stderr).toContain(
    'does not exist',
  )
  expect(await box.json('wf contract create --name c --contract legacy.yaml')).toMatchObject({
    name: 'c',
    latestRevision: 1,
  })
  expect((await box.run('wf contract create --name c')).stderr).toContain('exists already')
  await box.ok('wf contract update --name c --description changed')
  expect(await box.json('wf contract describe --name c')).toMatchObject({
    contract: {name: 'c', description: 'changed', latestRevision: 2, scope: 'global'},
    revision: {revision: 2, bodyV1: {env_allow_list: ['A']}, rawBody: {format: 'FORMAT_YAML'}},
  })
  const {stdout} = await box.ok('wf contract describe --name c --revision 1 -o schema')
  expect(stdout).toBe(yaml(contract('c', {envAllowList: ['A']})))
})

test('framework describe draws nested sections with policies and manual proofs', async () => {
  const box = await withApplied([
    policy('p'),
    requirement('auto', {
      policies: [{ref: 'p', with: {level: 'HIGH'}, periodicity: 'daily', sla: 6}],
    }),
    requirement('manual', {manualProofs: [{name: 'review', optional: true}], active: false}),
    framework('f', {
      sections: [
        {
          name: 'Outer',
          requirements: [{ref: 'auto'}],
          sections: [{name: 'Inner', requirements: [{ref: 'manual'}]}],
        },
      ],
    }),
  ])
  expect((await box.ok('framework describe f')).stdout).toContain(`
f
└── Outer
    ├── auto
    │   └── policy p (level=HIGH, daily, SLA 6 h)
    └── Inner
        └── manual (inactive)
            └── manual proof review (optional)
`)
})

test('explain reads the schemas, in either spelling and with or without spec', async () => {
  const box = sandbox()
  const {name, fields} = await box.json('explain Contracts.policy_groups')
  expect(name).toBe('contract.spec.policyGroups')
  expect(fields.map((field) => field.name)).toEqual(['ref', 'embedded', 'with', 'skip', 'gate'])
  expect((await box.ok('explain contract.spec.materials.type')).stdout).toContain(
    '\n  SBOM_SPDX_JSON\n',
  )
  expect(await box.run('explain framework.section')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Did you mean sections?'),
  })
})

test('the published schemas, as an editor would load them, accept the examples and refuse a typo', () => {
  const ajv = new Ajv()
  for (const file of readdirSync(join(projectRoot, 'schemas'))) {
    ajv.addSchema(JSON.parse(readFileSync(join(projectRoot, 'schemas', file), 'utf8')))
  }
  const isValid = (document) =>
    ajv.validate(`${document.kind.replace('Group', '-group').toLowerCase()}.schema.json`, document)
  const examples = join(projectRoot, 'examples/compliance')
  const documents = readdirSync(examples, {recursive: true})
    .filter((file) => /(?<!\.test)\.yaml$/.test(file))
    .flatMap((file) =>
      parseAllDocuments(readFileSync(join(examples, file), 'utf8')).map((one) => one.toJS()),
    )
  expect(new Set(documents.map(({kind}) => kind)).size).toBeGreaterThanOrEqual(5)
  expect(documents.filter((document) => !isValid(document))).toEqual([])
  expect(isValid(contract('c', {policies: {materials: [{ref: 'p', gaet: true}]}}))).toBe(false)
})
