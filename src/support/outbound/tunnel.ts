// The usual proxy agents hand on a proxy's refusal as if the server had given it, and gRPC needs
// the bare socket.
import {once} from 'node:events'
import {request, type IncomingMessage} from 'node:http'
import net, {isIP, type Socket} from 'node:net'
import {unescape} from 'node:querystring'
import tls from 'node:tls'
import {codeOf, messageOf} from '../errors.ts'
import {hostOf, portOf, ProxyError, type ForwardProxy} from './choice.ts'

const TIMEOUT_MS = 10_000
const PASSING_STATUSES = [408, 429, 502, 503, 504]

const FAULTS: Record<string, string> = {
  ABORT_ERR: 'it did not answer in time',
  EAI_AGAIN: 'its name does not resolve',
  ECONNREFUSED: 'the connection was refused',
  ECONNRESET: 'it closed the connection',
  ENOTFOUND: 'its name does not resolve',
}

/** A connection to the proxy itself. */
export async function dial(proxy: ForwardProxy): Promise<Socket> {
  const isSecure = proxy.url.protocol === 'https:'
  const place = {host: hostOf(proxy.url), port: portOf(proxy.url)}
  const socket = isSecure
    ? tls.connect({...place, servername: serverNameOf(proxy.url)})
    : net.connect(place)
  try {
    await once(socket, isSecure ? 'secureConnect' : 'connect', patiently())
    return socket.setNoDelay(true)
  } catch (error) {
    socket.destroy()
    throw unusable(proxy, error)
  }
}

/** A connection through the proxy to `host:port`. */
export async function openTunnel(proxy: ForwardProxy, authority: string): Promise<Socket> {
  const socket = await dial(proxy)
  const asking = request({
    method: 'CONNECT',
    path: authority,
    headers: {host: authority, connection: 'keep-alive', ...credentialsOf(proxy)},
    createConnection: () => socket,
  })
  // Ending the connection after a failure is one more error.
  asking.on('error', () => {})
  try {
    const answer = await once(asking.end(), 'connect', patiently())
    const [{statusCode = 0}, , early] = answer as [IncomingMessage, Socket, Buffer]
    if (statusCode < 200 || statusCode > 299) throw refusal(proxy, authority, statusCode)
    // An HTTP/2 server speaks first.
    if (early.length > 0) socket.unshift(early)
    return socket
  } catch (error) {
    socket.destroy()
    throw error instanceof ProxyError ? error : unusable(proxy, error)
  }
}

export function credentialsOf({url: {username, password}}: ForwardProxy): Record<string, string> {
  if (!username && !password) return {}
  const login = Buffer.from(`${unescape(username)}:${unescape(password)}`)
  return {'proxy-authorization': `Basic ${login.toString('base64')}`}
}

/** TLS lets a client ask for a name, but not for an address. */
export function serverNameOf(url: URL): string | undefined {
  return isIP(hostOf(url)) ? undefined : url.hostname
}

function patiently(): {signal: AbortSignal} {
  return {signal: AbortSignal.timeout(TIMEOUT_MS)}
}

function refusal(proxy: ForwardProxy, authority: string, status: number): ProxyError {
  const advice = status === 407 ? '; check the user and password in that variable' : ''
  const message = `${nameOf(proxy)} answered ${status} when asked for ${authority}${advice}`
  return new ProxyError(message, {isPassing: PASSING_STATUSES.includes(status)})
}

function unusable(proxy: ForwardProxy, error: unknown): ProxyError {
  const fault = FAULTS[codeOf(error) ?? '']
  const reason = fault ?? (messageOf(error).split('\n')[0] || codeOf(error))
  const message = `${nameOf(proxy)} cannot be used: ${reason}`
  return new ProxyError(message, {isPassing: fault !== undefined})
}

function nameOf({url, variable}: ForwardProxy): string {
  return `the proxy in ${variable} (${url.host})`
}
