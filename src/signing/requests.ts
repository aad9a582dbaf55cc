import {hash, randomUUID, sign, type KeyObject} from 'node:crypto'
import {der, objectId, SEQUENCE, SET, smallInteger} from './der.ts'
import {publicHalf} from './signatures.ts'

const COMMON_NAME = '550403'
const ECDSA_WITH_SHA_256 = '2a8648ce3d040302'
const SHA_256 = '608648016503040201'
const TAGS = {boolean: 0x01, bits: 0x03, octets: 0x04, null: 0x05, text: 0x0c, attributes: 0xa0}

/** A PKCS #10 request, in PEM, for an ECDSA key. The authority chooses the subject. */
export function signingRequestFor(key: KeyObject): string {
  const name = der(SEQUENCE, objectId(COMMON_NAME), der(TAGS.text, Buffer.from(randomUUID())))
  const content = der(
    SEQUENCE,
    smallInteger(0),
    der(SEQUENCE, der(SET, name)),
    publicHalf(key).export({type: 'spki', format: 'der'}),
    der(TAGS.attributes),
  )
  const signature = der(TAGS.bits, Buffer.from([0]), sign('sha256', content, key))
  const request = der(SEQUENCE, content, der(SEQUENCE, objectId(ECDSA_WITH_SHA_256)), signature)
  const lines = request.toString('base64').replace(/.{1,64}/g, '$&\n')
  return `-----BEGIN CERTIFICATE REQUEST-----\n${lines}-----END CERTIFICATE REQUEST-----\n`
}

/** An RFC 3161 request, which also asks for the authority's certificate. */
export function timestampRequestFor(signature: Buffer): Buffer {
  const algorithm = der(SEQUENCE, objectId(SHA_256), der(TAGS.null))
  const imprint = der(SEQUENCE, algorithm, der(TAGS.octets, hash('sha256', signature, 'buffer')))
  return der(SEQUENCE, smallInteger(1), imprint, der(TAGS.boolean, Buffer.from([0xff])))
}
