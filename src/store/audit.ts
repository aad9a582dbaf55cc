import {randomBytes} from 'node:crypto'
import {isDeepStrictEqual} from 'node:util'
import {sql} from 'kysely'
import type {AuditAction, AuditEntry, AuditEvent} from '../model/access.ts'
import {inChunks, type Scope} from './tables.ts'

export interface AuditFilter {
  /** Without `#N`, every token that has had the name. */
  actor?: string
  actions?: AuditAction[]
  subject?: string
  since?: string
  until?: string
  /** Only entries that come after this one in the list. */
  after?: {createdAt: string; id: string}
  limit: number
}

/** Call it in the transaction that makes the changes, and only for what really changed. */
export async function audit(
  {db, organizationId, now, caller}: Scope & {caller: {actor: string; tokenId?: string}},
  events: AuditEvent[],
): Promise<void> {
  // Entries of one millisecond are ordered by their ids, so those begin with a finer clock.
  const batch = fixedWidth(process.hrtime.bigint(), 13) + randomBytes(4).toString('hex')
  const rows = events.map(({action, subject, details = {}}, index) => ({
    organization_id: organizationId,
    id: batch + fixedWidth(index, 5),
    actor: caller.actor,
    token_id: caller.tokenId ?? null,
    action,
    subject,
    details: JSON.stringify(details),
    created_at: now,
  }))
  for (const chunk of inChunks(rows)) await db.insertInto('audit_entries').values(chunk).execute()
}

/** The details of an update: each field that differs, as `{from, to}`. Nothing if none does. */
export function differences<T extends object>(before: T, after: T): AuditEvent['details'] {
  const changed = Object.entries(after)
    .map(([field, to]) => [field, {from: before[field as keyof T], to}] as const)
    .filter(([, {from, to}]) => !isDeepStrictEqual(from, to))
  return changed.length > 0 ? Object.fromEntries(changed) : undefined
}

/** Newest first. */
export async function findAuditEntries(
  {db, organizationId}: Scope,
  {actor, actions, subject, since, until, after, limit}: AuditFilter,
): Promise<AuditEntry[]> {
  let query = db
    .selectFrom('audit_entries')
    .selectAll()
    .where('organization_id', '=', organizationId)
  if (actor !== undefined) {
    const start = sql<string>`substr(actor, 1, ${actor.length + 1})`
    query = query.where((is) =>
      is.or([is('actor', '=', actor.replace(/#1$/, '')), is(start, '=', `${actor}#`)]),
    )
  }
  if (actions) query = query.where('action', 'in', actions)
  if (subject !== undefined) query = query.where('subject', '=', subject)
  if (since) query = query.where('created_at', '>=', since)
  if (until) query = query.where('created_at', '<=', until)
  if (after) {
    query = query.where(({eb, refTuple, tuple}) =>
      eb(refTuple('created_at', 'id'), '<', tuple(after.createdAt, after.id)),
    )
  }
  const rows = await query
    .orderBy('created_at', 'desc')
    .orderBy('id', 'desc')
    .limit(limit)
    .execute()
  return rows.map((row) => ({
    id: row.id,
    createdAt: row.created_at,
    actor: row.actor,
    tokenId: row.token_id ?? undefined,
    action: row.action,
    subject: row.subject,
    details: JSON.parse(row.details) as AuditEntry['details'],
  }))
}

function fixedWidth(value: number | bigint, width: number): string {
  return value.toString(36).padStart(width, '0')
}
