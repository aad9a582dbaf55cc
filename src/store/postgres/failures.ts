import pg from 'pg'
import {codeOf, messageOf, UserError} from '../../support/errors.ts'
import {Outage} from '../outage.ts'

/** SQLSTATE classes of a wrong statement: unsupported, cardinality, data, constraint, syntax. */
const OUR_FAULT = /^(0A|21|22|23|25P02|42(?!501))/
const PROGRAM_LIMIT = /^54/
/** Someone must put these right: a password, a missing database or schema, a grant, a full disk. */
const LASTING = /^(28|3D|3F|42501|53100)/

/** A fault in a statement is a bug; one of the server or the way to it is the user's to hear of. */
export function failureOf(storeName: string, cause: unknown): unknown {
  const state = cause instanceof pg.DatabaseError ? (cause.code ?? '') : ''
  if (OUR_FAULT.test(state)) return cause
  // Connecting to a name with several addresses fails with a code and no message.
  const reason = messageOf(cause) || codeOf(cause)
  if (PROGRAM_LIMIT.test(state)) {
    const message = `The request is too large for the database: ${reason}.`
    return new UserError({code: 'LIMIT_EXCEEDED', message}, {cause})
  }
  const message = `Cannot use the store ${storeName}: ${reason}.`
  if (!LASTING.test(state)) return new Outage(message, {cause})
  return new UserError({code: 'STORE_UNAVAILABLE', message}, {cause})
}
