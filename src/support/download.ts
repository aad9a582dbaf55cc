import {messageOf, UserError} from './errors.ts'
import {readStream} from './files.ts'

const TIMEOUT_MS = 60_000

export function isUrl(text: string): boolean {
  return /^https?:\/\//i.test(text)
}

/** A URL without its credentials and query, which often hold a token. */
export function publicUrl(url: string): string {
  if (!URL.canParse(url)) return url
  const {origin, pathname} = new URL(url)
  return origin + pathname
}

/** Fetches a URL that the user named. Any status but success is an error. */
export async function download(url: string, maxBytes: number): Promise<Buffer> {
  const {web} = await import('./outbound/web.ts')
  try {
    const body = web.stream(url, {timeout: {request: TIMEOUT_MS}})
    return await readStream(body, maxBytes, publicUrl(url))
  } catch (error) {
    if (error instanceof UserError) throw error
    const status = (error as {response?: {statusCode: number}}).response?.statusCode ?? 0
    const reason = status >= 400 ? `the server answered ${status}` : messageOf(error)
    throw new UserError(
      {code: 'DOWNLOAD_FAILED', message: `Cannot fetch ${publicUrl(url)}: ${reason}.`},
      {cause: error},
    )
  }
}
