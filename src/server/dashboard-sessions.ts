import {randomBytes} from 'node:crypto'
import type {FastifyReply, FastifyRequest} from 'fastify'
import type {Caller} from '../control-plane/interface.ts'
import {
  addBrowserSession,
  findBrowserSession,
  removeBrowserSession,
  type BrowserSession,
} from '../store/browser-sessions.ts'
import {findOrganization} from '../store/organizations.ts'
import type {Store} from '../store/store.ts'
import {hashOfToken} from '../support/token.ts'
import {callerWithToken} from './authentication.ts'

const COOKIE = 'chainloop-session'
/** A browser accepts this name only over TLS, and only from this very host. */
const SECURE_COOKIE = `__Host-${COOKIE}`
const LIFETIME_MS = 12 * 60 * 60 * 1000

/**
 * The cookie is a random value that stands for a token, so it is of no use with the API. The
 * session is in the database, so any replica honours it and signing out really ends it.
 */
export async function beginSession(
  store: Store,
  reply: FastifyReply,
  caller: Caller,
  token: Pick<BrowserSession, 'token_hash'> & Partial<BrowserSession>,
): Promise<void> {
  const secret = randomBytes(32).toString('base64url')
  const {token_hash, expires_at = new Date(Date.now() + LIFETIME_MS).toISOString()} = token
  await store.write(caller.organization.id, (scope) =>
    addBrowserSession(scope, {hash: hashOfToken(secret), token_hash, expires_at}),
  )
  await forgetSession(store, reply.request)
  setCookie(reply, secret, Math.ceil((Date.parse(expires_at) - Date.now()) / 1000))
}

export async function endSession(store: Store, reply: FastifyReply): Promise<void> {
  await forgetSession(store, reply.request)
  setCookie(reply, '', 0)
}

export async function sessionOf(
  store: Store,
  request: FastifyRequest,
): Promise<BrowserSession | undefined> {
  const pairs = (request.headers.cookie ?? '').split(';').map((pair) => pair.trim().split('='))
  const names = request.protocol === 'https' ? [SECURE_COOKIE] : [SECURE_COOKIE, COOKIE]
  const [secret] = names.flatMap((name) => pairs.find(([key]) => key === name)?.[1] ?? [])
  return secret ? findBrowserSession(store.db, hashOfToken(secret)) : undefined
}

/** The token is looked up anew each time, so its revocation or expiry ends the session at once. */
export async function callerOfSession(store: Store, session: BrowserSession): Promise<Caller> {
  const organization = await findOrganization(store.db, 'id', session.organization_id)
  return callerWithToken(store, session.token_hash, organization?.name ?? '')
}

async function forgetSession(store: Store, request: FastifyRequest): Promise<void> {
  const session = await sessionOf(store, request)
  if (!session) return
  await store.write(session.organization_id, (scope) => removeBrowserSession(scope, session.hash))
}

function setCookie(reply: FastifyReply, value: string, seconds: number): void {
  const {protocol, headers} = reply.request
  // Behind a proxy that ends TLS, only the browser may know of it.
  const isSecure = protocol === 'https' || headers.origin?.startsWith('https://')
  const cookie = isSecure ? `${SECURE_COOKIE}=${value}; Secure` : `${COOKIE}=${value}`
  reply.header('set-cookie', `${cookie}; Path=/; Max-Age=${seconds}; HttpOnly; SameSite=Lax`)
}
