import {sampleArtifacts} from '../store/evidence.ts'
import type {Store} from '../store/store.ts'
import {UserError} from '../support/errors.ts'

const SAMPLE_SIZE = 20

/**
 * A replica that is given the wrong place can write there, so it would look healthy while it
 * acknowledged files that no other replica finds. One known file shows that the place is right.
 */
export async function checkHoldsArtifacts({db, artifacts}: Store): Promise<void> {
  const sample = await sampleArtifacts(db, SAMPLE_SIZE)
  if (sample.length === 0) return
  for (const {organization_id: organizationId, digest} of sample) {
    if (await artifacts.has(organizationId, digest)) return
  }
  throw new UserError({
    code: 'INVALID_CONFIG',
    message: `${artifacts.location} does not hold this database's files: none of ${sample.length} looked for is there.`,
    next: 'Give --artifacts the place that they were stored in. If they are lost, pass --allow-missing-artifacts.',
  })
}
