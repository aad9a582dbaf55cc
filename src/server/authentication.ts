import type {IncomingHttpHeaders} from 'node:http'
import {authorize} from '../control-plane/authorization.ts'
import type {Caller} from '../control-plane/interface.ts'
import {ALL_ROUTES, API_PREFIX, ORGANIZATION_HEADER} from '../control-plane/routes.ts'
import {ensureOrganization, findOrganization} from '../store/organizations.ts'
import type {Store} from '../store/store.ts'
import {findToken, findTokenByName, generateToken, replaceToken} from '../store/tokens.ts'
import {UserError} from '../support/errors.ts'

const ADMIN = 'admin'

export async function authenticate(store: Store, headers: IncomingHttpHeaders): Promise<Caller> {
  const [, secret] = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '') ?? []
  const token = secret === undefined ? undefined : await findToken(store.db, secret)
  const organization = token && (await findOrganization(store.db, 'id', token.organization_id))
  if (!token || !organization) {
    const message = secret ? 'The token is not valid.' : 'This route needs a bearer token.'
    throw new UserError({code: 'UNAUTHORIZED', message})
  }
  const wanted = headers[ORGANIZATION_HEADER]
  if (wanted && wanted !== organization.name) {
    const message = `The token is for the organization "${organization.name}", not "${String(wanted)}".`
    throw new UserError({code: 'FORBIDDEN', message})
  }
  return {organization, actor: `token:${token.name}`, tokenId: token.id, role: 'admin'}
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
  authorize(caller, operation)
}

/**
 * Makes `chosen` the organization's admin token, in place of any other. With none chosen and none
 * stored, it makes one and returns it: this is the only time that it can be seen.
 */
export async function ensureAdminToken(
  store: Store,
  organizationName: string,
  chosen: string | undefined,
): Promise<string | undefined> {
  const organization = await ensureOrganization(store.db, organizationName)
  return store.write(organization.id, async (scope) => {
    if (chosen === undefined) {
      if (await findTokenByName(scope, ADMIN)) return undefined
      const token = generateToken()
      await replaceToken(scope, ADMIN, token)
      return token
    }
    const known = await findToken(scope.db, chosen)
    if (!known) await replaceToken(scope, ADMIN, chosen)
    if (!known || known.organization_id === organization.id) return undefined
    const message = 'CHAINLOOP_ADMIN_TOKEN is already the token of another organization.'
    throw new UserError({code: 'INVALID_CONFIG', message})
  })
}
