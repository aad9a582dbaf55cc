import {labelOf, type ResourceId} from '../../model/resources.ts'
import {loadCatalog} from '../../resources/catalog.ts'
import {deletionsOf, findResource, revisionsOf} from '../../store/resources.ts'
import {firstPage} from '../../support/pages.ts'
import {notFound} from '../answers.ts'
import type {HistoryEvent, Page, PageRequest} from '../interface.ts'
import type {Context} from './context.ts'
import {notACursor} from './cursors.ts'
import {missingResource} from './queries.ts'

const DEFAULT_PAGE_SIZE = 1000

export async function getHistory(
  context: Context,
  {kind, name, cursor, limit = DEFAULT_PAGE_SIZE}: ResourceId & PageRequest,
): Promise<Page<HistoryEvent>> {
  const id = {kind, name}
  if (!(await findResource(context, id))) {
    const isBuiltIn = (await loadCatalog()).has(labelOf(id))
    throw isBuiltIn
      ? notFound(`${labelOf(id)} is built in, and has no history.`)
      : await missingResource(context, id)
  }
  if (cursor && !/^\d{1,9}$/.test(cursor)) throw notACursor(cursor)
  const after = Number(cursor ?? 0)
  const from = Math.floor(after / 2)
  const events = await eventsOf(context, id, from, from + limit + 1)
  const found = events.filter((event) => positionOf(event) > after)
  return firstPage(found, limit, (last) => String(positionOf(last)))
}

/** A revision has at most two events: its making, and then its deletion, which has no digest. */
function positionOf({revision, digest}: HistoryEvent): number {
  return revision * 2 + (digest ? 0 : 1)
}

async function eventsOf(
  context: Context,
  id: ResourceId,
  from: number,
  to: number,
): Promise<HistoryEvent[]> {
  const revisions = await revisionsOf(context, id, {between: [from, to]})
  const deleted = await deletionsOf(context, id, [from - 1, to])
  const deletions = new Map(deleted.map((row) => [row.revision, row]))
  return revisions.flatMap(({revision, digest, actor, created_at: createdAt}): HistoryEvent[] => {
    const action = revision === 1 || deletions.has(revision - 1) ? 'created' : 'updated'
    const made: HistoryEvent = {revision, action, digest, actor, createdAt}
    const deletion = deletions.get(revision)
    if (!deletion) return [made]
    return [
      made,
      {revision, action: deletion.action, actor: deletion.actor, createdAt: deletion.created_at},
    ]
  })
}
