import {UserError} from '../../support/errors.ts'
import {firstPage} from '../../support/pages.ts'
import type {Page, PageRequest} from '../interface.ts'

/** A place in a list that is ordered by time. */
interface Position {
  createdAt: string
  id: string
}

export function cursorAfter(last: Position | undefined): string | undefined {
  return last && Buffer.from(`${last.createdAt} ${last.id}`).toString('base64url')
}

export function readCursor(cursor: string): Position {
  const [createdAt = '', id] = Buffer.from(cursor, 'base64url').toString().split(' ')
  if (id && !Number.isNaN(Date.parse(createdAt))) return {createdAt, id}
  throw notACursor(cursor)
}

export function notACursor(cursor: string): UserError {
  return new UserError({
    code: 'INVALID_REQUEST',
    message: `"${cursor}" is not a cursor from this list.`,
  })
}

/** One page of a list that is ordered by time. `find` is asked for one more than the page holds. */
export async function pageByTime<T extends Position>(
  {cursor, limit = 50}: PageRequest,
  find: (position: {after?: Position; limit: number}) => Promise<T[]>,
): Promise<Page<T>> {
  const found = await find({after: cursor ? readCursor(cursor) : undefined, limit: limit + 1})
  return firstPage(found, limit, cursorAfter)
}
