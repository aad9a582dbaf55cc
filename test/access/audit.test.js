// Every route of the route table leaves the audit entries that its case names, with its change.
import {sql} from 'kysely'
import {allPages} from '../../src/control-plane/answers.ts'
import {ALL_ROUTES} from '../../src/control-plane/routes.ts'
import {describeOnEachEngine} from '../support/postgres.js'
import {contract} from '../support/resources.js'
import {createToken} from '../support/tokens.js'
import {CASES, perform} from './cases.js'
import {
  batch,
  busyOrganization,
  codeOf,
  contentsOf,
  emptyOrganization,
  inProcess,
  newRun,
  openStore,
} from './world.js'

describeOnEachEngine('the audit trail', (newDatabase) => {
  let store
  let connect
  let busy

  beforeAll(async () => {
    store = await openStore(await newDatabase())
    connect = inProcess(store)
    busy = await busyOrganization(connect)
  }, 120_000)

  async function withoutAuditTable(action) {
    const rename = (from, to) =>
      store.db
        .transaction()
        .execute((db) => sql.raw(`alter table ${from} rename to ${to}`).execute(db))
    await rename('audit_entries', 'elsewhere')
    try {
      return await action()
    } finally {
      await rename('elsewhere', 'audit_entries')
    }
  }

  const entriesOf = (plane, filter) =>
    allPages((cursor) => plane.listAuditEntries({...filter, cursor, limit: 100}))
  const summaries = async (plane, filter) =>
    (await entriesOf(plane, filter)).map(({action, subject}) => `${action} ${subject}`)

  test.each(Object.keys(ALL_ROUTES).filter((name) => CASES[name]))('%s', async (name) => {
    const {audit = [], unaudited, request: prepare, needsEmptyOrganization} = CASES[name]
    const world = needsEmptyOrganization ? await emptyOrganization(connect) : busy
    const request = await prepare({...world, busy}, world.as.shopAttester)
    const call = () => perform(world.as.instance, name, request)

    const before = await contentsOf(store)
    if (audit.length > 0) {
      expect(await withoutAuditTable(() => codeOf(call()))).not.toBe('accepted')
      expect(await contentsOf(store)).toEqual(before)
    }
    await call()
    const after = await contentsOf(store)
    // By id, since an import brings the entries of its source along.
    const known = new Set(before.audit_entries.map((row) => JSON.parse(row).id))
    const added = after.audit_entries
      .map((row) => JSON.parse(row))
      .filter(({id}) => !known.has(id))
      .sort((one, other) => (one.id < other.id ? -1 : 1))
    expect(added.map(({actor, action}) => `${actor} ${action}`)).toEqual(
      audit.map((action) => `instance ${action}`),
    )
    const isWrite = audit.length > 0 || unaudited !== undefined
    expect(JSON.stringify(after) !== JSON.stringify(before)).toBe(isWrite)

    await call()
    expect((await contentsOf(store)).audit_entries).toEqual(after.audit_entries)
  })

  test('dry runs and changes that change nothing leave no entry', async () => {
    const {admin} = busy.as
    await admin.apply(batch(contract('same')))
    const before = await entriesOf(admin)
    await admin.apply({...batch(contract('new')), dryRun: true})
    await admin.apply(batch(contract('same')))
    await admin.deleteResources({resources: [{kind: 'Contract', name: 'same'}], dryRun: true})
    await admin.startRun(newRun({workflow: 'new', version: {name: 'new'}, dryRun: true}))
    await admin.saveWorkflow({project: 'shop', workflow: 'build', only: 'update'})
    await admin.updateOrganization({autoMatch: true})
    expect(await entriesOf(admin)).toEqual(before)
  })

  test("a resource's life is told in order, however large its batch", async () => {
    const {editor} = (await emptyOrganization(connect)).as
    const many = Array.from({length: 300}, (_, index) => contract(`c${index}`))
    await editor.apply(batch(...many))
    await editor.apply({...batch(contract('c0'), contract('c1')), set: 'all'})
    await editor.apply({...batch(contract('c0', {envAllowList: ['X']})), set: 'all', prune: true})

    const created = await summaries(editor, {action: 'resource.create'})
    expect(new Set(created).size).toBe(300)
    expect(await summaries(editor, {subject: 'contract/c1'})).toEqual([
      'resource.prune contract/c1',
      'resource.adopt contract/c1',
      'resource.create contract/c1',
    ])
    const [update] = await entriesOf(editor, {subject: 'contract/c0'})
    const {digest} = await editor.getResource({kind: 'Contract', name: 'c0'})
    expect(update).toMatchObject({action: 'resource.update', details: {revision: 2, digest}})
  })

  test('tokens that have had one name are told apart', async () => {
    const {admin} = (await emptyOrganization(connect)).as
    const ids = []
    for (const [index, name] of ['ci', 'ci', 'ci-other'].entries()) {
      const {id, secret} = await createToken(admin, {name, role: 'editor'})
      await (await connect(secret)).apply(batch(contract('c', {envAllowList: [`V${index}`]})))
      await admin.revokeToken({id})
      ids.push(id)
    }
    const idsOf = async (actor) => (await entriesOf(admin, {actor})).map(({tokenId}) => tokenId)
    expect(await idsOf('token:ci')).toEqual([ids[1], ids[0]])
    expect(await idsOf('token:ci#1')).toEqual([ids[0]])
    expect(await idsOf('token:ci#2')).toEqual([ids[1]])
    expect(await idsOf('token:c%')).toEqual([])
    const {items: events} = await admin.getHistory({kind: 'Contract', name: 'c'})
    expect(events.map(({actor}) => actor)).toEqual(['token:ci', 'token:ci#2', 'token:ci-other'])
  })

  test('a period includes both its ends, and a bad filter is an error', async () => {
    const {admin} = busy.as
    const all = await entriesOf(admin)
    const {createdAt} = all[Math.floor(all.length / 2)]
    expect(await entriesOf(admin, {since: createdAt, until: createdAt})).toEqual(
      all.filter((entry) => entry.createdAt === createdAt),
    )
    expect(await entriesOf(admin, {until: all[0].createdAt.slice(0, 10)})).toEqual(all)
    for (const filter of [{since: 'yesterday'}, {until: '2027-02-30'}, {action: 'tok'}]) {
      expect(await codeOf(admin.listAuditEntries(filter))).toBe('INVALID_REQUEST')
    }
  })

  test('only an admin reads about tokens', async () => {
    const {admin, editor} = busy.as
    const all = await summaries(admin)
    const others = all.filter((entry) => !entry.startsWith('token.'))
    expect(others.length).toBeLessThan(all.length)
    expect(await summaries(editor)).toEqual(others)
    expect(await codeOf(editor.listAuditEntries({action: 'token'}))).toBe('FORBIDDEN')
  })
})
