import type {VersionOfProject} from '../../model/compliance.ts'
import {findVersions} from '../../store/projects.ts'
import {firstPage} from '../../support/pages.ts'
import type {Page, PageRequest} from '../interface.ts'
import type {Context} from './context.ts'
import {cursorAfter, readCursor} from './cursors.ts'

export async function listVersions(
  context: Context,
  {project, cursor, limit = 50}: {project: string} & PageRequest,
): Promise<Page<VersionOfProject>> {
  const after = cursor ? readCursor(cursor) : undefined
  const found = await findVersions(context, project, {after, limit: limit + 1})
  const {items, next} = firstPage(found, limit, ({created_at, id}) =>
    cursorAfter({createdAt: created_at, id}),
  )
  return {
    items: items.map((row) => ({
      name: row.name,
      latest: row.latest === 1,
      prerelease: row.released_at === null,
      createdAt: row.created_at,
    })),
    next,
  }
}
