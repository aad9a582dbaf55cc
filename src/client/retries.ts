import type {IncomingHttpHeaders} from 'node:http'
import {setTimeout as sleep} from 'node:timers/promises'
import {silentReporter} from '../support/reporter.ts'
import {unreachable} from './failures.ts'
import {TransportError} from './transport.ts'

const RETRY_DELAYS_MS = [200, 600, 1500]
const RETRY_STATUSES = [408, 429, 502, 503, 504]
const RETRY_CODES = [
  'ECONNRESET',
  'ECONNREFUSED',
  'EPIPE',
  'ETIMEDOUT',
  'EAI_AGAIN',
  'ENETUNREACH',
  'EHOSTUNREACH',
  'PROXY_UNAVAILABLE',
]
/** How long one request waits in all for a server that says when to come back. */
const PATIENCE_MS = 120_000
/** A longer wait is announced, or it would look like a hang. */
const QUIET_WAIT_MS = 3000

/** Gives the first reply that is final, or the last one. */
export async function withRetries<Reply extends {statusCode: number; headers: IncomingHttpHeaders}>(
  url: string,
  attempt: () => Promise<Reply>,
  {isRepeatable = true, reporter = silentReporter} = {},
): Promise<Reply> {
  const delays = isRepeatable ? [...RETRY_DELAYS_MS] : []
  let patience = isRepeatable ? PATIENCE_MS : 0
  let isAnnounced = false
  for (;;) {
    let delay: number | undefined
    try {
      const reply = await attempt()
      if (!RETRY_STATUSES.includes(reply.statusCode)) return reply
      const asked = waitAskedFor(reply.headers)
      patience -= asked ?? 0
      delay = asked ?? delays.shift()
      if (delay === undefined || patience < 0) return reply
      if (!isAnnounced && PATIENCE_MS - patience >= QUIET_WAIT_MS) {
        isAnnounced = true
        const why = reply.statusCode === 429 ? 'has had too many requests' : 'is unavailable'
        reporter.warn(`The control plane at ${url} ${why}; waiting for up to two minutes.`)
      }
    } catch (error) {
      if (!(error instanceof TransportError)) throw error
      delay = delays.shift()
      if (delay === undefined || !RETRY_CODES.includes(error.code)) throw unreachable(url, error)
    }
    // Clients that were turned away together should not return together.
    await sleep(delay * (1 + Math.random() / 4))
  }
}

/** Retry-After holds seconds or a date. */
function waitAskedFor({'retry-after': after = ''}: IncomingHttpHeaders): number | undefined {
  const wait = /^\d+$/.test(after) ? Number(after) * 1000 : Date.parse(after) - Date.now()
  return wait > 0 ? Math.max(wait, 1000) : undefined
}
