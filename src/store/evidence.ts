import type {Selectable} from 'kysely'
import {inChunks, type Scope, type Tables} from './tables.ts'
import {asKey} from './text.ts'

export interface StoredAttestation {
  digest: string
  runId: string
  bundle: Buffer
  publicKey?: string
  createdAt: string
}

export type Mention = Pick<Tables['mentions'], 'digest' | 'kind'>
export type ArtifactRow = Selectable<Tables['artifacts']>

export async function addAttestation(
  {db, organizationId, now}: Scope,
  {digest, runId, bundle, publicKey}: Omit<StoredAttestation, 'createdAt'>,
  mentions: Mention[],
): Promise<void> {
  const common = {organization_id: organizationId, created_at: now}
  await db
    .insertInto('attestations')
    .values({...common, digest, run_id: runId, bundle, public_key: publicKey ?? null})
    .execute()
  const rows = mentions.map((mention) => ({
    ...common,
    digest: asKey(mention.digest),
    kind: asKey(mention.kind),
    attestation_digest: digest,
  }))
  for (const chunk of inChunks(rows)) {
    await db
      .insertInto('mentions')
      .values(chunk)
      .onConflict((conflict) => conflict.doNothing())
      .execute()
  }
}

export async function findAttestation(
  {db, organizationId}: Scope,
  digest: string,
): Promise<StoredAttestation | undefined> {
  const row = await db
    .selectFrom('attestations')
    .selectAll()
    .where('organization_id', '=', organizationId)
    .where('digest', '=', digest)
    .executeTakeFirst()
  if (!row) return undefined
  const bundle = Buffer.from(row.bundle)
  return {
    digest,
    runId: row.run_id,
    bundle,
    publicKey: row.public_key ?? undefined,
    createdAt: row.created_at,
  }
}

export async function addArtifact(
  {db, organizationId, now}: Scope,
  artifact: Pick<ArtifactRow, 'digest' | 'size' | 'file_name'>,
): Promise<void> {
  await db
    .insertInto('artifacts')
    .values({...artifact, organization_id: organizationId, created_at: now})
    .onConflict((conflict) => conflict.doNothing())
    .execute()
}

export async function findArtifacts(
  {db, organizationId}: Scope,
  digests: string[],
): Promise<ArtifactRow[]> {
  const found: ArtifactRow[] = []
  for (const chunk of inChunks(digests)) {
    const rows = await db
      .selectFrom('artifacts')
      .selectAll()
      .where('organization_id', '=', organizationId)
      .where('digest', 'in', chunk)
      .execute()
    found.push(...rows)
  }
  return found
}

/** Some of the files that the store should have, of any organization. */
export function sampleArtifacts(
  db: Scope['db'],
  limit: number,
): Promise<Array<{organization_id: string; digest: string}>> {
  return db.selectFrom('artifacts').select(['organization_id', 'digest']).limit(limit).execute()
}
