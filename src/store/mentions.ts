import type {Selectable} from 'kysely'
import type {Mention} from './evidence.ts'
import type {Scope, Tables} from './tables.ts'

export type MentionRow = Selectable<Tables['mentions']>

/** What one attestation mentions. */
export function mentionsIn(
  {db, organizationId}: Scope,
  attestationDigest: string,
): Promise<MentionRow[]> {
  return db
    .selectFrom('mentions')
    .selectAll()
    .where('organization_id', '=', organizationId)
    .where('attestation_digest', '=', attestationDigest)
    .orderBy('digest')
    .orderBy('kind')
    .execute()
}

/**
 * The earliest mention of a digest as each kind. It steps from kind to kind, since a base image may
 * be mentioned by every run.
 */
export async function firstMentions(
  {db, organizationId}: Scope,
  digest: string,
): Promise<MentionRow[]> {
  const found: MentionRow[] = []
  for (;;) {
    const row = await db
      .selectFrom('mentions')
      .selectAll()
      .where('organization_id', '=', organizationId)
      .where('digest', '=', digest)
      .where('kind', '>', found.at(-1)?.kind ?? '')
      .orderBy('kind')
      .orderBy('created_at')
      .limit(1)
      .executeTakeFirst()
    if (!row) return found
    found.push(row)
  }
}

/** Newest first. The `id` of a position is an attestation's digest. */
export function findMentions(
  {db, organizationId}: Scope,
  {digest, kind}: Mention,
  {after, limit}: {after?: {createdAt: string; id: string}; limit: number},
): Promise<MentionRow[]> {
  const query = db
    .selectFrom('mentions')
    .selectAll()
    .where('organization_id', '=', organizationId)
    .where('digest', '=', digest)
    .where('kind', '=', kind)
    .orderBy('created_at', 'desc')
    .orderBy('attestation_digest', 'desc')
    .limit(limit)
  if (!after) return query.execute()
  return query
    .where(({eb, refTuple, tuple}) =>
      eb(refTuple('created_at', 'attestation_digest'), '<', tuple(after.createdAt, after.id)),
    )
    .execute()
}
