import {keyOf} from './keys.ts'
import {inChunks, type Scope} from '../tables.ts'

/**
 * What a link leads from and to. A *clue* is what a session and a pull request may have in common:
 * a commit, a session's id or a branch.
 */
export type LinkKind = 'commit-work' | 'clue-session' | 'clue-request' | 'session-request'

export async function addLinks(
  {db, organizationId, now}: Scope,
  kind: LinkKind,
  names: string[],
  target: string,
): Promise<void> {
  const common = {organization_id: organizationId, kind, target, created_at: now}
  for (const chunk of inChunks([...new Set(names)])) {
    await db
      .insertInto('session_links')
      .values(chunk.map((name) => ({...common, name: keyOf(name)})))
      .onConflict((conflict) =>
        conflict
          .columns(['organization_id', 'kind', 'name', 'target'])
          .doUpdateSet({created_at: now}),
      )
      .execute()
  }
}

export async function findLinks(
  {db, organizationId}: Scope,
  kind: LinkKind,
  names: string[],
  since = '',
): Promise<string[]> {
  const targets = new Set<string>()
  for (const chunk of inChunks(names.map((name) => keyOf(name)))) {
    const rows = await db
      .selectFrom('session_links')
      .select('target')
      .where('organization_id', '=', organizationId)
      .where('kind', '=', kind)
      .where('name', 'in', chunk)
      .where('created_at', '>=', since)
      .execute()
    for (const {target} of rows) targets.add(target)
  }
  return [...targets]
}

export async function removeLinks(
  {db, organizationId}: Scope,
  kind: LinkKind,
  names: string[],
): Promise<void> {
  for (const chunk of inChunks(names.map((name) => keyOf(name)))) {
    await db
      .deleteFrom('session_links')
      .where('organization_id', '=', organizationId)
      .where('kind', '=', kind)
      .where('name', 'in', chunk)
      .execute()
  }
}
