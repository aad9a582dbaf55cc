import {randomBytes, scryptSync, webcrypto} from 'node:crypto'
import 'reflect-metadata'
import {xsalsa20poly1305} from '@noble/ciphers/salsa.js'
import {readAuthorities} from '../../src/signing/authority-pem.ts'
import {createAuthority, issueCertificate} from '../../src/signing/authority.ts'
import {signStatement} from '../../src/signing/bundle.ts'
import {generateSigningKey, publicKeyPem} from '../../src/signing/keys.ts'
import {UserError} from '../../src/support/errors.ts'

export const x509 = await import('@peculiar/x509')

export const STATEMENT = Buffer.from('{"_type":"https://in-toto.io/Statement/v1","subject":[]} ')
export const ISSUED_AT = new Date('2024-03-01T12:00:00Z')

const ALGORITHM = {name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256'}

/** A bundle signed as `attestation push` does without a key. */
export async function keylessBundle(request = {}) {
  const [authority] = readAuthorities(await createAuthority(), 'the test')
  const key = generateSigningKey()
  const certificatePem = await issueCertificate(authority, {
    publicKeyPem: publicKeyPem(key),
    organization: 'acme',
    runId: 'run-1',
    now: ISSUED_AT,
    ...request,
  })
  const bytes = signStatement(STATEMENT, {key, certificatePem})
  return {bytes, key, certificatePem, chainPem: authority.certificate.toString()}
}

/** Any certificate, including those that our authority would never issue. */
export async function makeCertificate({subject, issuer, extensions = [], from, to}) {
  const key = generateSigningKey()
  const signerDer = (issuer?.key ?? key).export({type: 'pkcs8', format: 'der'})
  const certificate = await x509.X509CertificateGenerator.create({
    subject,
    issuer: issuer?.subject ?? subject,
    notBefore: new Date(from ?? '2024-01-01'),
    notAfter: new Date(to ?? '2099-01-01'),
    publicKey: new x509.PublicKey(publicKeyPem(key)),
    signingKey: await webcrypto.subtle.importKey('pkcs8', signerDer, ALGORITHM, false, ['sign']),
    signingAlgorithm: ALGORITHM,
    extensions,
  })
  return {key, subject, pem: `${certificate.toString('pem')}\n`}
}

/** A key file in the form that `cosign generate-key-pair` writes. */
export function cosignKey(key, password, {label = 'SIGSTORE', params, N = 1024} = {}) {
  const cost = {N, r: 8, p: 1}
  const [salt, nonce] = [randomBytes(32), randomBytes(24)]
  const box = xsalsa20poly1305(scryptSync(password, salt, 32, {...cost, maxmem: 2 ** 27}), nonce)
  const ciphertext = Buffer.from(box.encrypt(key.export({type: 'pkcs8', format: 'der'})))
  const document = JSON.stringify({
    kdf: {name: 'scrypt', params: params ?? cost, salt: salt.toString('base64')},
    cipher: {name: 'nacl/secretbox', nonce: nonce.toString('base64')},
    ciphertext: ciphertext.toString('base64'),
  })
  const body = Buffer.from(document).toString('base64').replace(/.{64}/g, '$&\n')
  const name = `ENCRYPTED ${label} PRIVATE KEY`
  return `-----BEGIN ${name}-----\n${body}\n-----END ${name}-----\n`
}

export function edited(bytes, edit) {
  const document = JSON.parse(bytes)
  edit(document)
  return Buffer.from(JSON.stringify(document))
}

/** The code of the `UserError` that `action` throws, or 'accepted'. Anything else is a bug. */
export function outcomeOf(action) {
  try {
    action()
    return 'accepted'
  } catch (error) {
    if (error instanceof UserError) return error.code
    throw error
  }
}
