import {randomUUID} from 'node:crypto'
import {scoreOf} from '../../src/compliance/framework.ts'
import {loadCatalog} from '../../src/resources/catalog.ts'
import {framework, product, requirement} from '../support/resources.js'
import {BAD, GOOD, world} from './world.js'

const SHOP = {product: 'shop'}
const release = {name: '1', projects: [{name: 'api'}], frameworks: [{ref: 'rules'}]}
const shop = (more, name = 'shop') => product(name, {versions: [{...release, ...more}]})
const excuse = {requirement: 'rule', reason: 'Agreed'}
const review = {manual_proofs: [{name: 'review'}]}
const failureOf = (answer) =>
  answer.then(
    () => 'accepted',
    ({message}) => message,
  )

describe('exceptions and overrides', () => {
  test.each([
    ['an exception', BAD, {exceptions: [excuse]}, 'EXCEPTION', {total: 0, compliant: true}],
    [
      'an override to PASS',
      BAD,
      {overrides: [{...excuse, status: 'PASS'}]},
      'PASS',
      {total: 1, score: 100},
    ],
    [
      'an override to FAIL against an exception',
      GOOD,
      {overrides: [{...excuse, status: 'FAIL'}], exceptions: [{...excuse, project: 'api'}]},
      'FAIL',
      {total: 1, score: 0, compliant: false},
    ],
    [
      "a project's override against everyone's",
      GOOD,
      {
        overrides: [
          {...excuse, status: 'PASS'},
          {...excuse, status: 'FAIL', project: 'api'},
        ],
      },
      'FAIL',
      {compliant: false},
    ],
    [
      "another project's exception",
      BAD,
      {projects: [{name: 'api'}, {name: 'web'}], exceptions: [{...excuse, project: 'web'}]},
      'FAIL',
      {total: 2, compliant: false},
    ],
  ])('%s', async (_name, material, terms, expected, score) => {
    const {plane, attest, status} = await world(undefined, shop(terms))
    await attest({a: material})
    expect([await status(SHOP), await status()]).toEqual([expected, expected])
    expect(await plane.getCompliance(SHOP)).toMatchObject(score)
  })

  test('an exception holds through its last day, and then says that it lapsed', async () => {
    const exceptions = [{...excuse, expires: '2030-03-31'}]
    const {attest, rule, status} = await world(undefined, shop({exceptions}))
    await attest({a: BAD})
    expect(await status({...SHOP, at: '2030-03-31T23:59:59.999Z'})).toBe('EXCEPTION')
    expect(await rule({...SHOP, at: '2030-04-01'})).toMatchObject({
      status: 'FAIL',
      reason: expect.stringContaining('exception in shop 1 held only through 2030-03-31'),
    })
  })

  test("one product's exception does not reach another, nor the project on its own", async () => {
    const {attest, status} = await world(undefined, shop({exceptions: [excuse]}), shop({}, 'bank'))
    await attest({a: BAD})
    expect(await status(SHOP)).toBe('EXCEPTION')
    expect(await status({product: 'bank'})).toBe('FAIL')
    expect(await status()).toBe('FAIL')
  })

  test('nor another version of the project', async () => {
    const pinned = shop({projects: [{name: 'api', version: 'v1'}], exceptions: [excuse]})
    const {attest, status} = await world(undefined, pinned)
    await attest({a: BAD})
    await attest({a: BAD}, {version: 'v2'})
    expect([await status({version: 'v1'}), await status()]).toEqual(['EXCEPTION', 'FAIL'])
  })
})

