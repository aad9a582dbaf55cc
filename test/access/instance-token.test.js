import {randomUUID} from 'node:crypto'
import {ensureInstanceToken} from '../../src/server/instance-token.ts'
import {Store} from '../../src/store/store.ts'
import {hashOfToken} from '../../src/support/token.ts'
import {describeOnEachEngine} from '../support/postgres.js'
import {onCleanUp} from '../support/sandbox.js'
import {ADMIN_TOKEN} from '../support/server.js'
import {createToken} from '../support/tokens.js'
import {codeOf, emptyOrganization, inProcess, openStore} from './world.js'

describeOnEachEngine('the instance token', (newDatabase) => {
  async function replicas(count) {
    const database = await newDatabase()
    const stores = []
    while (stores.length < count) {
      const store = await Store.open(database)
      onCleanUp(() => store.close())
      stores.push(store)
    }
    return stores
  }

  const actorOf = async (store, secret) =>
    (await (await inProcess(store)(secret)).getCaller({})).actor

  test('replicas that start together make one, whatever organization each names', async () => {
    const stores = await replicas(4)
    const outcomes = await Promise.all(
      stores.map((store, index) => ensureInstanceToken(store, `org-${index}`, undefined)),
    )
    const made = outcomes.flatMap(({created}) => created ?? [])
    expect(made).toHaveLength(1)
    for (const store of stores) expect(await actorOf(store, made[0])).toBe('instance')

    const replaced = await Promise.all(
      stores.map((store, index) => ensureInstanceToken(store, `org-${index}`, 'the-next-token')),
    )
    expect(replaced).toEqual([{}, {}, {}, {}])
    expect(await actorOf(stores[0], 'the-next-token')).toBe('instance#2')
    expect(await codeOf(actorOf(stores[0], made[0]))).toBe('UNAUTHORIZED')
  })

  test('one that was replaced does not come back with a replica that still has it', async () => {
    const [stale, fresh] = await replicas(2)
    await ensureInstanceToken(stale, 'default', 'old')
    await ensureInstanceToken(fresh, 'default', 'new')
    expect(await ensureInstanceToken(stale, 'default', 'old')).toEqual({isRetired: true})
    expect(await codeOf(actorOf(stale, 'old'))).toBe('UNAUTHORIZED')
    expect(await actorOf(stale, 'new')).toBe('instance#2')
  })

  test("an organization's admin cannot see, revoke, shadow or become it", async () => {
    const store = await openStore(await newDatabase())
    const connect = inProcess(store)
    const other = await emptyOrganization(connect)
    const instance = await connect(ADMIN_TOKEN)
    const {secret} = await createToken(instance, {name: 'instance', role: 'admin'})
    const admin = await connect(secret)

    const {tokenId} = await instance.getCaller({})
    expect((await admin.listTokens({})).items.map(({actor}) => actor)).toEqual(['token:instance'])
    expect(await codeOf(admin.revokeToken({id: tokenId}))).toBe('NOT_FOUND')
    const twin = {id: randomUUID(), hash: hashOfToken(ADMIN_TOKEN), name: 'twin', role: 'viewer'}
    expect(await codeOf(admin.createToken(twin))).toBe('CONFLICT')
    expect(await codeOf(ensureInstanceToken(store, 'default', secret))).toBe('INVALID_CONFIG')
    expect(await actorOf(store, ADMIN_TOKEN)).toBe('instance')

    const refusalIn = (name) =>
      connect(secret, name).catch(({message}) => message.replace(name, 'NAME'))
    expect(await refusalIn(other.name)).toBe(await refusalIn('absent'))
    expect(JSON.stringify(await admin.listAuditEntries({}))).not.toContain(other.name)
    expect((await admin.listOrganizations({})).items.map(({name}) => name)).toEqual(['default'])
  })

  test('a token that one replica revokes stops on another, which notes its use', async () => {
    const [one, other] = await replicas(2)
    await ensureInstanceToken(one, 'default', ADMIN_TOKEN)
    const admin = await inProcess(one)(ADMIN_TOKEN)
    const {id, secret} = await createToken(admin, {name: 'ci', role: 'viewer'})
    const lastUse = async () => (await admin.listTokens({})).items[0].lastUsedAt

    expect(await lastUse()).toBeUndefined()
    expect(await actorOf(other, secret)).toBe('token:ci')
    const first = await lastUse()
    await actorOf(other, secret)
    expect([first, await lastUse()]).toEqual([expect.any(String), first])
    await admin.revokeToken({id})
    await expect(actorOf(other, secret)).rejects.toThrow('was revoked at')
  })
})
