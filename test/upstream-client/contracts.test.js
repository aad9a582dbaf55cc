import {setTimeout as sleep} from 'node:timers/promises'
import {parse} from 'yaml'
import {contract, group, policy, yaml} from '../support/resources.js'
import {sandbox} from '../support/sandbox.js'
import {losingReply, refuse, startFakeControlPlane} from './fake-server.js'
import {clientOf, failure, failureOf} from './support.js'
import {decode} from './wire.js'

const APPLY = 'WorkflowContractService/Apply'
const attaching = (attachment) => contract('c', {policies: {materials: [attachment]}})
const batchOf = (...documents) => ({resources: documents.map((document) => ({document}))})
const writesTo = (server) => server.callsTo('Apply').filter(({request}) => !request[2])

test('apply, diff, get and delete, with references stored as they were written', async () => {
  const legacy = '# Typed by hand.\nschemaVersion: v1\nenv_allow_list: [HOME]\n'
  const server = await startFakeControlPlane({contracts: {old: legacy, release: legacy}})
  const box = sandbox(server.env)
  const mine = attaching({ref: 'file://p.yaml', with: {version: '1.10'}})
  box.write({
    'p.yaml': yaml(policy('p')),
    'all.yaml': yaml(mine, contract('old', {envAllowList: ['HOME']})),
  })
  expect((await box.run('diff -f all.yaml')).code).toBe(1)
  expect(writesTo(server)).toEqual([])
  expect((await box.ok('apply -f all.yaml')).stdout).toBe(
    'contract/c created\ncontract/old unchanged\n',
  )
  expect([parse(server.revisions.get('c')[0]), server.revisions.get('old')]).toEqual([
    mine,
    [legacy],
  ])
  expect((await box.run('diff -f all.yaml')).code).toBe(0)
  expect(await box.json('get contract c')).toEqual(mine)
  expect((await box.ok('validate -f all.yaml')).stderr).toContain('0 errors')

  const {stderr} = await box.ok('delete -f all.yaml')
  expect(stderr).toContain('cannot make several changes as one')
  expect((await box.run('delete contract release')).stderr).toContain('the workflow shop/build')
  expect([...server.revisions.keys()]).toEqual(['release'])
})

test('every reason to refuse a batch is placed in its file, and nothing is written', async () => {
  const server = await startFakeControlPlane()
  const box = sandbox(server.env)
  box.write({
    'a.yaml': yaml(contract('fine')),
    'b.yaml': yaml(policy('p')),
    'c.yaml': yaml(attaching({embedded: policy('p')})),
    'd.yaml': yaml(contract('named', {policyGroups: [{ref: 'sbom-quality'}]})),
  })
  const {code, stderr} = await box.run('apply -f .')
  expect([code, writesTo(server)]).toEqual([1, []])
  expect(stderr).toMatch(/b.yaml:2:7: .* stores only contracts, and not policy\/p/)
  expect(stderr).toMatch(/c.yaml:\d+:\d+: .* takes no embedded policy/)
  expect(stderr).toMatch(/d.yaml:1:1: .*providers not configured.*\n.*group file/)
})

describe('a file that a contract refers to', () => {
  async function applying(document, files = {}) {
    const box = sandbox()
    box.write(files)
    const client = await clientOf(await startFakeControlPlane(), {cwd: box.dir})
    return client.apply(batchOf(document))
  }
  const reference = attaching({ref: 'file://p.yaml'})

  test('may be missing here, since a build reads it', async () => {
    const {changes, warnings} = await applying(reference)
    expect(changes).toMatchObject([{action: 'created'}])
    expect(warnings).toMatchObject([
      {code: 'FILE_NOT_FOUND', path: ['spec', 'policies', 'materials', 0, 'ref']},
    ])
  })

  test.each([
    ['MISSING_INPUT', reference, policy('p', undefined, {inputs: [{name: 'x', required: true}]})],
    ['WRONG_KIND', reference, group('p')],
    ['DIGEST_MISMATCH', attaching({ref: `file://p.yaml@sha256:${'0'.repeat(64)}`}), policy('p')],
    [expect.stringContaining('REGO'), reference, policy('p', 'violations := [')],
  ])('is checked if it is here: %s', async (code, document, file) => {
    expect((await failureOf(applying(document, {'p.yaml': yaml(file)}))).code).toEqual(code)
  })
})

test("keys that Chainloop's programs pass over are warned of, in both directions", async () => {
  const stored = yaml({...attaching({ref: 'file://p.yaml', gates: true})})
  const client = await clientOf(await startFakeControlPlane({contracts: {c: stored}}))
  await client.getResource({kind: 'Contract', name: 'c'})
  expect(client.said).toEqual([expect.stringMatching(/contract\/c:\d+.*"gates".*gate/)])

  const document = attaching({ref: 'file://p.yaml', disabled: true})
  document.metadata.displayName = 'C'
  const {warnings} = await client.apply(batchOf(document))
  const ignored = warnings.filter(({code}) => code === 'IGNORED_UPSTREAM')
  expect(ignored.map(({path}) => path.at(-1))).toEqual(['disabled', 'displayName'])
})

