// Made from the table of routes, so a new list is held to this too.
import {randomUUID} from 'node:crypto'
import {Readable} from 'node:stream'
import {applyTerms, BASE_IMAGE_DIGEST, batchOf, build} from '../../bench/support/builds.js'
import {connectOverHttp} from '../../src/client/http.ts'
import {allPages} from '../../src/control-plane/answers.ts'
import {OPERATION_NAMES} from '../../src/control-plane/routes.ts'
import {API} from '../../src/server/api/operations.ts'
import {digestOf, sha256Hex} from '../../src/support/digest.ts'
import {hashOfToken} from '../../src/support/token.ts'
import {describeOnEachEngine} from '../support/postgres.js'
import {contract, product, requirement} from '../support/resources.js'
import {sandbox} from '../support/sandbox.js'
import {ADMIN_TOKEN, startServer} from '../support/server.js'

/** Their answers have lists, but as the parts of one report or record, which is of no use in part. */
const NOT_LISTS = [
  'saveWorkflow',
  'startRun',
  'getCompliance',
  'getScores',
  'checkRequirements',
  'previewCompliance',
  'getSessionStats',
  'getSession',
]

const answersWithList = (name) =>
  Object.values(API[name].response.properties ?? {}).some(({type}) => type === 'array')
const LISTS = OPERATION_NAMES.filter(
  (name) =>
    /^(list|search|find)/.test(name) ||
    'limit' in API[name].request.properties ||
    (answersWithList(name) && !NOT_LISTS.includes(name)),
)

const NAMES = ['a', 'a-b', 'ab', 'b']
const CHANGED = {kind: 'Contract', name: 'a'}
const REQUESTS = {
  listResources: {kind: 'Contract'},
  getHistory: CHANGED,
  listVersions: {project: 'a'},
  getCoverage: {requirement: 'proven'},
  findFileVersions: {rootCommit: 'c0ffee', path: 'a.js'},
  discover: {digest: BASE_IMAGE_DIGEST},
}

const itemsOf = (answer) => answer.items ?? answer.projects ?? answer.result.references

async function upload(plane, text) {
  const file = {digest: digestOf(text), size: text.length, fileName: 'file'}
  await plane.uploadArtifact(file, () => Readable.from([Buffer.from(text)]))
  return file
}

async function sessionMaterial(plane, id) {
  const marks = [{start: 1, end: 1, origin: 'ai', session: id}]
  const versions = [{commit: id, path: 'a.js', change: id, time: 1, prints: ['a '], marks}]
  const edit = {id, at: '2020-01-01T00:00:00Z', status: 'applied', source: 'hook', path: 'a.js'}
  const text = JSON.stringify({
    session: {id, started_at: edit.at},
    git_context: {root_commit: 'c0ffee'},
    code_changes: {files: [{path: 'a.js', versions}], edits: [edit]},
  })
  await upload(plane, text)
  const kind = 'CHAINLOOP_AI_CODING_SESSION'
  const annotations = {
    'chainloop.material.name': 'session',
    'chainloop.material.type': kind,
    'chainloop.material.cas': true,
  }
  const descriptor = {digest: {sha256: sha256Hex(text)}, annotations}
  return {name: 'session', kind, descriptor, judgements: []}
}

async function fill(plane) {
  await applyTerms(plane)
  const proven = requirement('proven', {manual_proofs: [{name: 'minutes'}]})
  await plane.apply(batchOf([proven, ...NAMES.map((name) => contract(name))]))
  const {digest, fileName} = await upload(plane, 'minutes')
  for (const [index, name] of NAMES.entries()) {
    await plane.apply(batchOf([contract('a', {}, {description: name})]))
    if (index % 2 === 0) await plane.deleteResources({resources: [CHANGED]})
    await plane.createOrganization({id: randomUUID(), name})
    await plane.createToken({id: randomUUID(), name, role: 'viewer', hash: hashOfToken(name)})

    const more = [await sessionMaterial(plane, name)]
    await build(plane, {project: 'a', workflow: name, version: name, ok: index % 2 === 0, more})
    await build(plane, {project: name, workflow: 'a', version: 'a', ok: index < 2})
    const {run} = await plane.startRun({id: randomUUID(), project: name, workflow: 'idle'})
    if (index > 0) await plane.cancelRun({id: run.id, trigger: 'cancellation'})
    const proof = {project: name, requirement: 'proven', name: 'minutes', digest, fileName}
    await plane.submitProof({id: randomUUID(), ...proof})
  }
}

async function filledServer(args) {
  const server = await startServer({args})
  const plane = connectOverHttp({url: server.url, token: ADMIN_TOKEN, timeoutMs: 30_000})
  await fill(plane)
  return {server, plane}
}

test.each(LISTS)('%s takes a limit, and a way to the next page', (name) => {
  const {limit, cursor, page} = API[name].request.properties
  expect(limit?.maximum).toBeLessThanOrEqual(1000)
  expect(cursor ?? page).toBeDefined()
})

