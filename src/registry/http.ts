import {once} from 'node:events'
import type {IncomingHttpHeaders} from 'node:http'
import type {Readable} from 'node:stream'
import {setTimeout as sleep} from 'node:timers/promises'
import type {PlainResponse} from 'got'
import {publicUrl} from '../support/download.ts'
import {codeOf} from '../support/errors.ts'
import {MIB, readStream} from '../support/files.ts'
import {web} from '../support/outbound/web.ts'

/** The distribution specification lets a registry refuse any larger manifest. */
const MAX_BODY_BYTES = 4 * MIB
const MAX_REDIRECTS = 10
const REDIRECTS = [301, 302, 303, 307, 308]
const RETRY_DELAYS_MS = [250, 1000]
const PASSING_STATUSES = [408, 429, 500, 502, 503, 504]
const PASSING_ERRORS = ['ECONNRESET', 'EPIPE', 'EAI_AGAIN', 'PROXY_UNAVAILABLE']
const CONNECTING = {connect: 10_000, secureConnect: 10_000}
const TIMEOUTS = {...CONNECTING, request: 60_000}
/** A blob may take any time, so long as it keeps moving. */
const BLOB_TIMEOUTS = {...CONNECTING, socket: 300_000}

export interface Question {
  method?: 'GET' | 'HEAD' | 'POST' | 'PUT' | 'PATCH' | 'DELETE'
  headers?: Record<string, string | undefined>
  /** A stream can be sent only once, so that request is never repeated. */
  body?: string | Readable
  /** Leaves a successful answer's body unread, in `stream`. */
  isDownload?: boolean
}

export interface Answer {
  /** Who answered, after any redirects. */
  url: URL
  status: number
  headers: IncomingHttpHeaders
  body: Buffer
  stream?: Readable
}

/** Whether a host may be spoken to without TLS. */
export type PlainRule = (host: string) => boolean

/** Asks again after a passing failure. Any status is an answer. */
export async function ask(url: URL, question: Question, allowsPlain: PlainRule): Promise<Answer> {
  for (const delay of isRepeatable(question) ? RETRY_DELAYS_MS : []) {
    try {
      const answer = await follow(url, question, allowsPlain)
      if (!PASSING_STATUSES.includes(answer.status)) return answer
    } catch (error) {
      if (!PASSING_ERRORS.includes(codeOf(error) ?? '')) throw error
    }
    await sleep(delay)
  }
  return follow(url, question, allowsPlain)
}

export function isRepeatable({body}: Question): boolean {
  return typeof body !== 'object'
}

/** What began with TLS stays with it. */
export function mayGoOn(from: URL, to: URL, allowsPlain: PlainRule): boolean {
  if (to.protocol === 'https:') return true
  return to.protocol === 'http:' && from.protocol === 'http:' && allowsPlain(to.host)
}

/** Follows the redirects of a read. Credentials go to the origin that was asked, and no further. */
async function follow(start: URL, question: Question, allowsPlain: PlainRule): Promise<Answer> {
  const isRead = ['GET', 'HEAD'].includes(question.method ?? 'GET')
  let {headers} = question
  let url = start
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const answer = await askOnce(url, {...question, headers})
    const {location} = answer.headers
    if (!isRead || !location || !REDIRECTS.includes(answer.status)) return answer
    const next = new URL(location, url)
    if (!mayGoOn(url, next, allowsPlain)) {
      throw new Error(`it redirects to ${publicUrl(next.href)}, which is not HTTPS`)
    }
    if (next.origin !== url.origin) headers = {...headers, authorization: undefined}
    url = next
  }
  throw new Error('it redirects without end')
}

async function askOnce(url: URL, question: Question): Promise<Answer> {
  const {method = 'GET', isDownload} = question
  const stream = web.stream(url, {
    method,
    body: question.body ?? (method === 'GET' || method === 'HEAD' ? undefined : ''),
    headers: {'user-agent': 'chainloop', ...question.headers},
    decompress: !isDownload,
    followRedirect: false,
    throwHttpErrors: false,
    timeout: isDownload || !isRepeatable(question) ? BLOB_TIMEOUTS : TIMEOUTS,
  })
  // An error that comes before anyone reads is thrown to the reader.
  stream.on('error', () => {})
  const [{statusCode: status, headers}] = (await once(stream, 'response')) as [PlainResponse]
  if (isDownload && status === 200) return {url, status, headers, body: Buffer.alloc(0), stream}
  return {url, status, headers, body: await readStream(stream, MAX_BODY_BYTES, publicUrl(url.href))}
}

/** Loopback, private addresses and `.local` names, where registries commonly run without TLS. */
export function isLocalHost(host: string): boolean {
  const {hostname} = new URL(`https://${host}`)
  if (/(^|\.)localhost$|\.local$|^\[::1\]$/.test(hostname)) return true
  const isAddress = /^[\d.]+$/.test(hostname)
  return isAddress && /^(127|10|192\.168|172\.(1[6-9]|2\d|3[01]))\./.test(hostname)
}
