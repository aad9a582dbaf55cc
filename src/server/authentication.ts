import type {IncomingHttpHeaders} from 'node:http'
import {authorize, forbidden} from '../control-plane/authorization.ts'
import type {Caller} from '../control-plane/interface.ts'
import {ALL_ROUTES, API_PREFIX, ORGANIZATION_HEADER} from '../control-plane/routes.ts'
import {actorOf} from '../model/access.ts'
import type {Organization} from '../model/runs.ts'
import {currentInstanceToken, type InstanceTokenRow} from '../store/instance-tokens.ts'
import {findOrganization} from '../store/organizations.ts'
import type {Store} from '../store/store.ts'
import {findTokenByHash, stampToken, tokenOf, type TokenRow} from '../store/tokens.ts'
import {UserError} from '../support/errors.ts'
import {hashOfToken} from '../support/token.ts'

const LAST_USE_PRECISION_MS = 60_000

/** Asks the store each time, so that a revoked token stops at once on every replica. */
export async function authenticate(store: Store, headers: IncomingHttpHeaders): Promise<Caller> {
  const [, secret] = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '') ?? []
  if (secret === undefined) throw unauthorized('This route needs a bearer token.')
  return callerWithToken(store, hashOfToken(secret), String(headers[ORGANIZATION_HEADER] ?? ''))
}

/** `wanted` names an organization, or is empty for the token's own. */
export async function callerWithToken(store: Store, hash: string, wanted: string): Promise<Caller> {
  const token = await findTokenByHash(store.db, hash)
  if (token) return memberCaller(store, token, wanted)
  const instanceToken = await currentInstanceToken(store.db)
  if (instanceToken?.hash === hash) return instanceCaller(store, instanceToken, wanted)
  throw unauthorized('The token is not valid.')
}

/**
 * Refuses what the service would refuse, before the body is read. `url` is the pattern of the
 * API route that matched; one that no table lists is open to nobody.
 */
export function authorizeRoute(caller: Caller, method: string, url: string | undefined): void {
  if (url === undefined) return
  const asked = method === 'HEAD' ? 'GET' : method
  const [operation = ''] =
    Object.entries(ALL_ROUTES).find(
      ([, route]) => route.method === asked && API_PREFIX + route.path === url,
    ) ?? []
  // Only the body can tell, and the service asks again when it has that.
  authorize(caller, operation, {dryRun: true})
}

async function memberCaller(store: Store, row: TokenRow, wanted: string): Promise<Caller> {
  const now = new Date().toISOString()
  const {id, actor, role, project, status, revokedAt, expiresAt} = tokenOf(row, now)
  if (status === 'revoked') throw unauthorized(`The token was revoked at ${revokedAt}.`)
  if (status === 'expired') throw unauthorized(`The token expired at ${expiresAt}.`)
  const organization = (await findOrganization(store.db, 'id', row.organization_id)) as Organization
  // The answer is the same whether or not the other organization exists.
  if (wanted && wanted !== organization.name) {
    throw forbidden(
      `The token is for the organization "${organization.name}", not "${wanted}".`,
      `Pass --org ${organization.name}, or save that with "chainloop org set --name ${organization.name}".`,
    )
  }
  await noteUse(store, row, now)
  return {organization, actor, tokenId: id, role, project}
}

async function instanceCaller(
  {db}: Store,
  token: InstanceTokenRow,
  wanted: string,
): Promise<Caller> {
  const organization = wanted
    ? await findOrganization(db, 'name', wanted)
    : await findOrganization(db, 'id', token.default_organization_id)
  if (!organization) {
    // Not NOT_FOUND, which clients take for an answer about what they asked for.
    throw new UserError({
      code: 'UNKNOWN_ORGANIZATION',
      message: `There is no organization "${wanted}".`,
      next: 'See "chainloop org list".',
    })
  }
  const actor = actorOf('instance', token.generation)
  return {organization, actor, tokenId: token.id, role: 'admin', instance: true}
}

/** At most one write a minute, which does not queue behind the organization's other writers. */
async function noteUse({db}: Store, row: TokenRow, now: string): Promise<void> {
  const {id, organization_id: organizationId, last_used_at: last} = row
  if (last && Date.parse(now) - Date.parse(last) < LAST_USE_PRECISION_MS) return
  try {
    await db
      .transaction()
      .execute((one) => stampToken({db: one, organizationId, now}, id, 'last_used_at'))
  } catch (error) {
    // A store that cannot be written, as on a full disk, can still be read.
    if (!(error instanceof UserError)) throw error
  }
}

function unauthorized(message: string): UserError {
  return new UserError({code: 'UNAUTHORIZED', message})
}