test.each([
  ['apply', {...batchOf(contract('c')), set: 's', prune: true}, /cannot prune/],
  ['deleteResources', {resources: [{kind: 'Policy', name: 'p'}]}, /stores only contracts/],
  ['listResources', {kind: 'Framework'}, /stores only contracts/],
  ['getCompliance', {}, /does not work with this command/],
  ['exportOrganization', {}, /does not work with this command/],
])('%s of %j is refused before anything is sent', async (operation, request, pattern) => {
  const server = await startFakeControlPlane()
  const answer = (await clientOf(server))[operation](request)
  expect([await failureOf(answer), server.calls]).toEqual([failure('NOT_SUPPORTED', pattern), []])
})

describe('a contract of one project', () => {
  const CREATE = 'WorkflowContractService/Create'

  test('is created there, with a file or without', async () => {
    const server = await startFakeControlPlane()
    server.handlers[CREATE] = () => ({})
    const box = sandbox(server.env)
    box.write({'c.yaml': yaml(contract('c'))})
    const {stderr} = await box.ok('workflow contract create --name empty --project shop')
    await box.ok('workflow contract apply -f c.yaml --project shop')
    const sent = server.callsTo('Create').map(({request}) => request)
    expect(sent.map((fields) => [fields[1], decode(Buffer.from(fields[5]))[2]])).toEqual([
      ['empty', 'shop'],
      ['c', 'shop'],
    ])
    expect([parse(sent[1][4]).metadata.name, writesTo(server)]).toEqual(['c', []])
    expect(stderr).not.toContain('not used')
  })

  test('is not given to the whole organization when the server wants a project', async () => {
    const server = await startFakeControlPlane()
    server.handlers[CREATE] = refuse('invalid', 'project is required')
    const answer = (await clientOf(server)).apply({...batchOf(contract('c')), only: 'create'})
    expect(await failureOf(answer)).toEqual(failure('INVALID_REQUEST', /project is required/))
    expect(writesTo(server)).toEqual([])
  })

  test('shows its scope, and keeps it', async () => {
    const server = await startFakeControlPlane({contracts: {c: yaml(contract('c'))}})
    const head = {2: 'c', 4: 1, 9: {1: 'project', 3: 'shop'}}
    const revision = {2: 1, 5: {1: yaml(contract('c'))}}
    server.handlers['WorkflowContractService/Describe'] = () => ({1: {1: head, 2: revision}})
    server.handlers[APPLY] = () => ({1: head, 4: 3, 5: 1})
    const listed = await sandbox(server.env).json('workflow contract list')
    expect(listed).toMatchObject([{name: 'c', scope: 'project/shop'}])

    const client = await clientOf(server)
    await client.apply({...batchOf(contract('c')), project: 'shop'})
    await client.apply({...batchOf(contract('c')), project: 'blog'})
    expect(client.said).toEqual([expect.stringContaining('stays with shop')])
  })
})

describe('many contracts', () => {
  const names = Array.from({length: 40}, (_, index) => `c${10 + index}`)
  const batch = batchOf(...names.map((name) => contract(name)))

  async function withWrites(intercept) {
    const server = await startFakeControlPlane()
    const usual = server.handlers[APPLY]
    server.handlers[APPLY] = (request, call) =>
      (request[2] ? usual : intercept(request[1], usual))(request, call)
    return {server, client: await clientOf(server)}
  }

  test('are all checked first, and then written at most four at a time', async () => {
    let [open, most] = [0, 0]
    const {server, client} = await withWrites((_text, usual) => async (request) => {
      most = Math.max(most, ++open)
      await sleep(20)
      open--
      return usual(request)
    })
    const {changes} = await client.apply(batch)
    expect(changes.map(({name}) => name)).toEqual(names)
    expect(server.calls.findIndex(({request}) => !request[2])).toBe(names.length)
    expect(most).toBeGreaterThan(1)
    expect(most).toBeLessThanOrEqual(4)
  })

  test('survive a lost reply, with one revision each', async () => {
    let losses = 1
    const {server, client} = await withWrites((_text, usual) =>
      losses-- > 0 ? losingReply(usual) : usual,
    )
    const {changes} = await client.apply(batch)
    expect(changes.map(({action, revision}) => [action, revision])).toEqual(
      names.map(() => ['created', 1]),
    )
    expect([...server.revisions.values()].flat()).toHaveLength(names.length)
  })

  test('that stop midway are each accounted for', async () => {
    const faults = {c21: refuse('denied'), c20: refuse('internal')}
    const {server, client} = await withWrites(
      (text, usual) => faults[parse(text).metadata.name] ?? usual,
    )
    const {text} = await failureOf(client.apply(batch))
    const listed = (title) =>
      text
        .split('\n')
        .find((line) => line.startsWith(title))
        .match(/c\d+/g)
    expect(listed('Done')).toEqual([...server.revisions.keys()].sort())
    expect(listed('Unknown')).toEqual(['c20'])
    expect(listed('Not changed')).toEqual(
      names.filter((name) => name !== 'c20' && !server.revisions.has(name)),
    )
    expect(listed('Not changed')).toContain('c49')
  })
})
