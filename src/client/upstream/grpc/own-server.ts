import http from 'node:http'
import https from 'node:https'
import {API_HEADER, API_PREFIX} from '../../../control-plane/routes.ts'
import type {ChannelOptions} from './channel.ts'

const TIMEOUT_MS = 2000

/** The URL of the `chainloop serve` at this address, if it is one. No token goes with the question. */
export async function findOwnServer({
  address,
  certificateAuthority: ca,
}: ChannelOptions): Promise<string | undefined> {
  const answers = Object.entries({https, http}).map(
    ([scheme, {get}]) =>
      new Promise<string | undefined>((resolve) => {
        const url = `${scheme}://${address}`
        const options = {ca, agent: false, signal: AbortSignal.timeout(TIMEOUT_MS)}
        get(`${url}${API_PREFIX}/organization`, options, (response) => {
          resolve(response.headers[API_HEADER] ? url : undefined)
          response.destroy()
        }).on('error', () => resolve(undefined))
      }),
  )
  return (await Promise.all(answers)).find(Boolean)
}
