import type {ClientRequest} from 'node:http'
import type {RequestOptions} from 'node:https'
import {proxyFor} from './choice.ts'

/** Node's `request`, through the proxy that the environment names. Only what it needs is loaded. */
export async function startRequest(url: URL, options: RequestOptions): Promise<ClientRequest> {
  const proxy = proxyFor(url, process.env)
  if (proxy) return (await import('./proxied.ts')).requestThrough(proxy, url, options)
  const client = url.protocol === 'https:' ? await import('node:https') : await import('node:http')
  return client.request(url, options)
}