describeOnEachEngine('pages', (newDatabase) => {
  let plane

  beforeAll(async () => ({plane} = await filledServer(['--database', await newDatabase()])))

  async function pagesOf(name, request) {
    const isNumbered = 'page' in API[name].request.properties
    const pages = []
    for (let place = {}; place;) {
      const answer = await plane[name]({...request, ...place})
      pages.push(itemsOf(answer))
      const hasMore = isNumbered ? pages.flat().length < answer.total : answer.next
      place = hasMore && (isNumbered ? {page: pages.length + 1} : {cursor: answer.next})
    }
    return pages
  }

  async function expectPaged(name, request) {
    const [whole, ...others] = await pagesOf(name, {...request, limit: 1000})
    expect(others).toEqual([])
    expect(whole.length).toBeGreaterThan(3)
    for (const limit of [1, 3]) {
      const pages = await pagesOf(name, {...request, limit})
      expect(pages.flat()).toEqual(whole)
      expect(pages).toHaveLength(Math.ceil(whole.length / limit))
    }
    return whole
  }

  test.each(LISTS)('those of %s make up the whole list', async (name) => {
    await expectPaged(name, REQUESTS[name])
  })

  test('those of what an attestation mentions do too', async () => {
    const [run] = (await plane.listRuns({state: 'success'})).items
    await expectPaged('discover', {digest: run.attestationDigest})
  })

  test('a history tells each making from an update, wherever a page begins', async () => {
    const events = await expectPaged('getHistory', CHANGED)
    expect(events.map(({revision, action}) => `${revision} ${action}`).join(', ')).toBe(
      '1 created, 2 updated, 2 deleted, 3 created, 4 updated, 4 deleted, 5 created',
    )
  })

  test('every mix of filters gives the runs that match it, in order', async () => {
    const all = (await plane.listRuns({})).items
    const choices = {
      project: ['a', (run) => run.workflow.project === 'a'],
      workflow: ['a', (run) => run.workflow.name === 'a'],
      version: ['a', (run) => run.version.name === 'a'],
      state: ['success', (run) => run.state === 'success'],
      outcomes: [['WARNING', 'BLOCKED', 'WARNING'], (run) => run.policyOutcome === 'WARNING'],
    }
    const mixes = Object.entries(choices).reduce(
      (found, choice) => [...found, ...found.map((mix) => [...mix, choice])],
      [[]],
    )
    for (const mix of mixes) {
      const filter = Object.fromEntries(mix.map(([field, [value]]) => [field, value]))
      const matching = all.filter((run) => mix.every(([, [, matches]]) => matches(run)))
      const listed = await allPages((cursor) => plane.listRuns({...filter, cursor, limit: 2}))
      expect({filter, runs: listed}).toEqual({filter, runs: matching})
    }
    expect(all.filter(({policyOutcome}) => policyOutcome === 'WARNING')).toHaveLength(4)
  })

  test('an entry that is added meanwhile repeats none on a later page', async () => {
    for (const name of ['listRuns', 'discover', 'listAuditEntries']) {
      const whole = itemsOf(await plane[name]({...REQUESTS[name], limit: 4}))
      const {next: cursor} = await plane[name]({...REQUESTS[name], limit: 2})
      await build(plane, {project: 'late', workflow: 'late', version: 'v1'})
      const rest = itemsOf(await plane[name]({...REQUESTS[name], limit: 2, cursor}))
      const idsOf = (items) => items.map(({id, digest}) => id ?? digest)
      expect(idsOf(rest)).toEqual(idsOf(whole.slice(2)))
    }
  })
})

describe('commands', () => {
  let server
  let plane

  beforeAll(async () => ({server, plane} = await filledServer([])))

  test.each([
    ['workflow run list', (output) => output],
    ['workflow list', (output) => output.workflows],
    ['proof list', (output) => output],
    ['audit list --action token', (output) => output],
    [`discover --digest ${BASE_IMAGE_DIGEST}`, (output) => output.result.references],
  ])('"%s" says how to get the next', async (command, itemsIn) => {
    const box = sandbox(server.clientEnv)
    const first = await box.ok(`${command} --limit 2 -o json`)
    const [, flag] = /Next page: (.*)/.exec(first.stderr)
    const second = await box.json(`${command} --limit 2 ${flag}`)
    expect([JSON.parse(first.stdout), second].flatMap(itemsIn)).toEqual(
      itemsIn(await box.json(`${command} --limit 4`)),
    )
  })

  test('"requirement coverage" reads on past a full page', async () => {
    const projects = Array.from({length: 1001}, (_, index) => ({name: `planned-${index}`}))
    const versions = [projects.slice(0, 500), projects.slice(500)].map((some, index) => ({
      name: `v${index}`,
      projects: some,
    }))
    await plane.apply(batchOf([product('wide', {versions})]))
    const {projects: first, next} = await plane.getCoverage({requirement: 'proven'})
    expect([first.length, typeof next]).toEqual([1000, 'string'])
    const whole = await sandbox(server.clientEnv).json('requirement coverage proven --product wide')
    expect([whole.projects.length, whole.next]).toEqual([1001, undefined])
  })

  test('"get" reads on past a full page', async () => {
    const many = Array.from({length: 1001}, (_, index) => contract(`many-${index}`))
    await plane.apply(batchOf(many))
    const {items, next} = await plane.listResources({kind: 'Contract'})
    expect([items.length, typeof next]).toEqual([1000, 'string'])
    const {stdout} = await sandbox(server.clientEnv).ok('get contracts')
    expect(stdout.match(/\bmany-\d+\b/g)).toHaveLength(1001)
  })
})
