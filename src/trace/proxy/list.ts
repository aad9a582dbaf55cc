import {compareText, groupBy} from '../../support/records.ts'
import {readStoredActivity} from '../evidence/stored-detail.ts'
import {readLocalSessions} from '../journal.ts'
import {readActivity} from '../local-detail.ts'
import type {Edit} from '../model.ts'
import type {Tracer} from '../tracer.ts'

export interface ListedEdit extends Edit {
  session: string
  agent: string
}

export interface EditFilter {
  statuses?: string[]
  source?: string
  /** The start of its id. */
  session?: string
  /** Part of its name. */
  model?: string
  /** A file or a directory, as Git names it. */
  path?: string
  /** Words that must all occur in the prompt, the path, the tool or the reason. */
  search?: string
}

/** The newest `limit` edits of a repository: those in this clone's journals, and those pushed. */
export async function listEdits(
  tracer: Tracer,
  filter: EditFilter,
  limit: number,
): Promise<ListedEdit[]> {
  const edits: ListedEdit[] = []
  const isWanted = ({id}: {id: string}): boolean => id.startsWith(filter.session ?? '')
  const newest = (): ListedEdit[] =>
    withoutRepeats(edits)
      .filter((edit) => matches(edit, filter))
      .sort((a, b) => compareText(a.at, b.at))
      .reverse()
      .slice(0, limit)

  for (const session of readLocalSessions(tracer.git.workspace).filter(isWanted)) {
    if (session.edits.length > 0)
      add(session, (await readActivity(tracer.git.workspace, session)).edits)
  }
  for (const push of (await tracer.storedSessions()).filter(isWanted).reverse()) {
    const {storedAt = '', materialDigest = ''} = push.evidence ?? {}
    // Evidence is large, so what is too old to make the list is not fetched.
    if ((newest()[limit - 1]?.at ?? '') > storedAt) break
    const controlPlane = await tracer.context.controlPlane()
    add(push, (await readStoredActivity(controlPlane, push, materialDigest)).edits)
  }
  return newest()

  function add({id, agent}: {id: string; agent: string}, found: Edit[]): void {
    for (const edit of found) edits.push({...edit, session: id, agent})
  }
}

/**
 * An edit may be in a journal and in several pushes, of which the first given is the latest. Hooks and
 * the proxy may also know its session by different ids, and hooks know best.
 */
function withoutRepeats(edits: ListedEdit[]): ListedEdit[] {
  const keyOf = ({id, path}: Edit): string => `${id}\0${path}`
  return [...groupBy(edits, keyOf).values()].flatMap((alike) => {
    const hooked = alike.filter(({source}) => source === 'hook')
    const bySession = groupBy(hooked.length > 0 ? hooked : alike, ({session}) => session)
    return [...bySession.values()].flatMap((repeats) => repeats.slice(0, 1))
  })
}

function matches(edit: ListedEdit, filter: EditFilter): boolean {
  const {statuses, source, model = '', path, search = ''} = filter
  const text = [edit.prompt, edit.path, edit.tool, edit.reason].join('\n').toLowerCase()
  const words = search.toLowerCase().split(/\s+/)
  return (
    (!statuses || statuses.includes(edit.status)) &&
    (!source || edit.source === source) &&
    (!path || `${edit.path}/`.startsWith(`${path}/`)) &&
    (edit.model ?? '').toLowerCase().includes(model.toLowerCase()) &&
    words.every((word) => text.includes(word))
  )
}
