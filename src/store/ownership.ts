import {inChunks, type Scope} from './tables.ts'

/** Nothing if there is no such run. One that was begun without a token has no `tokenId`. */
export async function starterOfRun(
  {db, organizationId}: Scope,
  id: string,
): Promise<{tokenId?: string} | undefined> {
  const row = await db
    .selectFrom('runs')
    .select('token_id')
    .where('organization_id', '=', organizationId)
    .where('id', '=', id)
    .executeTakeFirst()
  return row && {tokenId: row.token_id ?? undefined}
}

/** Whether an attestation of another project has this digest, mentions it or is mentioned by it. */
export async function isKnownOutside(
  {db, organizationId}: Scope,
  project: string,
  digest: string,
): Promise<boolean> {
  const outside = db
    .selectFrom('attestations')
    .innerJoin('runs', (join) =>
      join
        .onRef('runs.organization_id', '=', 'attestations.organization_id')
        .onRef('runs.id', '=', 'attestations.run_id'),
    )
    .innerJoin('workflows', 'workflows.id', 'runs.workflow_id')
    .select('attestations.digest')
    .where('attestations.organization_id', '=', organizationId)
    .where('workflows.project', '!=', project)
    .limit(1)
  const mentions = db.selectFrom('mentions').where('organization_id', '=', organizationId)
  const candidates = [
    [digest],
    mentions.select('attestation_digest').where('digest', '=', digest),
    mentions.select('digest').where('attestation_digest', '=', digest),
  ]
  for (const digests of candidates) {
    if (await outside.where('attestations.digest', 'in', digests).executeTakeFirst()) return true
  }
  return false
}

/** Notes that a project's token has sent these very bytes. */
export async function addProjectArtifact(
  {db, organizationId}: Scope,
  artifact: {project: string; digest: string; file_name: string},
): Promise<void> {
  await db
    .insertInto('project_artifacts')
    .values({...artifact, organization_id: organizationId})
    .onConflict((conflict) => conflict.doNothing())
    .execute()
}

/** The names under which a project's tokens have sent those of the digests that they have. */
export async function projectArtifactNames(
  {db, organizationId}: Scope,
  project: string,
  digests: string[],
): Promise<Map<string, string>> {
  const names = new Map<string, string>()
  for (const chunk of inChunks(digests)) {
    const rows = await db
      .selectFrom('project_artifacts')
      .select(['digest', 'file_name'])
      .where('organization_id', '=', organizationId)
      .where('project', '=', project)
      .where('digest', 'in', chunk)
      .execute()
    for (const row of rows) names.set(row.digest, row.file_name)
  }
  return names
}
