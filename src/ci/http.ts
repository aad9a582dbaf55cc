import {publicUrl} from '../support/download.ts'
import {messageOf} from '../support/errors.ts'
import {MIB, readStream} from '../support/files.ts'

const TIMEOUT_MS = 10_000
const MAX_RESPONSE_BYTES = 16 * MIB

interface RequestOptions {
  headers?: Record<string, string>
  certificateAuthority?: string
  /** Whatever proxy the environment names. */
  isDirect?: boolean
}

/** Asks a CI service. Redirects are refused, so that a token goes only where it was meant to. */
export async function getJson(url: string, options: RequestOptions = {}): Promise<unknown> {
  const {web, directWeb} = await import('../support/outbound/web.ts')
  let body: Buffer
  try {
    const request = (options.isDirect ? directWeb : web).stream(url, {
      headers: {accept: 'application/json', 'user-agent': 'chainloop', ...options.headers},
      https: {certificateAuthority: options.certificateAuthority},
      timeout: {request: TIMEOUT_MS},
      followRedirect: false,
      throwHttpErrors: false,
    })
    request.once('response', ({statusCode}: {statusCode: number}) => {
      if (statusCode !== 200) request.destroy(new Error(`the server answered ${statusCode}`))
    })
    body = await readStream(request, MAX_RESPONSE_BYTES, 'the answer')
  } catch (cause) {
    throw new Error(`cannot fetch ${publicUrl(url)}: ${messageOf(cause)}`, {cause})
  }
  try {
    return JSON.parse(body.toString())
  } catch {
    throw new Error(`${publicUrl(url)} did not answer with JSON`)
  }
}

export function withoutTrailingSlash(url: string): string {
  return url.endsWith('/') ? url.slice(0, -1) : url
}
