import type {SessionWork} from '../../model/session-stats.ts'
import {keyOf} from './keys.ts'
import {addLinks, findLinks, removeLinks} from './links.ts'
import {inChunks, type Scope} from '../tables.ts'

/** What a commit added, as one push tells it. A later account of the same work replaces it. */
export interface Work {
  /** The same after an amend or a rebase. */
  key: string
  commits: string[]
  /** Other commits whose lines it has taken over, as in a squash. */
  replaces: string[]
  /** By session id. The first is charged with the human lines, so that they count once. */
  parts: Map<string, SessionWork>
}

type Content = SessionWork & {session: string}

/** Gives the ids of the sessions whose lines have changed. A project replaces only its own work. */
export async function replaceWork(scope: Scope, project: string, told: Work[]): Promise<string[]> {
  const {db, organizationId, now} = scope
  const inProject = (name: string): string => keyOf(project, name)
  const works = told.map(({key, commits, replaces, parts}) => ({
    key: inProject(key),
    commits: commits.map(inProject),
    replaces: replaces.map(inProject),
    parts,
  }))
  const commits = works.flatMap((work) => [...work.commits, ...work.replaces])
  const outdated = [
    ...works.map(({key}) => key),
    ...(await findLinks(scope, 'commit-work', commits)),
  ]
  const sessions = new Set<string>()
  for (const keys of inChunks(outdated)) {
    const removed = await db
      .deleteFrom('session_work')
      .where('organization_id', '=', organizationId)
      .where('work_key', 'in', keys)
      .returning('content')
      .execute()
    for (const {content} of removed) sessions.add((JSON.parse(content) as Content).session)
  }
  await removeLinks(scope, 'commit-work', commits)

  for (const [place, {key, commits, parts}] of works.entries()) {
    await addLinks(scope, 'commit-work', commits, key)
    const rows = [...parts].map(([session, part], index) => ({
      organization_id: organizationId,
      work_key: key,
      session_key: keyOf(session),
      ai_lines: part.aiLines ?? null,
      human_lines: index > 0 ? 0 : (part.humanLines ?? null),
      ordinal: `${now}/${String(place).padStart(6, '0')}`,
      content: JSON.stringify({...part, session}),
    }))
    for (const chunk of inChunks(rows)) await db.insertInto('session_work').values(chunk).execute()
    for (const session of parts.keys()) sessions.add(session)
  }
  return [...sessions]
}

/** Oldest first. `chargedHumanLines` leaves out those that another session is charged with. */
export async function findWork(
  {db, organizationId}: Scope,
  session: string,
): Promise<Array<{work: SessionWork; chargedHumanLines: number}>> {
  const rows = await db
    .selectFrom('session_work')
    .select(['human_lines', 'content'])
    .where('organization_id', '=', organizationId)
    .where('session_key', '=', keyOf(session))
    .orderBy('ordinal')
    .execute()
  return rows.map((row) => {
    const {session, ...work} = JSON.parse(row.content) as Content
    return {work, chargedHumanLines: Number(row.human_lines)}
  })
}
