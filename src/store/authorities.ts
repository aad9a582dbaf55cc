import {digestOf} from '../support/digest.ts'
import type {Scope} from './tables.ts'

/** The CA: a file in which the store makes its own at first need, or the PEM that it was given. */
export type AuthoritySource = {ownFile: string} | {pem: string; shownAs: string}

/** Notes that a CA has certified a stored attestation. `chain` is PEM, with that CA first. */
export async function recordAuthority(
  {db, organizationId, now}: Scope,
  chain: string,
): Promise<void> {
  await db
    .insertInto('authorities')
    .values({organization_id: organizationId, digest: digestOf(chain), chain, created_at: now})
    .onConflict((conflict) => conflict.doNothing())
    .execute()
}

/** Newest first. */
export async function recordedChains({db, organizationId}: Scope): Promise<string[]> {
  const rows = await db
    .selectFrom('authorities')
    .select('chain')
    .where('organization_id', '=', organizationId)
    .orderBy('created_at', 'desc')
    .orderBy('digest')
    .execute()
  return rows.map(({chain}) => chain)
}