describe('nothing complies by default', () => {
  const passes = [{...excuse, status: 'PASS'}]

  test.each([
    ['an empty requirement', [requirement('rule'), shop()]],
    ['an inactive one', [requirement('rule', {policies: [{ref: 'check'}], active: false}), shop()]],
    [
      'only an optional proof',
      [requirement('rule', {manual_proofs: [{name: 'a', optional: true}]}), shop()],
    ],
    ['an empty framework', [framework('rules'), shop()]],
    [
      'one beside a met one',
      [framework('empty'), shop({frameworks: [{ref: 'rules'}, {ref: 'empty'}]})],
    ],
    ['no frameworks', [shop({frameworks: []})]],
    ['no projects', [shop({projects: [], overrides: passes})]],
    ['an unknown project', [shop({projects: [{name: 'api'}, {name: 'web'}], overrides: passes})]],
    ['an unknown version', [shop({projects: [{name: 'api', version: 'v9'}], overrides: passes})]],
  ])('%s', async (_name, resources) => {
    const {plane, apply, attest} = await world(undefined, shop())
    await attest({a: GOOD})
    expect((await plane.getCompliance(SHOP)).compliant).toBe(true)
    await apply(...resources)
    expect((await plane.getCompliance(SHOP)).compliant).toBe(false)
  })

  test.each([
    [{project: 'apo'}, 'There is no project named "apo".'],
    [{project: 'api', version: 'v9'}, 'The project "api" has no version "v9".'],
    [{project: 'api', version: ''}, 'The project "api" has no version "".'],
    [{product: 'shop', version: '9'}, 'product/shop has no version "9".'],
    [{project: 'api', framework: 'none'}, 'There is no framework named "none".'],
    [{project: 'api', at: 'soon'}, '"soon" is not a time.'],
    [{}, 'Name either a project or a product.'],
  ])('%j is an error', async (request, message) => {
    const {plane, attest} = await world(undefined, shop())
    await attest({a: GOOD})
    expect(await failureOf(plane.getCompliance(request))).toBe(message)
  })

  test.each([
    [{}, 'It was created after that time; give a later --at.'],
    [{version: 'v1'}, 'It was created after that time; give a later --at.'],
    [{version: 'v9'}, 'Its latest is v1.'],
  ])('%j before any run says what to do', async (request, next) => {
    const {plane, attest} = await world(undefined, shop())
    await attest({a: GOOD})
    const answer = plane.getCompliance({project: 'api', at: '2001-01-01', ...request})
    await expect(answer).rejects.toMatchObject({problems: [{next}]})
  })

  test.each([
    [{PASS: 9999, FAIL: 1}, 99.9],
    [{PASS: 1, GRACE_PERIOD: 1, PARTIAL: 1, EXCEPTION: 5}, 66.6],
    [{EXPIRED: 1, NOT_AVAILABLE: 1}, 0],
    [{}, 0],
  ])('%j scores %d', (counts, score) => {
    const all = Object.entries(counts).flatMap(([status, count]) => Array(count).fill({status}))
    expect(scoreOf(all)).toMatchObject({score, compliant: false})
  })
})

describe('proofs', () => {
  test('count with policies, for their own version, and optional ones are not awaited', async () => {
    const proofs = [{name: 'review'}, {name: 'extra', optional: true}]
    const {attest, prove, status} = await world({policies: [{ref: 'check'}], manual_proofs: proofs})
    await attest({a: GOOD})
    expect(await status()).toBe('PARTIAL')
    await prove('review')
    expect(await status()).toBe('PASS')
    await attest({a: GOOD}, {version: 'v2'})
    expect(await status()).toBe('PARTIAL')
  })

  test('of product scope are judged for the product alone', async () => {
    const {plane, apply, attest, prove, status} = await world(review, shop())
    await apply(requirement('rule', review, {annotations: {scope: 'PRODUCT'}}))
    await attest({})
    expect(await failureOf(prove('review'))).toMatch(/has product scope/)
    expect(await status(SHOP)).toBe('NOT_AVAILABLE')
    await prove('review', SHOP)
    expect(await status(SHOP)).toBe('PASS')
    expect((await plane.getCompliance({project: 'api'})).frameworks).toMatchObject([
      {requirements: [], leftOut: [{name: 'rule', reason: 'product scope'}]},
    ])
  })

  test('may come before the first run of a version that a product names', async () => {
    const {prove, status} = await world(review, shop({projects: [{name: 'api', version: 'v3'}]}))
    expect(await failureOf(prove('review', {project: 'api', version: 'v4'}))).toMatch(/no project/)
    await prove('review', {project: 'api', version: 'v3'})
    expect(await status(SHOP)).toBe('PASS')
  })

  test('that nothing would read are refused, and the rest are paged', async () => {
    const {plane, attest, prove, setClock} = await world(review)
    await attest({})
    expect(await failureOf(prove('reveiw'))).toMatch(/no manual proof named "reveiw"/)
    expect(await failureOf(prove('review', undefined, ''))).toMatch(/is empty/)
    const first = await prove('review')
    setClock(1)
    const second = await prove('review')
    const {items, next} = await plane.listProofs({limit: 1})
    expect(items).toEqual([second])
    expect(await plane.listProofs({cursor: next})).toEqual({items: [first]})
  })
})

