import {createPrivateKey, X509Certificate, type KeyObject} from 'node:crypto'
import {UserError} from '../support/errors.ts'
import {describeName, isIssuedBy, isValidAt, validityOf} from './certificates.ts'
import {readPemBlocks, type PemBlock} from './pem.ts'
import {isSupportedKey, SUPPORTED_KEYS} from './signatures.ts'

export interface Authority {
  key: KeyObject
  /** The key's own. */
  certificate: X509Certificate
  /** That certificate, and then each one's issuer, as far as they were given. */
  chain: X509Certificate[]
}

/** The first signs. The others are there while one CA replaces another. */
export type Authorities = [Authority, ...Authority[]]

/** Reads keys and certificates in any order. No message quotes the text, which is secret. */
export function readAuthorities(pem: string, shownAs: string): Authorities {
  const blocks = readPemBlocks(pem)
  if (blocks.length !== pem.split('-----BEGIN ').length - 1) {
    throw invalidAuthority(shownAs, 'it is cut short')
  }
  const keys = blocks.filter(({label}) => label.endsWith('PRIVATE KEY'))
  const certificates = blocks
    .filter(({label}) => label === 'CERTIFICATE')
    .map((block) => readCertificate(block, shownAs))
  const [first, ...others] = keys.map((block) =>
    authorityOf(readKey(block, shownAs), certificates, shownAs),
  )
  if (!first) throw invalidAuthority(shownAs, 'it holds no private key in PEM form', BOTH)

  const used = [first, ...others].flatMap(({chain}) => chain)
  const stray = certificates.find(({raw}) => !used.some((one) => one.raw.equals(raw)))
  if (!stray) return [first, ...others]
  throw invalidAuthority(
    shownAs,
    `${nameOf(stray)} is neither a key's certificate nor in its chain`,
  )
}

/** Nothing that an expired CA certifies would verify. */
export function checkInForce({chain}: Authority, now: Date, shownAs: string): void {
  const invalid = chain.find((certificate) => !isValidAt(certificate, now))
  if (!invalid) return
  const {notBefore, notAfter} = validityOf(invalid)
  const when =
    now < notBefore ? `is not valid until ${notBefore.toJSON()}` : `expired at ${notAfter.toJSON()}`
  const next = 'Give the server a CA that is in force. Stored attestations will still verify.'
  throw invalidAuthority(shownAs, `${nameOf(invalid)} ${when}`, next)
}

export function invalidAuthority(shownAs: string, reason: string, next?: string): UserError {
  return new UserError({
    code: 'INVALID_CA',
    message: `Cannot use the CA in ${shownAs}: ${reason}.`,
    next,
  })
}

const BOTH =
  'Put the key and its certificate in one PEM text, or make both with `chainloop ca create`.'

function authorityOf(key: KeyObject, certificates: X509Certificate[], shownAs: string): Authority {
  const certificate = certificates.find((one) => one.checkPrivateKey(key))
  if (!certificate) throw invalidAuthority(shownAs, 'it holds no certificate for its key', BOTH)
  if (!certificate.ca) {
    const next = 'It needs basicConstraints CA:TRUE, and keyCertSign if it states a key usage.'
    throw invalidAuthority(shownAs, `${nameOf(certificate)} is not a CA's certificate`, next)
  }
  const chain: X509Certificate[] = []
  for (let link: X509Certificate | undefined = certificate; link;) {
    const issued: X509Certificate = link
    chain.push(issued)
    link = certificates.find(
      (one) => !chain.some(({raw}) => raw.equals(one.raw)) && isIssuedBy(issued, one),
    )
  }
  return {key, certificate, chain}
}

function readKey({label, body, text}: PemBlock, shownAs: string): KeyObject {
  if (label.startsWith('ENCRYPTED ') || body.startsWith('Proc-Type')) {
    throw invalidAuthority(shownAs, 'its key is encrypted', 'Decrypt it with `openssl pkey`.')
  }
  let key: KeyObject
  try {
    key = createPrivateKey(text)
  } catch {
    throw invalidAuthority(shownAs, 'its key is damaged')
  }
  if (isSupportedKey(key)) return key
  throw invalidAuthority(shownAs, `its key must be ${SUPPORTED_KEYS}`)
}

function readCertificate({text}: PemBlock, shownAs: string): X509Certificate {
  try {
    return new X509Certificate(text)
  } catch {
    throw invalidAuthority(shownAs, 'it holds a damaged certificate')
  }
}

function nameOf({subject}: X509Certificate): string {
  return `"${describeName(subject)}"`
}
