import {resolve} from 'node:path'
import type {Attestation} from '../control-plane/interface.ts'
import {ifFound} from '../control-plane/answers.ts'
import {MAX_BUNDLE_BYTES, readBundle} from '../signing/bundle.ts'
import {isIssuedBy, readCertificates} from '../signing/certificates.ts'
import {loadPublicKey} from '../signing/keys.ts'
import {verifyBundle, type Signer, type Trust} from '../signing/verify.ts'
import {digestOf} from '../support/digest.ts'
import {download, isUrl, publicUrl} from '../support/download.ts'
import {UserError} from '../support/errors.ts'
import {MIB, readBounded} from '../support/files.ts'
import {isRecord} from '../support/records.ts'
import {decodeText} from '../support/text.ts'
import type {Session} from './session.ts'
import {parseOrUndefined, valueAt} from '../support/fields.ts'

/** With none of these, the control plane's CA is what is trusted. */
export interface TrustChoice {
  key?: string
  cert?: string
  certChain?: string
}

export interface Verified {
  verified: true
  digest: string
  signer: Signer
  /** What the statement says about its run, when it is a Chainloop statement. */
  metadata?: Record<string, unknown>
  /** Whether a gate stopped the build. A good signature does not mean that it passed. */
  blocked?: boolean
  /** Whether a gate failed and the build went on regardless. */
  bypassed?: boolean
}

export async function verifyFile(
  session: Session,
  source: string,
  choice: TrustChoice,
): Promise<Verified> {
  const bytes = isUrl(source)
    ? await download(source, MAX_BUNDLE_BYTES)
    : readBounded(resolve(session.cwd, source), MAX_BUNDLE_BYTES, source)
  return verify(session, bytes, isUrl(source) ? publicUrl(source) : source, choice)
}

export function verifyStored(
  session: Session,
  attestation: Attestation,
  choice: TrustChoice,
): Promise<Verified> {
  const bytes = Buffer.from(attestation.bundle, 'base64')
  if (digestOf(bytes) === attestation.digest)
    return verify(session, bytes, attestation.digest, choice)
  const message = `The stored bundle does not have the digest ${attestation.digest}.`
  throw new UserError({code: 'VERIFICATION_FAILED', message})
}

/** Whether the control plane's CA vouches for a stored attestation. One signed by a key needs that key. */
export async function isCertified(session: Session, attestation: Attestation): Promise<boolean> {
  const bytes = Buffer.from(attestation.bundle, 'base64')
  if (!readBundle(bytes, attestation.digest).certificate) return false
  try {
    return (await verifyStored(session, attestation, {})).verified
  } catch (error) {
    if (!(error instanceof UserError)) throw error
    session.reporter.warn(`The attestation is not verified: ${error.message}`)
    return false
  }
}

async function verify(
  session: Session,
  bytes: Buffer,
  shownAs: string,
  choice: TrustChoice,
): Promise<Verified> {
  const trust = await trustFor(session, bytes, shownAs, choice)
  const {payload, signer, warnings} = verifyBundle(bytes, trust, shownAs)
  for (const warning of warnings) session.reporter.warn(warning)
  const predicate = predicateOf(payload)
  return {
    verified: true,
    digest: digestOf(bytes),
    signer,
    metadata: isRecord(predicate?.metadata) ? predicate.metadata : undefined,
    blocked: predicate && predicate.policyAttBlocked === true,
    bypassed:
      predicate && predicate.policyBlockBypassEnabled === true && mayHaveFailedGate(predicate),
  }
}

async function trustFor(
  session: Session,
  bytes: Buffer,
  shownAs: string,
  choice: TrustChoice,
): Promise<Trust> {
  const {key, cert, certChain} = choice
  const chainPem = certChain && readPem(session, certChain)
  if (cert && chainPem) checkIssuedBy(readPem(session, cert), chainPem)
  const keyReference = key ?? cert
  if (keyReference) return {publicKey: loadPublicKey(keyReference, session), chainPem}
  if (chainPem) return {chainPem}
  // Without a certificate there is nothing that a CA could vouch for; verifying says so.
  if (!readBundle(bytes, shownAs).certificate) return {}
  const controlPlane = await session.controlPlane()
  const root = await ifFound(controlPlane.getTrustRoot({bundleDigest: digestOf(bytes)}))
  return {chainPem: root?.chain, organization: root?.organization}
}

function checkIssuedBy(certificatePem: string, chainPem: string): void {
  const [certificate] = readCertificates(certificatePem)
  if (certificate && readCertificates(chainPem).some((issuer) => isIssuedBy(certificate, issuer)))
    return
  const message = 'The certificate in --cert was not issued by any in --cert-chain.'
  throw new UserError({code: 'VERIFICATION_FAILED', message})
}

function readPem({cwd}: Session, path: string): string {
  return decodeText(readBounded(resolve(cwd, path), MIB, path), path)
}

/** Read from the summary alone, which Chainloop's statements have too. */
function mayHaveFailedGate(predicate: Record<string, unknown>): boolean {
  const isUndecided = Boolean(predicate.policySkippedCount || predicate.policiesNotRun)
  return Boolean(predicate.policyHasGatedViolations || (predicate.policyStrict && isUndecided))
}

function predicateOf(payload: Buffer): Record<string, unknown> | undefined {
  const predicate = valueAt(parseOrUndefined(payload), 'predicate')
  return isRecord(predicate) ? predicate : undefined
}
