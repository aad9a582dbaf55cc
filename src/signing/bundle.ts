import {type KeyObject, X509Certificate} from 'node:crypto'
import {dsse} from '@sigstore/core'
import {UserError} from '../support/errors.ts'
import {MIB, tooLarge} from '../support/files.ts'
import {decodeText} from '../support/text.ts'
import {signBytes} from './signatures.ts'
import {base64Of, decodeBase64, fieldsOf, listOf, parseStrictly, ShapeError} from './strict-json.ts'

export const MAX_BUNDLE_BYTES = 256 * MIB
export const PAYLOAD_TYPE = 'application/vnd.in-toto+json'

/** Chainloop writes the first spelling; newer Sigstore clients write the second. */
const MEDIA_TYPE = 'application/vnd.dev.sigstore.bundle+json;version=0.3'
const MEDIA_TYPES: unknown[] = [MEDIA_TYPE, 'application/vnd.dev.sigstore.bundle.v0.3+json']

const SIGNER_FIELDS = ['certificate', 'x509CertificateChain', 'publicKey']

/** What a bundle claims. None of it has been verified. */
export interface Bundle {
  payload: Buffer
  signature: Buffer
  certificate?: X509Certificate
  keyHint?: string
  /** RFC 3161 responses. */
  timestamps: Buffer[]
  hasLogEntries: boolean
}

type Envelope = Pick<Bundle, 'payload' | 'signature'>
type VerificationMaterial = Omit<Bundle, keyof Envelope>

/** The bundle's exact bytes: its digest is taken over them. */
export function signStatement(
  statement: Buffer,
  {key, certificatePem}: {key: KeyObject; certificatePem?: string},
): Buffer {
  const rawBytes = certificatePem && new X509Certificate(certificatePem).raw.toString('base64')
  const bundle = {
    mediaType: MEDIA_TYPE,
    // Sigstore's writer would name a key by a hint, and Chainloop refuses a bundle that has one.
    verificationMaterial: rawBytes ? {certificate: {rawBytes}} : {},
    dsseEnvelope: {
      payload: statement.toString('base64'),
      payloadType: PAYLOAD_TYPE,
      signatures: [{sig: signBytes(signedBytesOf(statement), key).toString('base64')}],
    },
  }
  return Buffer.from(JSON.stringify(bundle))
}

/** What a DSSE signature covers. */
export function signedBytesOf(payload: Buffer): Buffer {
  return dsse.preAuthEncoding(PAYLOAD_TYPE, payload)
}

/**
 * Reads a Sigstore bundle or a bare DSSE envelope, without verifying it.
 * Sigstore's own reader forgives unknown keys and loose base64, which would hide a changed byte.
 */
export function readBundle(bytes: Buffer, shownAs: string): Bundle {
  if (bytes.length > MAX_BUNDLE_BYTES) throw tooLarge(shownAs, MAX_BUNDLE_BYTES)
  try {
    const document = parseStrictly(decodeText(bytes, shownAs))
    if ('payloadType' in document) return {...readEnvelope(document), ...readMaterial({})}

    const fields = fieldsOf(document, 'it', ['mediaType', 'verificationMaterial', 'dsseEnvelope'])
    if (!MEDIA_TYPES.includes(fields.mediaType)) {
      throw new ShapeError(`mediaType is not ${MEDIA_TYPE}`)
    }
    return {...readEnvelope(fields.dsseEnvelope), ...readMaterial(fields.verificationMaterial)}
  } catch (error) {
    if (!(error instanceof ShapeError)) throw error
    throw new UserError({
      code: 'INVALID_BUNDLE',
      message: `This is not a valid attestation bundle: ${error.message}.`,
      at: {file: shownAs},
      next: 'Use the file as `attestation push --bundle` wrote it.',
    })
  }
}

function readEnvelope(value: unknown): Envelope {
  const envelope = fieldsOf(value, 'the envelope', ['payload', 'payloadType', 'signatures'])
  if (envelope.payloadType !== PAYLOAD_TYPE) {
    throw new ShapeError(`payloadType is not ${PAYLOAD_TYPE}`)
  }
  const signatures = listOf(envelope.signatures, 'signatures')
  if (signatures.length !== 1) throw new ShapeError('it must have exactly one signature')
  const signature = base64Of(fieldsOf(signatures[0], 'the signature', ['sig', 'keyid']).sig, 'sig')
  return {
    payload: base64Of(envelope.payload, 'payload'),
    // Older Chainloop versions encoded the signature twice.
    signature: decodeBase64(signature.toString('latin1')) ?? signature,
  }
}

function readMaterial(value: unknown): VerificationMaterial {
  const known = [...SIGNER_FIELDS, 'timestampVerificationData', 'tlogEntries']
  const material = fieldsOf(value ?? {}, 'verificationMaterial', known)
  if (SIGNER_FIELDS.filter((field) => field in material).length > 1) {
    throw new ShapeError('verificationMaterial names more than one signer')
  }
  return {
    certificate: readLeaf(material),
    keyHint: readKeyHint(material.publicKey),
    timestamps: readTimestamps(material.timestampVerificationData),
    hasLogEntries: listOf(material.tlogEntries ?? [], 'tlogEntries').length > 0,
  }
}

function readLeaf(material: Record<string, unknown>): X509Certificate | undefined {
  if ('certificate' in material) return readCertificate(material.certificate)
  if (!('x509CertificateChain' in material)) return undefined
  const chain = fieldsOf(material.x509CertificateChain, 'x509CertificateChain', ['certificates'])
  return readCertificate(listOf(chain.certificates, 'certificates')[0])
}

function readCertificate(value: unknown): X509Certificate {
  const der = base64Of(fieldsOf(value, 'the certificate', ['rawBytes']).rawBytes, 'rawBytes')
  try {
    const certificate = new X509Certificate(der)
    // OpenSSL tolerates trailing bytes and loose lengths, and decodes the key only on demand.
    if (certificate.raw.equals(der) && certificate.publicKey.type === 'public') return certificate
  } catch {
    // Reported below.
  }
  throw new ShapeError('its certificate is damaged')
}

function readKeyHint(value: unknown): string | undefined {
  const {hint = ''} = fieldsOf(value ?? {}, 'publicKey', ['hint'])
  if (typeof hint !== 'string') throw new ShapeError('hint is not text')
  return hint || undefined
}

function readTimestamps(value: unknown): Buffer[] {
  const data = fieldsOf(value ?? {}, 'timestampVerificationData', ['rfc3161Timestamps'])
  return listOf(data.rfc3161Timestamps ?? [], 'rfc3161Timestamps').map((entry) => {
    const {signedTimestamp} = fieldsOf(entry, 'a timestamp', ['signedTimestamp'])
    return base64Of(signedTimestamp, 'signedTimestamp')
  })
}
