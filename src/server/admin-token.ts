import {checkName} from '../model/names.ts'
import type {Store} from '../store/store.ts'
import {UserError} from '../support/errors.ts'
import {ensureAdminToken} from './authentication.ts'
import type {ServeOptions} from './options.ts'

const MIN_ADVISED_TOKEN_LENGTH = 20

/** Before the store is opened, so that a mistake leaves no file behind. */
export function checkAdminOptions({organization, adminToken, reporter}: ServeOptions): void {
  checkName('organization', organization)
  if (adminToken === undefined) return
  if (!/^[!-~]+$/.test(adminToken)) {
    const message = 'CHAINLOOP_ADMIN_TOKEN must be printable ASCII without spaces.'
    throw new UserError({code: 'INVALID_CONFIG', message})
  }
  if (adminToken.length < MIN_ADVISED_TOKEN_LENGTH) {
    reporter.warn(
      `CHAINLOOP_ADMIN_TOKEN is easy to guess; use at least ${MIN_ADVISED_TOKEN_LENGTH} random characters.`,
    )
  }
}

export async function setUpAdminToken(store: Store, options: ServeOptions): Promise<void> {
  const newToken = await ensureAdminToken(store, options.organization, options.adminToken)
  if (newToken) options.onNewToken(newToken)
}
