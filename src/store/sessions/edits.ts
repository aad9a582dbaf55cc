import type {TrailEdit} from '../../model/session-stats.ts'
import {distinctBy} from '../../support/records.ts'
import {hasWords, keyOf, searchText} from './keys.ts'
import type {Listed, ListFilter} from './summaries.ts'
import {inChunks, type Scope} from '../tables.ts'

/** An edit that was pushed before is updated, and never listed twice. */
export async function saveEdits({db, organizationId}: Scope, edits: TrailEdit[]): Promise<void> {
  for (const chunk of inChunks(distinctBy(edits, idOf))) {
    const removed = await db
      .deleteFrom('session_edits')
      .where('organization_id', '=', organizationId)
      .where('id', 'in', chunk.map(idOf))
      .returning(['id', 'content'])
      .execute()
    const earlier = new Map(removed.map(({id, content}) => [id, JSON.parse(content) as TrailEdit]))
    const rows = chunk.map((told) => {
      const edit = updated(earlier.get(idOf(told)), told)
      const {prompt, path, tool, reason, model, user, project} = edit
      return {
        organization_id: organizationId,
        id: idOf(edit),
        session_key: keyOf(edit.session),
        made_at: edit.at,
        status: edit.status,
        source: edit.source,
        search: searchText(prompt, path, tool, reason, model, user, project),
        content: JSON.stringify(edit),
      }
    })
    await db.insertInto('session_edits').values(rows).execute()
  }
}

/** Newest first. */
export async function findEdits(
  {db, organizationId}: Scope,
  filter: ListFilter & Partial<Pick<TrailEdit, 'status' | 'source' | 'session'>>,
): Promise<Array<Listed<TrailEdit>>> {
  const {status, source, session, after} = filter
  let query = db
    .selectFrom('session_edits')
    .select(['made_at', 'id', 'content'])
    .where('organization_id', '=', organizationId)
    .where('made_at', '>=', filter.since)
    .where('made_at', '<', filter.until)
    .where(hasWords(filter.search))
  if (status) query = query.where('status', '=', status)
  if (source) query = query.where('source', '=', source)
  if (session) query = query.where('session_key', '=', keyOf(session))
  if (after) {
    query = query.where(({eb, refTuple, tuple}) =>
      eb(refTuple('made_at', 'id'), '<', tuple(after.createdAt, after.id)),
    )
  }
  const rows = await query
    .orderBy('made_at', 'desc')
    .orderBy('id', 'desc')
    .limit(filter.limit)
    .execute()
  return rows.map(({made_at: createdAt, id, content}) => ({
    createdAt,
    id,
    item: JSON.parse(content) as TrailEdit,
  }))
}

function idOf({session, id, path}: TrailEdit): string {
  return keyOf(session, id, path)
}

/** A later push may know the outcome, but no longer what was asked. */
function updated(earlier: TrailEdit | undefined, later: TrailEdit): TrailEdit {
  if (!earlier) return later
  const isSettled = earlier.status === 'applied' || later.status === 'proposed'
  const {status, reason = earlier.reason} = isSettled ? earlier : later
  return {...later, ...earlier, status, reason}
}
