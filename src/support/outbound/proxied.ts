import http, {type ClientRequest} from 'node:http'
import https, {type RequestOptions} from 'node:https'
import {isIPv6} from 'node:net'
import type {Duplex} from 'node:stream'
import tls, {type ConnectionOptions} from 'node:tls'
import type {ForwardProxy} from './choice.ts'
import {credentialsOf, dial, openTunnel} from './tunnel.ts'

type Connected = (error: Error | null, socket: Duplex) => void

/** As Node's own agent has them. */
const POOLING = {keepAlive: true, timeout: 5000}

const agents = new Map<string, http.Agent>()

/** HTTPS goes through a tunnel. Plain HTTP is handed to the proxy, as few will tunnel to port 80. */
export function requestThrough(
  proxy: ForwardProxy,
  url: URL,
  options: RequestOptions,
): ClientRequest {
  const agent = agentFor(proxy, url)
  if (url.protocol === 'https:') return https.request(url, {...options, agent})
  const path = url.origin + url.pathname + url.search
  const headers = {...options.headers, ...credentialsOf(proxy)}
  return http.request(url, {...options, agent, path, headers})
}

function agentFor(proxy: ForwardProxy, {protocol}: URL): http.Agent {
  const key = `${protocol} ${proxy.url.href}`
  const agent = agents.get(key) ?? newAgent(proxy, protocol === 'https:')
  agents.set(key, agent)
  return agent
}

function newAgent(proxy: ForwardProxy, isSecure: boolean): http.Agent {
  const agent = isSecure ? new https.Agent(POOLING) : new http.Agent(POOLING)
  const createConnection = (options: ConnectionOptions, connected: Connected): void => {
    const connecting = isSecure ? secureTunnel(proxy, options) : dial(proxy)
    connecting.then((socket) => connected(null, socket), connected as (error: Error) => void)
  }
  return Object.assign(agent, {createConnection})
}

async function secureTunnel(proxy: ForwardProxy, options: ConnectionOptions): Promise<Duplex> {
  const {host = '', port} = options
  const socket = await openTunnel(proxy, `${isIPv6(host) ? `[${host}]` : host}:${port}`)
  try {
    return tls.connect({...options, socket})
  } catch (error) {
    socket.destroy()
    throw error
  }
}