test.each([
  [{frameworks: [{ref: 'rulez'}]}, /no framework named "rulez"/],
  [{projects: [{name: 'api'}, {name: 'api'}]}, /project "api" occurs more than once/],
  [{exceptions: [excuse, excuse]}, /exception for "rule" occurs more than once/],
  [{exceptions: [{...excuse, project: 'web'}]}, /"web" is not one of this version's projects/],
  [{exceptions: [{...excuse, expires: '2030-02-30'}]}, /is not a date/],
  [{exceptions: [{...excuse, reason: ' '}]}, /reason is blank/],
  [{overrides: [{...excuse, status: 'PARTIAL'}]}, /PARTIAL/],
])('a product with %j is refused', async (terms, message) => {
  const {apply} = await world()
  expect(await failureOf(apply(shop(terms)))).toMatch(message)
})

test('a product keeps its framework from deletion, and warns of a stray exception', async () => {
  const {plane, apply} = await world()
  const {warnings} = await apply(shop({exceptions: [{...excuse, requirement: 'rul'}]}))
  expect(warnings).toMatchObject([{code: 'DANGLING_REQUIREMENT'}])
  const resources = [{kind: 'Framework', name: 'rules'}]
  expect(await failureOf(plane.deleteResources({resources}))).toMatch(/product\/shop/)
})

test("built-in previews wait for the setting, and an organization's own do not", async () => {
  const {resource} = [...(await loadCatalog()).values()].find(
    ({resource}) => resource.metadata.annotations?.preview === 'true',
  )
  const {name} = resource.metadata
  const draft = framework('draft', {}, {annotations: {preview: 'true'}})
  const {plane, apply, attest} = await world(undefined, draft)
  await attest({})
  const uses = [
    () => apply(shop({frameworks: [{ref: name}]})),
    () => plane.getCompliance({project: 'api', framework: name}),
  ]
  for (const use of uses) {
    await expect(use()).rejects.toMatchObject({
      problems: [{code: 'PREVIEW_DISABLED', next: expect.stringContaining('--preview-frameworks')}],
    })
  }
  expect(await failureOf(plane.getCompliance({project: 'api', framework: 'draft'}))).toBe(
    'accepted',
  )
  await plane.updateOrganization({previewFrameworks: true})
  for (const use of uses) expect(await failureOf(use())).toBe('accepted')
})

test("a product's projects each get their own version's results and proofs", async () => {
  const projects = [{name: 'ghost'}, {name: 'api', version: 'v1'}, {name: 'web', version: 'v2'}]
  const {plane, attest, prove} = await world(
    {policies: [{ref: 'check'}], ...review},
    shop({projects}),
  )
  for (const project of ['api', 'web']) {
    await attest({report: project === 'api' ? GOOD : BAD}, {project, version: 'v1'})
    await attest({report: project === 'api' ? BAD : GOOD}, {project, version: 'v2'})
    await prove('review', {project, version: 'v1'})
  }
  const {requirements} = (await plane.getCompliance(SHOP)).frameworks[0]
  expect(
    requirements.map(({project, checks}) => [project, ...checks.map(({status}) => status)]),
  ).toEqual([['ghost'], ['api', 'PASS', 'PASS'], ['web', 'PASS', 'NOT_AVAILABLE']])
})

test('a run without a version hides no failing release', async () => {
  const {plane, attest, status} = await world()
  const latest = async () => (await plane.listProjects({})).items.map((one) => one.latestVersion)
  await attest({a: BAD}, {version: 'v2'})
  await attest({a: GOOD}, {version: 'v0'})
  await plane.startRun({id: randomUUID(), project: 'new', workflow: 'build'})
  await attest({a: BAD}, {project: 'old', version: 'v2'})
  await plane.startRun({id: randomUUID(), project: 'old', workflow: 'trace'})
  expect([await status(), await latest()]).toEqual(['FAIL', ['v2', 'v0', 'v2']])

  await attest({a: GOOD}, {version: 'v0', markLatest: true})
  expect(await status()).toBe('PASS')
})
