// Whatever the server answers is in a table that says who may call it, or is named here as public.
import {subscribe, unsubscribe} from 'node:diagnostics_channel'
import {ALL_ROUTES, API_PREFIX} from '../../src/control-plane/routes.ts'
import {PAGES} from '../../src/dashboard/pages.ts'
import {ICON_PATH, STYLESHEET_PATH} from '../../src/dashboard/style/assets.ts'
import {createApp} from '../../src/server/app.ts'
import {Log} from '../../src/server/log.ts'
import {createRuntime} from '../../src/server/runtime.ts'
import {onCleanUp, sandbox} from '../support/sandbox.js'
import {busyOrganization, inProcess, openStore} from './world.js'

const PUBLIC = [
  'GET /healthz',
  'GET /readyz',
  'GET /openapi.json',
  'GET /api/v1/openapi.json',
  'GET /sign-in',
  'POST /sign-out',
  `GET ${ICON_PATH}`,
  `GET ${STYLESHEET_PATH}`,
]
const FOR_INSTANCE = ['GET /metrics']
const FOR_SIGNING_IN = ['POST /sign-in', 'GET /organizations', 'POST /organizations']
const FOR_PROVIDER = [
  'GET /provider/:secret/policies/:name',
  'GET /provider/:secret/groups/:name',
  'POST /provider/:secret/policies/validate',
]

const registered = new Set()
let origin
let world

beforeAll(async () => {
  const store = await openStore(sandbox().path('store.db'))
  world = await busyOrganization(inProcess(store))
  const options = {
    provider: {organization: world.name, secrets: ['the-secret-of-the-provider']},
    trustedProxies: [],
    limits: {
      maxBodyBytes: 1000,
      maxArtifactBytes: 1000,
      tokenRate: Infinity,
      anonymousRate: Infinity,
      clientTimeoutMs: 60_000,
    },
    reporter: new Log({format: 'text', level: 'error', secrets: []}, () => {}),
  }
  const watch = ({fastify}) =>
    fastify.addHook('onRoute', ({method, url}) => {
      for (const one of [method].flat()) registered.add(`${one === 'HEAD' ? 'GET' : one} ${url}`)
    })
  subscribe('fastify.initialization', watch)
  const app = createApp(createRuntime(store, options))
  unsubscribe('fastify.initialization', watch)
  onCleanUp(() => app.close())
  origin = await app.listen({host: '127.0.0.1', port: 0})
}, 60_000)

async function ask(method, path, sort) {
  const values = {kind: 'Contract', project: 'shop', product: 'suite', name: 'release'}
  Object.assign(values, {id: world.run.id, digest: world.file.digest})
  const url = path.replace(/:(\w+)/g, (_match, name) => values[name] ?? 'x')
  const headers = sort ? {authorization: `Bearer ${world.tokens[sort].secret}`} : {}
  const response = await fetch(origin + url, {method, headers, redirect: 'manual'})
  return {statusCode: response.status, body: await response.text()}
}

test('the server has no route besides those of the tables and the public ones', () => {
  const listed = [
    ...Object.values(ALL_ROUTES).map(({method, path}) => `${method} ${API_PREFIX}${path}`),
    ...PAGES.map(({path}) => `GET ${path}`),
    ...FOR_SIGNING_IN,
    ...FOR_PROVIDER,
    ...FOR_INSTANCE,
    ...PUBLIC,
  ]
  expect([...registered].sort()).toEqual(listed.sort())
})

test('nothing but a public route answers without a token, or with a revoked one', async () => {
  for (const route of [...registered].filter((one) => !PUBLIC.includes(one))) {
    const [method, path] = route.split(' ')
    for (const asked of method === 'GET' ? ['GET', 'HEAD'] : [method]) {
      for (const sort of [undefined, 'revoked']) {
        const {statusCode} = await ask(asked, path, sort)
        expect([asked, path, statusCode]).toEqual([
          asked,
          path,
          route === 'POST /organizations' ? 403 : 401,
        ])
      }
    }
  }
})

test("the dashboard shows one project's attester nothing of another", async () => {
  expect((await ask('GET', '/runs/:id', 'viewer')).body).toContain(world.run.attestationDigest)
  for (const {path} of PAGES) {
    const {statusCode} = await ask('GET', path, 'blogAttester')
    expect([path, statusCode >= 400 && statusCode < 500]).toEqual([path, true])
  }
})

test("the metrics are not for an organization's admin", async () => {
  expect((await ask('GET', '/metrics', 'admin')).statusCode).toBe(403)
  expect((await ask('GET', '/metrics', 'instance')).statusCode).toBe(200)
})
