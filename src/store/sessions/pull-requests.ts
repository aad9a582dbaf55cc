import type {PullRequest} from '../../model/session-stats.ts'
import {inChunks, type Scope} from '../tables.ts'

/** Keeps the time at which it was first seen. */
export async function savePullRequest(
  {db, organizationId, now}: Scope,
  id: string,
  request: Omit<PullRequest, 'merged'>,
): Promise<void> {
  const content = JSON.stringify(request)
  await db
    .insertInto('pull_requests')
    .values({organization_id: organizationId, id, assisted: 0, merged: 0, created_at: now, content})
    .onConflict((conflict) => conflict.columns(['organization_id', 'id']).doUpdateSet({content}))
    .execute()
}

export async function markPullRequest(
  {db, organizationId}: Scope,
  id: string,
  mark: 'assisted' | 'merged',
): Promise<void> {
  await db
    .updateTable('pull_requests')
    .set({[mark]: 1})
    .where('organization_id', '=', organizationId)
    .where('id', '=', id)
    .execute()
}

export async function findPullRequests(
  {db, organizationId}: Scope,
  ids: string[],
): Promise<Map<string, PullRequest>> {
  const found = new Map<string, PullRequest>()
  for (const chunk of inChunks(ids)) {
    const rows = await db
      .selectFrom('pull_requests')
      .select(['id', 'merged', 'content'])
      .where('organization_id', '=', organizationId)
      .where('id', 'in', chunk)
      .execute()
    for (const {id, merged, content} of rows)
      found.set(id, {...(JSON.parse(content) as PullRequest), merged: merged === 1})
  }
  return found
}
