import {once} from 'node:events'
import {type ClientRequest, type IncomingMessage, request as httpRequest} from 'node:http'
import {request as httpsRequest, type RequestOptions} from 'node:https'
import {pipeline} from 'node:stream'
import {setTimeout as sleep} from 'node:timers/promises'
import {createGunzip} from 'node:zlib'
import {BuiltinError} from '../../../errors.ts'
import type {BuiltinContext} from '../../builtin.ts'
import type {HttpRequest} from './options.ts'

export type Network = Pick<BuiltinContext, 'allowedHosts' | 'startRequest'>

export interface HttpResponse {
  statusCode: number
  statusMessage: string
  headers: Record<string, string[]>
  body: Buffer
}

/** The server could not be reached, or did not answer in full. */
export class NetworkError extends BuiltinError {}

/** The allow-list refused the request. */
export class UnallowedHostError extends BuiltinError {}

const MAX_BODY_BYTES = 64 * 2 ** 20
const MAX_REDIRECTS = 10
const FIRST_RETRY_DELAY_MS = 100
const MAX_RETRY_DELAY_MS = 60_000
const REDIRECTS = [301, 302, 303, 307, 308]
const CREDENTIAL_HEADERS = ['authorization', 'proxy-authorization', 'cookie', 'host']
const BODY_HEADERS = ['content-type', 'content-length', 'content-encoding']

export async function send(
  request: HttpRequest,
  network: Network,
  deadline: AbortSignal,
): Promise<HttpResponse> {
  for (let attempt = 0; ; attempt++) {
    const timeout = request.timeoutMs > 0 ? AbortSignal.timeout(request.timeoutMs) : undefined
    try {
      return await follow(
        request,
        network,
        timeout ? AbortSignal.any([deadline, timeout]) : deadline,
      )
    } catch (error) {
      if (error instanceof BuiltinError || deadline.aborted) throw error
      if (attempt >= request.retries) {
        // The query and the user name are left out, since they often hold a token.
        const {origin, pathname} = request.url
        const reason = timeout?.aborted ? 'request timed out' : reasonOf(error)
        throw new NetworkError(`${request.method} ${origin}${pathname}: ${reason}`)
      }
    }
    const delay = Math.min(FIRST_RETRY_DELAY_MS * 2 ** attempt, MAX_RETRY_DELAY_MS)
    await sleep(delay, undefined, {signal: deadline})
  }
}

async function follow(
  first: HttpRequest,
  network: Network,
  signal: AbortSignal,
): Promise<HttpResponse> {
  let request = first
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    checkDestination(request, network.allowedHosts)
    const response = await open(request, network, signal)
    const {statusCode = 0, headers} = response
    if (!request.followsRedirects || !REDIRECTS.includes(statusCode) || !headers.location) {
      return readResponse(response, !('accept-encoding' in request.headers))
    }
    response.destroy()
    request = redirected(request, statusCode, new URL(headers.location, request.url))
  }
  throw new NetworkError(`stopped after ${MAX_REDIRECTS} redirects`)
}

/** A shared front end routes by the Host header and the TLS name, so those count as hosts too. */
function checkDestination({url, headers, tls}: HttpRequest, allowedHosts: readonly string[]): void {
  if (url.protocol !== 'http:' && url.protocol !== 'https:') {
    throw new BuiltinError(`unsupported protocol scheme "${url.protocol.slice(0, -1)}"`)
  }
  const normal = (host: string): string => host.toLowerCase().replace(/^\[(.*)\]$/, '$1')
  for (const host of [url.hostname, headers.host?.replace(/:\d+$/, ''), tls.servername]) {
    if (host !== undefined && !allowedHosts.some((allowed) => normal(allowed) === normal(host))) {
      throw new UnallowedHostError(`unallowed host: ${host}`)
    }
  }
}

async function open(
  {method, url, headers, body, tls}: HttpRequest,
  {startRequest = startDirectly}: Network,
  signal: AbortSignal,
): Promise<IncomingMessage> {
  const length = body ? {'content-length': String(body.length)} : {}
  const outgoing = await startRequest(url, {
    ...tls,
    method,
    signal,
    agent: false,
    headers: {'user-agent': 'chainloop', 'accept-encoding': 'gzip', ...headers, ...length},
  })
  // A failure after the headers also breaks the response's stream, and is reported from there.
  outgoing.on('error', () => {})
  const [response] = await once(outgoing.end(body), 'response', {signal})
  return response
}

async function startDirectly(url: URL, options: RequestOptions): Promise<ClientRequest> {
  return (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, options)
}

function redirected(request: HttpRequest, statusCode: number, url: URL): HttpRequest {
  const keepsBody = statusCode >= 307
  const isSameOrigin = url.origin === request.url.origin
  const dropped = [...(keepsBody ? [] : BODY_HEADERS), ...(isSameOrigin ? [] : CREDENTIAL_HEADERS)]
  return {
    ...request,
    url,
    method: keepsBody || request.method === 'HEAD' ? request.method : 'GET',
    body: keepsBody ? request.body : undefined,
    headers: Object.fromEntries(
      Object.entries(request.headers).filter(([name]) => !dropped.includes(name)),
    ),
  }
}

async function readResponse(response: IncomingMessage, mayUnzip: boolean): Promise<HttpResponse> {
  const headers = {...response.headersDistinct} as Record<string, string[]>
  const isZipped = mayUnzip && response.headers['content-encoding'] === 'gzip'
  // Like Go, show only the headers that describe the body as the policy gets it.
  const hidden = [
    'transfer-encoding',
    'connection',
    ...(isZipped ? ['content-encoding', 'content-length'] : []),
  ]
  for (const name of hidden) delete headers[name]

  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of isZipped ? pipeline(response, createGunzip(), () => {}) : response) {
    size += chunk.length
    if (size > MAX_BODY_BYTES)
      throw new BuiltinError(`the response is larger than ${MAX_BODY_BYTES / 2 ** 20} MiB`)
    chunks.push(chunk)
  }
  const {statusCode = 0, statusMessage = ''} = response
  return {statusCode, statusMessage, headers, body: Buffer.concat(chunks)}
}

/** Failing to connect to each of a host's addresses gives an error with a code and no message. */
function reasonOf(error: unknown): string {
  const {message, code} = error as NodeJS.ErrnoException
  return message || String(code)
}
