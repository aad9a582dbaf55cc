import {ROLES_BY_ACCESS, type Access, type Role} from '../model/access.ts'
import {UserError} from '../support/errors.ts'
import {isRecord, own} from '../support/records.ts'
import type {Caller} from './interface.ts'
import {ALL_ROUTES} from './routes.ts'

/** Refuses a caller whom the route table does not admit to this operation. */
export function authorize(caller: Caller, operation: string, request?: unknown): void {
  const {access, dryRunAccess} = own(ALL_ROUTES, operation) ?? {}
  if (!access) throw forbidden('No role may do this.')
  const isDryRun = isRecord(request) && request.dryRun === true
  if (isDryRun && dryRunAccess && hasAccess(caller, dryRunAccess)) return
  // A server refuses before it has read whether this is a dry run, so the advice covers both.
  const next =
    dryRunAccess &&
    `${howToGet(ROLES_BY_ACCESS[access][0])} (${ROLES_BY_ACCESS[dryRunAccess][0]} is enough for diff and --dry-run)`
  requireAccess(caller, access, 'This', next)
}

export function hasAccess(caller: Caller, access: Access): boolean {
  const roles: readonly Role[] = ROLES_BY_ACCESS[access]
  return caller.instance === true || roles.includes(caller.role)
}

/** `what` begins the sentence of the refusal. */
export function requireAccess(caller: Caller, access: Access, what: string, next?: string): void {
  if (hasAccess(caller, access)) return
  const [least, ...others] = ROLES_BY_ACCESS[access]
  if (!least) {
    const message = `${what} needs the instance token; this token belongs to one organization.`
    throw forbidden(message, 'That is the token that "chainloop serve" was started with.')
  }
  const roles = new Intl.ListFormat('en-GB', {type: 'disjunction'}).format([least, ...others])
  throw forbidden(
    `${what} needs the role ${roles}; this token has the role ${caller.role}.`,
    next ?? howToGet(least),
  )
}

function howToGet(role: Role | undefined): string {
  return `An admin can make one: chainloop org api-token create --name NAME --role ${role}`
}

export function forbidden(message: string, next?: string): UserError {
  return new UserError({code: 'FORBIDDEN', message, next})
}
