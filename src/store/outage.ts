import {UserError} from '../support/errors.ts'

/** A failure of the store that a restart, a failover or an upgrade will end: worth waiting out. */
export class Outage extends UserError {
  constructor(message: string, {next, cause}: {next?: string; cause?: unknown} = {}) {
    super({code: 'STORE_UNAVAILABLE', message, next}, {cause})
  }
}
