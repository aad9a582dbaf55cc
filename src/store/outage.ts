import {UserError} from '../support/errors.ts'

const COMMIT_ATTEMPTS = 5

/** A failure of the store that a restart, a failover or an upgrade will end: worth waiting out. */
export class Outage extends UserError {
  constructor(message: string, {next, cause}: {next?: string; cause?: unknown} = {}) {
    super({code: 'STORE_UNAVAILABLE', message, next}, {cause})
  }
}

/** The connection broke at COMMIT, so the write may or may not be stored. */
export class UnansweredCommit extends Outage {}

/** For a write that has no client to repeat it, such as a server's as it starts. It must be idempotent. */
export async function untilAnswered<T>(write: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await write()
    } catch (error) {
      if (!(error instanceof UnansweredCommit) || attempt === COMMIT_ATTEMPTS) throw error
    }
  }
}
