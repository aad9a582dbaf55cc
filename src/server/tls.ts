import {createPrivateKey, X509Certificate} from 'node:crypto'
import {createSecureContext} from 'node:tls'
import {messageOf, UserError} from '../support/errors.ts'
import {MIB, readBounded} from '../support/files.ts'
import type {Reporter} from '../support/reporter.ts'
import {decodeText} from '../support/text.ts'
import type {TlsFiles} from './options.ts'

export interface TlsPair {
  cert: string
  key: string
}

/** Reads a certificate chain and its key, and makes sure that they belong together. */
export function readTlsPair({certificate, key}: TlsFiles, reporter: Reporter): TlsPair {
  const pair = {cert: readPem(certificate, '--tls-cert'), key: readPem(key, '--tls-key')}
  if (pair.key.includes('ENCRYPTED')) {
    throw invalid(`--tls-key: ${key} is encrypted.`, 'Decrypt it with "openssl pkey".')
  }
  const leaf = attempt(
    () => new X509Certificate(pair.cert),
    () => `--tls-cert: ${certificate} holds no PEM certificate.`,
  )
  const privateKey = attempt(
    () => createPrivateKey(pair.key),
    () => `--tls-key: ${key} holds no PEM private key.`,
  )
  if (!leaf.checkPrivateKey(privateKey)) {
    throw invalid(
      `The key in ${key} does not belong to the first certificate in ${certificate}.`,
      "The server's own certificate goes first, and its issuers after it.",
    )
  }
  attempt(
    () => createSecureContext(pair),
    (error) => `TLS cannot use ${certificate} with ${key}: ${messageOf(error)}.`,
  )
  if (new Date(leaf.validTo) < new Date()) {
    reporter.warn(`The certificate in ${certificate} expired on ${leaf.validTo}.`)
  }
  return pair
}

function readPem(path: string, flag: string): string {
  // The error for a missing file would print the key.
  if (path.includes('-----BEGIN') || path.length > 1024 || /^LS0t[\w+/=]+$/.test(path)) {
    throw invalid(`${flag} takes the path of a file, not its content.`)
  }
  return decodeText(readBounded(path, MIB), path)
}

function attempt<T>(work: () => T, explain: (error: unknown) => string): T {
  try {
    return work()
  } catch (error) {
    throw invalid(explain(error))
  }
}

function invalid(message: string, next?: string): UserError {
  return new UserError({code: 'INVALID_CONFIG', message, next})
}
