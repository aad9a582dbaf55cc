import {createHash, sign} from 'node:crypto'
import {TIME_STAMPING} from '../../src/signing/certificates.ts'
import {
  der,
  objectId as oid,
  SEQUENCE,
  SET,
  smallInteger as integer,
} from '../../src/signing/der.ts'
import {makeCertificate, x509} from './support.js'

const sequence = (...parts) => der(SEQUENCE, ...parts)
const set = (...parts) => der(SET, ...parts)
export const hashOf = (data) => createHash('sha256').update(data).digest()

const SHA_256 = sequence(oid('608648016503040201'))
const ECDSA_WITH_SHA_256 = sequence(oid('2a8648ce3d040302'))
const SIGNED_DATA = oid('2a864886f70d010702')
const TIMESTAMP_INFO = oid('2a864886f70d0109100104')
const MESSAGE_DIGEST = oid('2a864886f70d010904')

export function timestampAuthority() {
  const extensions = [new x509.ExtendedKeyUsageExtension([TIME_STAMPING], true)]
  return makeCertificate({subject: 'CN=clock', extensions})
}

/** An RFC 3161 response, for a SHA-256 `hash` and a time such as `20240301120500Z`. */
export function timestampOf(hash, time, authority) {
  const imprint = sequence(SHA_256, der(4, hash))
  const info = sequence(integer(1), oid('2a03'), imprint, integer(1), der(0x18, Buffer.from(time)))
  const attribute = sequence(MESSAGE_DIGEST, set(der(4, hashOf(info))))
  const signer = sequence(
    integer(1),
    sequence(sequence(), integer(1)),
    SHA_256,
    der(0xa0, attribute),
    ECDSA_WITH_SHA_256,
    der(4, sign('sha256', set(attribute), authority.key)),
  )
  const content = sequence(TIMESTAMP_INFO, der(0xa0, der(4, info)))
  const token = sequence(integer(3), set(SHA_256), content, set(signer))
  return sequence(sequence(integer(0)), sequence(SIGNED_DATA, der(0xa0, token)))
}
