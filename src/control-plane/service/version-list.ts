import type {VersionOfProject} from '../../model/compliance.ts'
import {findVersions} from '../../store/projects.ts'
import type {Page, PageRequest} from '../interface.ts'
import type {Context} from './context.ts'
import {cursorAfter, readCursor} from './cursors.ts'

export async function listVersions(
  context: Context,
  {project, cursor, limit = 50}: {project: string} & PageRequest,
): Promise<Page<VersionOfProject>> {
  const after = cursor ? readCursor(cursor) : undefined
  const found = await findVersions(context, project, {after, limit: limit + 1})
  const last = found.length > limit ? found[limit - 1] : undefined
  return {
    items: found.slice(0, limit).map((row) => ({
      name: row.name,
      latest: row.latest === 1,
      prerelease: row.released_at === null,
      createdAt: row.created_at,
    })),
    next: cursorAfter(last && {createdAt: last.created_at, id: last.id}),
  }
}
