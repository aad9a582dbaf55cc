import {checkName} from '../model/names.ts'
import type {Store} from '../store/store.ts'
import {UserError} from '../support/errors.ts'
import {ensureInstanceToken} from './instance-token.ts'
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
  const {organization, adminToken, reporter} = options
  const {created, isRetired} = await ensureInstanceToken(store, organization, adminToken)
  if (created) options.onNewToken(created)
  if (!isRetired) return
  reporter.warn(
    'CHAINLOOP_ADMIN_TOKEN has been replaced, and does not work again. Set it to the current token or to a new one.',
  )
}
