import {hexOf} from '../../support/digest.ts'
import {trailerValues} from '../model.ts'

/**
 * Says that a commit holds work that a session did after an attestation. An amended commit still
 * matches that attestation, so nothing else would show that more evidence is owed.
 */
export const CONTINUED_TRAILER = 'Chainloop-Trace-After'

const DIGEST_LENGTH = 12

export function continuationOf(session: string, attestationDigest: string): string {
  return `${session}@${hexOf(attestationDigest).slice(0, DIGEST_LENGTH)}`
}

/** Also those that a squash quotes. */
export function continuationsIn(message: string): string[] {
  return trailerValues(message, CONTINUED_TRAILER)
}
