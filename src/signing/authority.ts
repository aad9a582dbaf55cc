import {type KeyObject, randomBytes, webcrypto} from 'node:crypto'
import type * as X509 from '@peculiar/x509'
import type {Authority} from './authority-pem.ts'
import {CODE_SIGNING, runUri} from './certificates.ts'
import {generateSigningKey, parsePublicKey} from './keys.ts'
import {publicHalf} from './signatures.ts'

type Algorithm = {name: string; namedCurve?: string; hash?: string}

/** For each supported key, by its curve or else its type. */
const ALGORITHMS: Readonly<Record<string, Algorithm>> = {
  prime256v1: {name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256'},
  secp384r1: {name: 'ECDSA', namedCurve: 'P-384', hash: 'SHA-384'},
  secp521r1: {name: 'ECDSA', namedCurve: 'P-521', hash: 'SHA-512'},
  rsa: {name: 'RSASSA-PKCS1-v1_5', hash: 'SHA-256'},
  ed25519: {name: 'Ed25519'},
}
const LEAF_LIFETIME_MS = 10 * 60_000

/** The root lives as long as its store does. RFC 5280 sets this end date aside for "never". */
const ROOT_VALIDITY = {notBefore: '2000-01-01T00:00:00Z', notAfter: '9999-12-31T23:59:59Z'}

export interface CertificateRequest {
  publicKeyPem: string
  organization: string
  runId: string
  now: Date
}

/** A new certificate authority as one PEM text: its private key, then its root certificate. */
export async function createAuthority(): Promise<string> {
  const x509 = await loadIssuingLibrary()
  const key = generateSigningKey()
  const publicKey = new x509.PublicKey(publicKeyDer(key))
  // The suffix tells one store's authority from another's in a message.
  const name = `CN=chainloop authority ${randomBytes(4).toString('hex')}`
  const root = await x509.X509CertificateGenerator.create({
    serialNumber: newSerialNumber(),
    subject: name,
    issuer: name,
    notBefore: new Date(ROOT_VALIDITY.notBefore),
    notAfter: new Date(ROOT_VALIDITY.notAfter),
    publicKey,
    ...(await signingWith(key)),
    extensions: [
      new x509.BasicConstraintsExtension(true, 0, true),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign, true),
      await x509.SubjectKeyIdentifierExtension.create(publicKey),
    ],
  })
  return `${key.export({type: 'pkcs8', format: 'pem'}).toString()}${root.toString('pem')}\n`
}

export async function issueCertificate(
  {key, certificate}: Authority,
  {publicKeyPem, organization, runId, now}: CertificateRequest,
): Promise<string> {
  const subjectKey = parsePublicKey(publicKeyPem, 'to certify')
  const x509 = await loadIssuingLibrary()
  const issuer = new x509.X509Certificate(certificate.toString())
  // A verifier matches this against the issuer's own, however that was derived.
  const keyId = issuer.getExtension(x509.SubjectKeyIdentifierExtension)?.keyId
  const publicKey = new x509.PublicKey(publicKeyDer(subjectKey))
  const leaf = await x509.X509CertificateGenerator.create({
    serialNumber: newSerialNumber(),
    // Typed values, because the library reads escapes and `#` hex in plain strings.
    subject: new x509.Name([{O: [{utf8String: organization}]}, {CN: [{utf8String: runId}]}]),
    issuer: issuer.subjectName,
    notBefore: now,
    notAfter: new Date(now.getTime() + LEAF_LIFETIME_MS),
    publicKey,
    ...(await signingWith(key)),
    extensions: [
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.digitalSignature, true),
      new x509.ExtendedKeyUsageExtension([CODE_SIGNING]),
      new x509.SubjectAlternativeNameExtension([{type: 'url', value: runUri(runId)}]),
      await x509.SubjectKeyIdentifierExtension.create(publicKey),
      ...(keyId ? [new x509.AuthorityKeyIdentifierExtension(keyId)] : []),
    ],
  })
  return `${leaf.toString('pem')}\n`
}

async function loadIssuingLibrary(): Promise<typeof X509> {
  // The library needs this polyfill to be in place before it loads.
  await import('reflect-metadata')
  return import('@peculiar/x509')
}

async function signingWith(
  key: KeyObject,
): Promise<{signingKey: webcrypto.CryptoKey; signingAlgorithm: Algorithm}> {
  const kind = key.asymmetricKeyDetails?.namedCurve ?? String(key.asymmetricKeyType)
  const algorithm = ALGORITHMS[kind] as Algorithm
  const der = key.export({type: 'pkcs8', format: 'der'})
  const signingKey = await webcrypto.subtle.importKey('pkcs8', der, algorithm, false, ['sign'])
  return {signingKey, signingAlgorithm: algorithm}
}

function publicKeyDer(key: KeyObject): Uint8Array<ArrayBuffer> {
  return new Uint8Array(publicHalf(key).export({type: 'spki', format: 'der'}))
}

/** The leading byte keeps the number positive and its length fixed. */
function newSerialNumber(): string {
  return `40${randomBytes(16).toString('hex')}`
}
