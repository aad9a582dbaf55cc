// Every route of the route table, over HTTP, for every sort of caller.
import {request as httpRequest} from 'node:http'
import {setTimeout as sleep} from 'node:timers/promises'
import {ALL_ROUTES, API_PREFIX} from '../../src/control-plane/routes.ts'
import {describeOnEachEngine} from '../support/postgres.js'
import {sandbox} from '../support/sandbox.js'
import {startServer} from '../support/server.js'
import {connectAs} from '../support/tokens.js'
import {CASES, EVERYONE, perform} from './cases.js'
import {busyOrganization, codeOf, contentsOf, emptyOrganization, openStore} from './world.js'

const NAMES = Object.keys(ALL_ROUTES)

test('every route has a case, and every case a route', () => {
  expect(Object.keys(CASES).sort()).toEqual([...NAMES].sort())
})

describeOnEachEngine('access', (newDatabase) => {
  let url
  let store
  let busy
  let stranger
  const connect = async (secret, organization) => connectAs(url, secret, organization)

  beforeAll(async () => {
    const database = await newDatabase()
    ;({url} = await startServer({box: sandbox({CHAINLOOP_DATABASE: database})}))
    store = await openStore(database)
    busy = await busyOrganization(connect)
    stranger = await emptyOrganization(connect)
  }, 120_000)

  /** The status of a request whose body is promised and never sent. */
  function statusWithoutBody({method, path}, secret) {
    const headers = {
      ...(secret && {authorization: `Bearer ${secret}`}),
      ...(['PUT', 'POST'].includes(method) && {
        'content-type': 'application/json',
        'content-length': 100,
      }),
    }
    const request = httpRequest(url + API_PREFIX + path.replace(/:\w+/g, 'x'), {method, headers})
    return new Promise((resolve, reject) => {
      request.on('error', reject).on('response', ({statusCode}) => {
        resolve(statusCode)
        request.destroy()
      })
      request.flushHeaders()
    })
  }

  async function worldFor(name) {
    const world = CASES[name].needsEmptyOrganization ? await emptyOrganization(connect) : busy
    return {...world, busy}
  }

  /** What only the project "shop" of the busy organization has. */
  function secretsIn(answer, request) {
    const {id, name, run, file, session, tokens} = busy
    const secrets = [id, name, run.id, run.workflow.id, run.version.id, file.digest, session]
    const asked = JSON.stringify(request)
    return [...secrets, tokens.admin.id].filter(
      (one) => answer.includes(one) && !asked.includes(one),
    )
  }

  describe.each(NAMES.filter((name) => CASES[name]))('%s', (name) => {
    const {open, blind = {}, request: prepare} = CASES[name]

    test('succeeds for those it is open to', async () => {
      for (const sort of open) {
        const world = await worldFor(name)
        const request = await prepare(world, world.as[sort === 'attester' ? sort : 'shopAttester'])
        expect([sort, await codeOf(perform(world.as[sort], name, request))]).toEqual([
          sort,
          'accepted',
        ])
      }
    })

    test('is refused to everyone else, and then changes nothing', async () => {
      const world = await worldFor(name)
      const {tokens} = world
      const request = await prepare(world, world.as.shopAttester)
      await sleep(Date.parse(tokens.expired.expiresAt) + 1 > Date.now() ? 1000 : 0)
      const others = EVERYONE.filter((sort) => !open.includes(sort) && !blind[sort])
      const refusals = [
        ['an unknown token', 'not-a-token', 'UNAUTHORIZED'],
        ['expired', tokens.expired.secret, 'UNAUTHORIZED'],
        ['revoked', tokens.revoked.secret, 'UNAUTHORIZED'],
        ["another organization's admin", stranger.tokens.admin.secret, 'FORBIDDEN'],
        ...others.map((sort) => [sort, tokens[sort].secret, 'FORBIDDEN']),
      ]

      const before = await contentsOf(store)
      expect(await statusWithoutBody(ALL_ROUTES[name])).toBe(401)
      for (const [who, secret, code] of refusals) {
        const plane = await connect(secret, world.name)
        expect([who, await codeOf(perform(plane, name, request))]).toEqual([who, code])
      }
      expect(await contentsOf(store)).toEqual(before)
    })

    test('shows and changes nothing of one organization or project for another', async () => {
      const request = await prepare(await worldFor(name), busy.as.shopAttester)
      const isWrite = CASES[name].audit ?? CASES[name].unaudited
      const elsewhere = isWrite ? await emptyOrganization(connect) : stranger
      const outsiders = [
        [elsewhere.as.admin, CASES[name].stranger],
        ...Object.entries(blind).map(([sort, code]) => [busy.as[sort], code]),
      ]
      // The tests of the audit trail hold that the other routes write nothing.
      const ownRows = async () =>
        Object.values(isWrite ? await contentsOf(store) : {})
          .flat()
          .filter((row) => row.includes(busy.id))

      const before = await ownRows()
      for (const [plane, code] of outsiders) {
        const answer = perform(plane, name, request)
        expect(await codeOf(answer)).toBe(code)
        // An import's answer describes the archive that was sent.
        if (name === 'importOrganization') continue
        expect(secretsIn(await answer.catch(({message}) => message), request)).toEqual([])
      }
      expect(await ownRows()).toEqual(before)
    })
  })

  test('the search for leaks finds what an insider is shown', async () => {
    const lists = [
      'searchSessions',
      'listOrganizations',
      'listTokens',
      'listAuditEntries',
      'listResources',
    ]
    for (const name of [...lists, 'listRuns', 'listProofs', 'listSessions', 'findFileVersions']) {
      const request = await CASES[name].request(busy)
      const answer = await perform(busy.as.admin, name, request)
      expect([name, secretsIn(answer, request)]).not.toEqual([name, []])
    }
  })

  test('a role is refused before the body is read', async () => {
    const closedTo = (sort) => NAMES.filter((name) => CASES[name]?.open.includes(sort) === false)
    for (const sort of ['viewer', 'attester', 'editor', 'admin']) {
      // Only the body tells a viewer's dry run from an apply.
      for (const name of closedTo(sort).filter((one) => sort !== 'viewer' || one !== 'apply')) {
        const status = await statusWithoutBody(ALL_ROUTES[name], busy.tokens[sort].secret)
        expect([sort, name, status]).toEqual([sort, name, 403])
      }
    }
  })
})
