import type {KeyObject, X509Certificate} from 'node:crypto'
import {type Problem, UserError} from '../support/errors.ts'
import {type Bundle, readBundle, signedBytesOf} from './bundle.ts'
import {
  describeName,
  isIssuedBy,
  isValidAt,
  maySignCode,
  organizationOf,
  readCertificates,
  runOf,
  unknownCriticalExtension,
  validityOf,
} from './certificates.ts'
import {fingerprintOf, isSignedBy} from './signatures.ts'
import {judgeTimestamp} from './timestamps.ts'

export interface Trust {
  /** When given, only this key's signature is accepted. */
  publicKey?: KeyObject
  /** The authorities to trust: each certificate in it, for signers or for timestamps. */
  chainPem?: string
  /** When given, the certificate must name it: one CA certifies every organization's keys. */
  organization?: string
}

export interface Signer {
  kind: 'key' | 'certificate'
  description: string
  runId?: string
  organization?: string
  notBefore?: Date
  notAfter?: Date
}

export interface Verification {
  payload: Buffer
  signer: Signer
  /** The trusted authority that certified the signer. */
  issuer?: X509Certificate
  /** Present only if a trusted timestamp authority vouches for it. */
  timestamp?: Date
  /** What the bundle carries that could not be checked, and so was not relied on. */
  warnings: string[]
}

/** A check that failed. `verifyBundle` adds the file's name. */
class Refusal extends UserError {}

/** Returns only if the bundle is verified; otherwise it throws a `UserError` that says why. */
export function verifyBundle(bytes: Buffer, trust: Trust, shownAs: string): Verification {
  const verification = verifySignature(readBundle(bytes, shownAs), trust, shownAs)
  const {organization} = verification.signer
  if (!trust.organization || organization === trust.organization) return verification
  throw new UserError({
    code: 'VERIFICATION_FAILED',
    message: `${shownAs} was signed for the organization "${organization}", not "${trust.organization}".`,
    next: 'To accept any organization of this CA, pass its "attestation trust-root" as --cert-chain.',
  })
}

function verifySignature(bundle: Bundle, trust: Trust, shownAs: string): Verification {
  const trusted = trust.chainPem === undefined ? [] : readCertificates(trust.chainPem)
  try {
    const times = checkTimestamps(bundle, trusted)
    const key = chooseKey(bundle, trust)
    const issuer = bundle.certificate && checkCertificate(bundle.certificate, trusted, times)
    checkKeyHint(bundle, key)
    checkSignature(bundle, key)
    return {
      payload: bundle.payload,
      signer: describeSigner(bundle, key),
      issuer,
      timestamp: times[0],
      warnings: describeUnchecked(bundle, times),
    }
  } catch (error) {
    if (!(error instanceof Refusal)) throw error
    throw new UserError(error.problems.map((problem) => ({...problem, at: {file: shownAs}})))
  }
}

/** The times at which a trusted authority saw the signature. */
function checkTimestamps({timestamps, signature}: Bundle, trusted: X509Certificate[]): Date[] {
  return timestamps.flatMap((response) => {
    const verdict = judgeTimestamp(response, signature, trusted)
    if (verdict.status === 'invalid') {
      refuse({code: 'INVALID_TIMESTAMP', message: `The timestamp ${verdict.reason}.`})
    }
    return verdict.status === 'verified' ? [verdict.time] : []
  })
}

function chooseKey({certificate}: Bundle, {publicKey}: Trust): KeyObject {
  if (certificate && publicKey && !certificate.publicKey.equals(publicKey)) {
    refuse({
      code: 'WRONG_KEY',
      message: 'The bundle was signed with a certificate, not with the given key.',
      next: 'Leave out --key to check the certificate against its authority.',
    })
  }
  const key = certificate?.publicKey ?? publicKey
  if (key) return key
  return refuse({
    code: 'KEY_REQUIRED',
    message: 'The bundle has no certificate, so only the public key of its signer can verify it.',
    next: 'Give that key with --key.',
  })
}

function checkCertificate(
  leaf: X509Certificate,
  trusted: X509Certificate[],
  times: Date[],
): X509Certificate | undefined {
  const issuers = checkIssuer(leaf, trusted)
  checkPurpose(leaf)
  // A certificate lives for minutes, so it is judged at the time of signing, not now.
  for (const time of times.length > 0 ? times : [validityOf(leaf).notBefore]) {
    checkValidity(leaf, issuers, time)
  }
  return issuers[0]
}

function checkIssuer(leaf: X509Certificate, trusted: X509Certificate[]): X509Certificate[] {
  const issuers = trusted.filter((authority) => isIssuedBy(leaf, authority))
  if (issuers.length > 0) return issuers
  return refuse({
    code: trusted.length > 0 ? 'UNTRUSTED_CERTIFICATE' : 'CHAIN_REQUIRED',
    message:
      'The certificate was not signed by a trusted authority. ' +
      `It names "${describeName(leaf.issuer)}" as its issuer.`,
    next: 'If you trust that authority, give its certificate with --cert-chain.',
  })
}

function checkPurpose(leaf: X509Certificate): void {
  const code = 'INVALID_CERTIFICATE'
  if (!maySignCode(leaf)) refuse({code, message: 'The certificate is not for code signing.'})
  const extension = unknownCriticalExtension(leaf)
  if (extension) {
    refuse({code, message: `The certificate has the unknown critical extension ${extension}.`})
  }
}

function checkValidity(leaf: X509Certificate, issuers: X509Certificate[], time: Date): void {
  const code = 'EXPIRED_CERTIFICATE'
  const when = `at the time of signing, ${time.toJSON()}`
  if (!isValidAt(leaf, time)) refuse({code, message: `The certificate was not valid ${when}.`})
  if (!issuers.some((issuer) => isValidAt(issuer, time))) {
    refuse({code, message: `The certificate's authority was not valid ${when}.`})
  }
}

function checkKeyHint({keyHint}: Bundle, key: KeyObject): void {
  if (keyHint === undefined || keyHint === fingerprintOf(key)) return
  refuse({
    code: 'WRONG_KEY',
    message: 'The bundle names another key than the given one as its signer.',
    next: 'Give the public half of the key that signed it.',
  })
}

function checkSignature({payload, signature}: Bundle, key: KeyObject): void {
  if (isSignedBy(signedBytesOf(payload), signature, key)) return
  refuse({
    code: 'INVALID_SIGNATURE',
    message: 'The signature does not match: the attestation was changed, or another key signed it.',
  })
}

function describeSigner({certificate}: Bundle, key: KeyObject): Signer {
  if (!certificate) return {kind: 'key', description: `key SHA256:${fingerprintOf(key)}`}
  const {subject, issuer} = certificate
  return {
    kind: 'certificate',
    description: `${describeName(subject)}, certified by ${describeName(issuer)}`,
    runId: runOf(certificate),
    organization: organizationOf(certificate),
    ...validityOf(certificate),
  }
}

function describeUnchecked({timestamps, hasLogEntries}: Bundle, times: Date[]): string[] {
  const warnings: string[] = []
  if (timestamps.length > times.length) {
    warnings.push(
      "The bundle's timestamp was not checked. " +
        "To check it, add the timestamp authority's certificate to --cert-chain.",
    )
  }
  if (hasLogEntries) warnings.push("The bundle's transparency log entries were not checked.")
  return warnings
}

function refuse(problem: Problem): never {
  throw new Refusal(problem)
}
