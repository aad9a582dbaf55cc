import {
  keysOf,
  markedPrints,
  type FileVersion,
  type RepositoryIdentity,
  type SessionOverview,
} from '../../model/trace.ts'
import {firstPage} from '../../support/pages.ts'
import {keyOf} from './keys.ts'
import {inChunks, type Scope} from '../tables.ts'
import {asKey} from '../text.ts'

const DEFAULT_LIMIT = 100

interface Query extends RepositoryIdentity {
  limit?: number
  cursor?: string
}

export interface IndexedSession {
  repository: RepositoryIdentity
  overview: SessionOverview
  versions: FileVersion[]
}

/** `source` tells this material from all others. */
export async function addSession(
  {db, organizationId, now}: Scope,
  source: string,
  {repository, overview, versions}: IndexedSession,
): Promise<void> {
  const id = `${now}/${source}`
  const owner = {organization_id: organizationId}
  const common = {
    ...owner,
    root_commit: repository.rootCommit ?? null,
    remote: repository.remote ?? null,
  }
  await db
    .insertInto('coding_sessions')
    .values({...common, id, session_key: keyOf(overview.id), overview: JSON.stringify(overview)})
    .execute()
  for (const [index, version] of versions.entries()) {
    const versionId = `${id}/${String(index).padStart(6, '0')}`
    await db
      .insertInto('file_versions')
      .values({
        ...common,
        id: versionId,
        path: asKey(version.path),
        project: overview.evidence?.project,
        content: JSON.stringify(version),
      })
      .execute()
    for (const keys of inChunks(keysOf(markedPrints(version)))) {
      await db
        .insertInto('line_keys')
        .values(keys.map((key) => ({...owner, line_key: key, version_id: versionId})))
        .execute()
    }
  }
}

export async function listSessions(
  {db, organizationId}: Scope,
  {rootCommit = '', remote = '', limit = DEFAULT_LIMIT, cursor = ''}: Query,
): Promise<{items: SessionOverview[]; next?: string}> {
  const rows = await db
    .selectFrom('coding_sessions')
    .select(['id', 'overview as content'])
    .where('organization_id', '=', organizationId)
    .where('id', '>', cursor)
    .$if(Boolean(rootCommit || remote), (query) =>
      query.where((is) => is.or([is('root_commit', '=', rootCommit), is('remote', '=', remote)])),
    )
    .orderBy('id')
    .limit(limit + 1)
    .execute()
  return pageOf(rows, limit)
}

/** Oldest first. */
export async function findPushes(
  {db, organizationId}: Scope,
  session: string,
): Promise<SessionOverview[]> {
  const rows = await db
    .selectFrom('coding_sessions')
    .select('overview')
    .where('organization_id', '=', organizationId)
    .where('session_key', '=', keyOf(session))
    .orderBy('id')
    .execute()
  return rows.map(({overview}) => JSON.parse(overview) as SessionOverview)
}

/** Evidence speaks only for its own repository, so a query that names none finds nothing. */
export async function findFileVersions(
  {db, organizationId}: Scope,
  query: Query & {path?: string; keys?: string[]; project?: string},
): Promise<{items: FileVersion[]; next?: string}> {
  const {rootCommit = '', remote = '', path = '', keys = [], limit = DEFAULT_LIMIT} = query
  const withKeys = db
    .selectFrom('line_keys')
    .select('version_id')
    .where('organization_id', '=', organizationId)
    .where('line_key', 'in', keys.length > 0 ? keys : [''])
  const rows = await db
    .selectFrom('file_versions')
    .select(['id', 'content'])
    .where('organization_id', '=', organizationId)
    .where('id', '>', query.cursor ?? '')
    .where((is) => is.or([is('root_commit', '=', rootCommit), is('remote', '=', remote)]))
    .$if(query.project !== undefined, (all) => all.where('project', '=', query.project ?? ''))
    .where((is) => is.or([is('path', '=', asKey(path)), is('id', 'in', withKeys)]))
    .orderBy('id')
    .limit(limit + 1)
    .execute()
  return pageOf(rows, limit)
}

function pageOf<T>(
  rows: Array<{id: string; content: string}>,
  limit: number,
): {items: T[]; next?: string} {
  const {items, next} = firstPage(rows, limit, ({id}) => id)
  return {items: items.map(({content}) => JSON.parse(content) as T), next}
}
