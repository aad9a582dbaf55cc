import {randomUUID} from 'node:crypto'
import http2 from 'node:http2'
import {digestOf} from '../../src/support/digest.ts'
import {addressOf} from './network.js'
import {decode, encode, framed, unframed} from './wire.js'

export const STATUS = {
  invalid: 3,
  notFound: 5,
  denied: 7,
  exhausted: 8,
  aborted: 10,
  unimplemented: 12,
  internal: 13,
  unavailable: 14,
  unauthenticated: 16,
}

/** Thrown by a handler, to end the call with a status. */
export class Refusal extends Error {
  constructor(status, detail = 'refused') {
    super(detail)
    this.status = STATUS[status]
  }
}

export const refuse = (status, detail) => () => {
  throw new Refusal(status, detail)
}

/** A token of the form that Chainloop's server gives out. */
export function tokenWith(claims) {
  return `e30.${Buffer.from(JSON.stringify(claims)).toString('base64url')}.signature`
}
export const API_TOKEN = tokenWith({
  aud: ['api-token-auth.chainloop'],
  jti: 'token-1',
  org_name: 'acme',
})

/**
 * `handlers` are by `Service/Method`. Each gets the request's fields, and the call with all of its
 * `messages`. It gives the reply's fields, or nothing if it has dealt with `stream` itself.
 */
export async function startGrpc(handlers) {
  const calls = []
  const server = http2.createServer().on('stream', (stream, headers) => {
    const chunks = []
    stream.on('error', () => {}).on('data', (chunk) => chunks.push(chunk))
    stream.on('end', async () => {
      if (stream.aborted || stream.destroyed) return
      const name = headers[':path'].split('.').at(-1)
      const messages = unframed(Buffer.concat(chunks)).map(decode)
      const call = {name, headers, messages, request: messages[0], stream}
      calls.push(call)
      await answer(call, handlers[name] ?? refuse('unimplemented'))
    })
  })
  const address = await addressOf(server)
  const env = {
    CHAINLOOP_CONTROL_PLANE_API: address,
    CHAINLOOP_API_INSECURE: 'true',
    CHAINLOOP_TOKEN: API_TOKEN,
  }
  const callsTo = (method) => calls.filter(({name}) => name.endsWith(`/${method}`))
  return {address, env, handlers, calls, callsTo}
}

async function answer(call, handler) {
  const {stream} = call
  const headers = {':status': 200, 'content-type': 'application/grpc'}
  try {
    const reply = await handler(call.request, call)
    if (!reply || stream.destroyed) return
    stream.respond(headers, {waitForTrailers: true})
    stream.on('wantTrailers', () => stream.sendTrailers({'grpc-status': '0'}))
    stream.end(Buffer.concat([reply].flat().map((fields) => framed(encode(fields)))))
  } catch (error) {
    if (!(error instanceof Refusal)) throw error
    const status = {'grpc-status': error.status, 'grpc-message': encodeURIComponent(error.message)}
    if (!stream.destroyed) stream.respond({...headers, ...status}, {endStream: true})
  }
}

/** Lets `handler` do its work, and then cuts the connection. */
export const losingReply = (handler) => async (request, call) => {
  await handler(request, call)
  call.stream.session.destroy()
}

export const NO_PROVIDERS = 'validation error: policy providers not configured.'
const TIME = {1: 1_700_000_000, 2: 5_000_000}

/**
 * As much of Chainloop's control plane as these tests need. It has no policy provider, and one
 * workflow, `shop/build`, whose contract is `release`. `settings` joins the reply to Init.
 */
export async function startFakeControlPlane({contracts = {}, settings = {}, hasCas = false} = {}) {
  const revisions = new Map(Object.entries(contracts).map(([name, text]) => [name, [text]]))
  const runs = new Map()
  const workflow = {1: 'workflow-1', 2: 'build', 3: 'shop', 5: TIME, 8: 'release', 11: 1}
  const need = (found) => found ?? refuse('notFound', 'not found')()
  const revisionOf = (name, number) => {
    const texts = need(revisions.get(name))
    return {2: number || texts.length, 3: TIME, 5: {1: need(texts.at((number ?? 0) - 1))}}
  }
  const runOf = ({id, state}) => ({
    1: id,
    2: TIME,
    6: workflow,
    10: 1,
    11: 1,
    12: state,
    13: {2: 'v0', 3: true},
  })
  const backend = {1: 'backend-1', 9: {1: 1000}, 10: !hasCas, 11: 'files'}

  const server = await startGrpc({
    'WorkflowContractService/Apply': ({1: text, 2: isDryRun}) => {
      if (/ref"?: ?"?[\w-]+("|\n)/.test(text)) throw new Refusal('invalid', NO_PROVIDERS)
      const name = /name: (\S+)/.exec(text)[1]
      const texts = revisions.get(name) ?? []
      const action = texts.length === 0 ? 1 : texts.at(-1) === text ? 3 : 2
      if (!isDryRun && action !== 3) revisions.set(name, [...texts, text])
      return {4: action, 5: revisions.get(name)?.length}
    },
    'WorkflowContractService/List': () => ({1: [...revisions.keys()].map((name) => ({2: name}))}),
    'WorkflowContractService/Describe': ({1: name, 2: number}) => {
      const users = name === 'release' ? {2: 'build', 3: 'shop'} : []
      const head = {1: `id-${name}`, 2: name, 3: TIME, 4: revisions.get(name)?.length, 7: users}
      return {1: {1: head, 2: revisionOf(name, number)}}
    },
    'WorkflowContractService/Delete': ({1: name}) => need(revisions.delete(name) ? {} : undefined),
    'AttestationService/GetContract': ({1: number, 2: name}) => ({
      1: {1: need(name === 'build' ? workflow : undefined), 2: revisionOf('release', number)},
    }),
    'AttestationService/GetPolicy': refuse('internal', 'server error'),
    'AttestationService/GetPolicyGroup': refuse('internal', 'server error'),
    'AttestationService/Init': () => {
      const run = {id: randomUUID(), state: 1}
      runs.set(run.id, run)
      return {1: {2: runOf(run), 3: 'acme', ...settings}}
    },
    'AttestationService/GetUploadCreds': () => ({1: {2: 'grant', 3: backend}}),
    'AttestationService/Store': ({2: id, 5: text}) => {
      const bundle = Buffer.from(text, 'latin1')
      Object.assign(runs.get(id), {state: 2, bundle, digest: digestOf(bundle), saved: undefined})
      return {1: {2: digestOf(bundle)}}
    },
    'AttestationService/Cancel': ({1: id, 2: trigger}) => {
      runs.get(id).state = trigger === 1 ? 3 : 5
      return {}
    },
    'AttestationStateService/Save': ({1: id, 2: state, 3: base}) => {
      const run = runs.get(id)
      if (base && base !== digestOf(run.saved)) throw new Refusal('aborted')
      run.saved = Buffer.from(state, 'latin1')
      return {1: digestOf(run.saved)}
    },
    'AttestationStateService/Read': ({1: id}) => {
      const saved = need(runs.get(id)?.saved)
      return {1: {2: saved, 3: digestOf(saved)}}
    },
    'AttestationStateService/Reset': () => ({}),
    'WorkflowRunService/View': ({1: id, 2: digest}) => {
      const run = need(
        runs.get(id) ?? [...runs.values()].find((one) => digest && one.digest === digest),
      )
      return {1: {1: runOf(run), 2: run.bundle && {7: run.digest, 10: run.bundle}}}
    },
  })
  return {...server, revisions, runs, runOf}
}
