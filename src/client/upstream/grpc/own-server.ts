import {once} from 'node:events'
import type {IncomingMessage} from 'node:http'
import {API_HEADER, API_PREFIX} from '../../../control-plane/routes.ts'
import {startRequest} from '../../../support/outbound/request.ts'
import type {ChannelOptions} from './channel.ts'

const TIMEOUT_MS = 2000

/** The URL of the `chainloop serve` at this address, if it is one. No token goes with the question. */
export async function findOwnServer(options: ChannelOptions): Promise<string | undefined> {
  const urls = ['https', 'http'].map((scheme) => `${scheme}://${options.address}`)
  const answers = await Promise.all(urls.map((url) => isOurs(url, options).catch(() => false)))
  return urls[answers.indexOf(true)]
}

async function isOurs(url: string, {certificateAuthority: ca}: ChannelOptions): Promise<boolean> {
  const signal = AbortSignal.timeout(TIMEOUT_MS)
  const route = new URL(`${url}${API_PREFIX}/organization`)
  const request = await startRequest(route, {ca, agent: false, signal})
  request.on('error', () => {}).end()
  const [response] = (await once(request, 'response', {signal})) as [IncomingMessage]
  response.destroy()
  return response.headers[API_HEADER] !== undefined
}
