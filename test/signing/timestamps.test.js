import {readBundle} from '../../src/signing/bundle.ts'
import {verifyBundle} from '../../src/signing/verify.ts'
import {edited, keylessBundle, outcomeOf} from './support.js'
import {hashOf, timestampAuthority, timestampOf} from './timestamp-support.js'

const {bytes, chainPem} = await keylessBundle()
const authority = await timestampAuthority()
const stranger = await timestampAuthority()

/** The bundle with an RFC 3161 response added. */
function stamped({time = '20240301120500Z', by = authority, over} = {}) {
  const response = timestampOf(hashOf(over ?? readBundle(bytes, 'bundle').signature), time, by)
  return edited(bytes, ({verificationMaterial}) => {
    const rfc3161Timestamps = [{signedTimestamp: response.toString('base64')}]
    verificationMaterial.timestampVerificationData = {rfc3161Timestamps}
  })
}

const trust = {chainPem: chainPem + authority.pem}

test('a timestamp from a trusted authority is reported', () => {
  const {timestamp, warnings} = verifyBundle(stamped(), trust, 'bundle')
  expect([timestamp.toJSON(), warnings]).toEqual(['2024-03-01T12:05:00.000Z', []])
})

test('without an authority to check it, a timestamp is only warned of', () => {
  const {timestamp, warnings} = verifyBundle(stamped(), {chainPem}, 'bundle')
  expect(timestamp).toBeUndefined()
  expect(warnings).toEqual([expect.stringContaining('timestamp was not checked')])
})

test.each([
  ['after the certificate expired', {time: '20240301121001Z'}, 'EXPIRED_CERTIFICATE'],
  ['before it was issued', {time: '20240301115959Z'}, 'EXPIRED_CERTIFICATE'],
  ['from before its authority', {time: '20230301120000Z'}, 'INVALID_TIMESTAMP'],
  ['from another authority', {by: stranger}, 'INVALID_TIMESTAMP'],
  ['of another signature', {over: 'other'}, 'INVALID_TIMESTAMP'],
])('a timestamp %s fails', (_name, options, code) => {
  expect(outcomeOf(() => verifyBundle(stamped(options), trust, 'bundle'))).toBe(code)
})
