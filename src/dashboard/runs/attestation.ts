import {ifFound, notFound} from '../../control-plane/answers.ts'
import type {Attestation} from '../../control-plane/interface.ts'
import type {Run} from '../../model/runs.ts'
import type {Predicate, Statement} from '../../model/statement.ts'
import {readBundle} from '../../signing/bundle.ts'
import {parsePublicKey} from '../../signing/keys.ts'
import {verifyBundle, type Signer, type Trust} from '../../signing/verify.ts'
import {digestOf} from '../../support/digest.ts'
import {UserError} from '../../support/errors.ts'
import type {Visit} from '../page.ts'

export interface Verified {
  digest: string
  predicate: Predicate
  signer: Signer
  warnings: string[]
}

/** What does not verify is not read: its results could say anything. */
export type Checked = Verified | {digest: string; failure: string}

/** Verifies the stored bytes now. That they were verified when they were stored is not relied on. */
export async function checkAttestation(
  plane: Visit['plane'],
  {id, attestationDigest: digest}: Run,
): Promise<Checked | undefined> {
  if (!digest) return undefined
  const attestation = await plane.getAttestation({digest})
  const root = await ifFound(plane.getTrustRoot({bundleDigest: digest}))
  const bytes = Buffer.from(attestation.bundle, 'base64')
  if (digestOf(bytes) !== digest)
    return {digest, failure: 'The stored bundle does not have the digest that the run recorded.'}
  try {
    const {payload, signer, warnings} = verifyBundle(
      bytes,
      trustFor(attestation, bytes, root),
      digest,
    )
    const {predicate} = JSON.parse(payload.toString()) as Statement
    if (predicate.metadata.workflowRunID === id) return {digest, predicate, signer, warnings}
    return {digest, failure: 'The attestation is that of another run.'}
  } catch (error) {
    if (!(error instanceof UserError)) throw error
    return {digest, failure: error.problems.map(({message}) => message).join(' ')}
  }
}

export async function requireVerified(plane: Visit['plane'], run: Run): Promise<Verified> {
  const checked = await checkAttestation(plane, run)
  if (!checked) throw notFound(`The run ${run.id} has no attestation.`)
  if ('predicate' in checked) return checked
  throw new UserError({code: 'VERIFICATION_FAILED', message: checked.failure})
}

/** As `attestation verify`: the CA vouches for a certificate, and for nothing in a key's bundle. */
function trustFor(
  {publicKey, digest}: Attestation,
  bytes: Buffer,
  root?: {chain: string; organization?: string},
): Trust {
  if (readBundle(bytes, digest).certificate)
    return {chainPem: root?.chain, organization: root?.organization}
  return {publicKey: publicKey ? parsePublicKey(publicKey, digest) : undefined}
}
