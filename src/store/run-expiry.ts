import {sql, type RawBuilder, type Selectable, type SqlBool} from 'kysely'
import type {Run, RunState} from '../model/runs.ts'
import type {Scope, Tables} from './tables.ts'

// A run is expired as soon as its time has come, without anything having to write that down.
// So replicas agree, and the embedded store needs no daemon.

const MOST_PER_SWEEP = 200

/** A run is in the state if it meets one of these. Unlike their `or`, each can use an index. */
export function conditionsOfState({now}: Scope, state: RunState): Array<RawBuilder<SqlBool>> {
  const stored = sql<SqlBool>`state = ${state}`
  if (state === 'expired') return [stored, sql`state = 'initialized' and expires_at <= ${now}`]
  if (state === 'initialized')
    return [sql`${stored} and (expires_at is null or expires_at > ${now})`]
  return [stored]
}

export function lifeOf(
  row: Selectable<Tables['runs']>,
  {now}: Scope,
): Pick<Run, 'state' | 'finishedAt' | 'expiresAt'> {
  const {state, finished_at: finishedAt, expires_at: expiresAt} = row
  if (expiresAt !== null && expiresAt <= now) return {state: 'expired', finishedAt: expiresAt}
  return {state, finishedAt: finishedAt ?? undefined, expiresAt: expiresAt ?? undefined}
}

/** Writes down which runs have expired, and frees their crafting state. */
export async function sweepExpiredRuns({db, organizationId, now}: Scope): Promise<void> {
  const due = await db
    .selectFrom('runs')
    .select('id')
    .where('organization_id', '=', organizationId)
    .where('expires_at', '<=', now)
    .orderBy('expires_at')
    .limit(MOST_PER_SWEEP)
    .execute()
  if (due.length === 0) return
  const ids = due.map(({id}) => id)
  await db
    .updateTable('runs')
    .set(({ref}) => ({state: 'expired', finished_at: ref('expires_at'), expires_at: null}))
    .where('organization_id', '=', organizationId)
    .where('id', 'in', ids)
    .execute()
  await db
    .deleteFrom('run_states')
    .where('organization_id', '=', organizationId)
    .where('run_id', 'in', ids)
    .execute()
}
