import type {Selectable} from 'kysely'
import type {Proof} from '../model/compliance.ts'
import type {Scope, Tables} from './tables.ts'

export interface ProofOwner {
  kind: 'project' | 'product'
  name: string
  version: string
}

export interface ProofFilter extends Partial<ProofOwner> {
  id?: string
  requirement?: string
  /** Only proofs that come after this one in the list. */
  after?: {createdAt: string; id: string}
  limit: number
}

export async function addProof(
  {db, organizationId, now}: Scope,
  owner: ProofOwner,
  {
    fileName,
    ...proof
  }: Pick<Proof, 'id' | 'requirement' | 'name' | 'digest' | 'fileName' | 'actor'>,
): Promise<void> {
  await db
    .insertInto('proofs')
    .values({
      ...proof,
      organization_id: organizationId,
      owner_kind: owner.kind,
      owner: owner.name,
      version: owner.version,
      file_name: fileName,
      created_at: now,
    })
    .execute()
}

/** Newest first. */
export async function findProofs(scope: Scope, filter: ProofFilter): Promise<Proof[]> {
  const {id, kind, name, version, requirement, after, limit} = filter
  let query = scope.db
    .selectFrom('proofs')
    .selectAll()
    .where('organization_id', '=', scope.organizationId)
    .orderBy('created_at', 'desc')
    .orderBy('id', 'desc')
    .limit(limit)
  if (id) query = query.where('id', '=', id)
  if (kind) query = query.where('owner_kind', '=', kind)
  if (name) query = query.where('owner', '=', name)
  if (version) query = query.where('version', '=', version)
  if (requirement) query = query.where('requirement', '=', requirement)
  if (after) {
    query = query.where(({eb, refTuple, tuple}) =>
      eb(refTuple('created_at', 'id'), '<', tuple(after.createdAt, after.id)),
    )
  }
  return (await query.execute()).map(proofIn)
}

/** For each requirement and name, the last proof by that time. */
export async function latestProofs(
  scope: Scope,
  owner: ProofOwner,
  until: string,
): Promise<Proof[]> {
  return (await latestProofsOfEach(scope, owner.kind, [owner], until)).flat()
}

/** As `latestProofs` for each of the owners, in one query. */
export async function latestProofsOfEach(
  {db, organizationId}: Scope,
  kind: ProofOwner['kind'],
  owners: Array<Omit<ProofOwner, 'kind'>>,
  until: string,
): Promise<Proof[][]> {
  const [names, versions] = [owners.map(({name}) => name), owners.map(({version}) => version)]
  const owned = db
    .selectFrom('proofs')
    .where('organization_id', '=', organizationId)
    .where('owner_kind', '=', kind)
    .where('owner', 'in', names)
    .where('version', 'in', versions)
    .where('created_at', '<=', until)
  const key = ['owner', 'version', 'requirement', 'name'] as const
  const newest = owned
    .select(({fn}) => [...key, fn.max('created_at').as('created_at')])
    .groupBy(key)
  const rows = await owned
    .selectAll()
    .where(({eb, refTuple}) =>
      eb(refTuple(...key, 'created_at'), 'in', newest.$asTuple(...key, 'created_at')),
    )
    .execute()
  return owners.map(({name, version}) =>
    rows.filter((row) => row.owner === name && row.version === version).map(proofIn),
  )
}

function proofIn(row: Selectable<Tables['proofs']>): Proof {
  return {
    id: row.id,
    requirement: row.requirement,
    name: row.name,
    [row.owner_kind]: row.owner,
    version: row.version,
    digest: row.digest,
    fileName: row.file_name,
    actor: row.actor,
    createdAt: row.created_at,
  }
}
