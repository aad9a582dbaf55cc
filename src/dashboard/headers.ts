import type {IncomingHttpHeaders} from 'node:http'
import {UserError} from '../support/errors.ts'
import type {Download} from './page.ts'

/** No script runs, and no `style` attribute applies: sizes are drawn with SVG attributes. */
const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "style-src 'self'",
  "img-src 'self'",
  "form-action 'self'",
  "base-uri 'none'",
  "frame-ancestors 'none'",
].join('; ')

export const HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': CONTENT_SECURITY_POLICY,
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  // With `no-referrer`, a browser would hide the origin of our own forms too.
  'referrer-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'x-dns-prefetch-control': 'off',
  'x-frame-options': 'DENY',
}

/** Another origin may link to a page. It may not fetch or embed one, even from another port. */
export function refuseEmbedding(headers: IncomingHttpHeaders): void {
  const site = headers['sec-fetch-site']
  if (site === undefined || site === 'same-origin' || site === 'none') return
  if (headers['sec-fetch-dest'] === 'document') return
  throw new UserError({code: 'FORBIDDEN', message: 'Other sites cannot load the dashboard.'})
}

/** Another site must not sign a visitor in or out. What sends neither header is no browser. */
export function refuseForeignForm(headers: IncomingHttpHeaders, host: string): void {
  const {origin, 'sec-fetch-site': site} = headers
  if (site ? site === 'same-origin' : !origin || URL.parse(origin)?.host === host) return
  throw new UserError({code: 'FORBIDDEN', message: 'This form was sent from another site.'})
}

export function attachmentHeaders({fileName, size}: Download): Record<string, string | number> {
  const name = fileName.replace(/[\p{C}/\\]/gu, '_').slice(-200) || 'download'
  const plain = name.replace(/[^\w. -]/g, '_')
  const encoded = [...Buffer.from(name)].map((byte) => `%${byte.toString(16)}`).join('')
  return {
    'content-type': 'application/octet-stream',
    'content-length': size,
    'content-disposition': `attachment; filename="${plain}"; filename*=UTF-8''${encoded}`,
    'content-security-policy': `${CONTENT_SECURITY_POLICY}; sandbox`,
  }
}
