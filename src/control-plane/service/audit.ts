import {AUDIT_ACTIONS, type AuditAction, type AuditEntry} from '../../model/access.ts'
import {lastMomentOf, parseMoment} from '../../model/moments.ts'
import {findAuditEntries} from '../../store/audit.ts'
import {UserError} from '../../support/errors.ts'
import {didYouMean} from '../../support/suggest.ts'
import type {AuditRequest} from '../access-operations.ts'
import {hasAccess, requireAccess} from '../authorization.ts'
import type {Caller, Page} from '../interface.ts'
import type {Context} from './context.ts'
import {pageByTime} from './cursors.ts'

export function listAuditEntries(
  context: Context,
  request: AuditRequest,
): Promise<Page<AuditEntry>> {
  const filter = {
    actor: checkedActor(request.actor),
    subject: request.subject,
    actions: actionsFor(context.caller, request.action),
    since: readTime(request.since, parseMoment),
    until: readTime(request.until, lastMomentOf),
  }
  return pageByTime(request, (position) => findAuditEntries(context, {...filter, ...position}))
}

/** An actor that cannot exist would list nothing, which reads as if it had done nothing. */
function checkedActor(actor: string | undefined): string | undefined {
  if (actor === undefined || /^(token:[^#]+|instance|server|local)(#\d+)?$/.test(actor))
    return actor
  throw new UserError({
    code: 'INVALID_REQUEST',
    message: `"${actor}" is not an actor.`,
    next: 'Write token:NAME, instance, server or local.',
  })
}

function actionsFor(caller: Caller, wanted: string | undefined): AuditAction[] | undefined {
  if (wanted === undefined) {
    return hasAccess(caller, 'admin') ? undefined : AUDIT_ACTIONS.filter((one) => !isOfTokens(one))
  }
  const actions = AUDIT_ACTIONS.filter((one) => one === wanted || one.startsWith(`${wanted}.`))
  if (actions.some(isOfTokens)) requireAccess(caller, 'admin', 'Reading about tokens')
  if (actions.length > 0) return actions
  throw new UserError({
    code: 'INVALID_REQUEST',
    message: `There is no action "${wanted}".`,
    next: didYouMean(wanted, [...AUDIT_ACTIONS]) ?? `The actions: ${AUDIT_ACTIONS.join(', ')}.`,
  })
}

function isOfTokens(action: AuditAction): boolean {
  return action.startsWith('token.')
}

function readTime(text: string | undefined, parse: typeof parseMoment): string | undefined {
  if (text === undefined) return undefined
  const time = parse(text)
  if (time) return time
  throw new UserError({
    code: 'INVALID_REQUEST',
    message: `"${text}" is not a date or a time.`,
    next: 'Write it as 2027-03-31 or 2027-03-31T12:00:00Z.',
  })
}
