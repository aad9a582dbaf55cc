import {UserError} from '../support/errors.ts'

/** `label` names what Chainloop could not run, or would judge less strictly than we do. */
export function notPortable(label: string, reason: string): UserError {
  const message = `${label} cannot run in Chainloop's CLI: ${reason}.`
  return new UserError({code: 'NOT_PORTABLE', message})
}
