import {createPublicKey, generateKeyPairSync, sign} from 'node:crypto'
import {readFileSync} from 'node:fs'
import {bundleFromJSON} from '@sigstore/bundle'
import {X509Certificate} from '@sigstore/core'
import {toSignedEntity, Verifier} from '@sigstore/verify'
import {readBundle, signedBytesOf, signStatement} from '../../src/signing/bundle.ts'
import {CODE_SIGNING} from '../../src/signing/certificates.ts'
import {generateSigningKey} from '../../src/signing/keys.ts'
import {fingerprintOf} from '../../src/signing/signatures.ts'
import {verifyBundle} from '../../src/signing/verify.ts'
import {corpusPath, describeCorpus} from '../support/corpus.js'
import {
  edited,
  ISSUED_AT,
  keylessBundle,
  makeCertificate,
  outcomeOf,
  STATEMENT,
  x509,
} from './support.js'

const keyless = await keylessBundle()
const key = generateSigningKey()
const publicKey = createPublicKey(key)
const keySigned = signStatement(STATEMENT, {key})

const verify = (bytes, trust) => verifyBundle(bytes, trust, 'bundle.json')
const outcome = (bytes, trust) => outcomeOf(() => verify(bytes, trust))

function withHint(bytes, key) {
  const verificationMaterial = {publicKey: {hint: fingerprintOf(key)}}
  return edited(bytes, (bundle) => Object.assign(bundle, {verificationMaterial}))
}

describe('a keyless bundle', () => {
  const {bytes, chainPem} = keyless

  test('names its organization and run, long after its certificate expired', () => {
    const {payload, signer, warnings, timestamp} = verify(bytes, {chainPem})
    expect([payload, warnings, timestamp]).toEqual([STATEMENT, [], undefined])
    expect(signer).toMatchObject({kind: 'certificate', organization: 'acme', runId: 'run-1'})
    expect(signer.notBefore.toJSON()).toBe('2024-03-01T12:00:00.000Z')
    expect(signer.notAfter.toJSON()).toBe('2024-03-01T12:10:00.000Z')
  })

  test("has Chainloop's shape, and the chain has no private key", () => {
    expect(JSON.parse(bytes)).toEqual({
      mediaType: 'application/vnd.dev.sigstore.bundle+json;version=0.3',
      verificationMaterial: {certificate: {rawBytes: expect.any(String)}},
      dsseEnvelope: {
        payload: STATEMENT.toString('base64'),
        payloadType: 'application/vnd.in-toto+json',
        signatures: [{sig: expect.any(String)}],
      },
    })
    expect(bytes.toString()).not.toMatch(/\s/)
    expect(chainPem.match(/BEGIN [A-Z ]+/g)).toEqual(['BEGIN CERTIFICATE'])
  })

  test.each(['a, CN=b', '#0c0161', 'üñí\n"\\+'])('keeps the name %j as text', async (name) => {
    const odd = await keylessBundle({organization: name, runId: name})
    const {signer} = verify(odd.bytes, {chainPem: odd.chainPem})
    expect(signer).toMatchObject({organization: name, runId: name})
  })

  test('needs its own authority', async () => {
    const other = await keylessBundle()
    expect(outcome(bytes, {})).toBe('CHAIN_REQUIRED')
    expect(outcome(bytes, {publicKey: createPublicKey(keyless.key)})).toBe('CHAIN_REQUIRED')
    expect(outcome(bytes, {chainPem: other.chainPem})).toBe('UNTRUSTED_CERTIFICATE')
    expect(outcome(bytes, {chainPem: keyless.certificatePem})).toBe('UNTRUSTED_CERTIFICATE')
    expect(outcome(bytes, {chainPem: ''})).toBe('INVALID_CERTIFICATE')
    expect(outcome(bytes, {chainPem: other.chainPem + chainPem})).toBe('accepted')
  })

  test('does not satisfy someone who asks for a key', () => {
    expect(outcome(bytes, {chainPem, publicKey})).toBe('WRONG_KEY')
  })

  test("fails with someone else's certificate", () => {
    const borrowed = signStatement(STATEMENT, {key, certificatePem: keyless.certificatePem})
    expect(outcome(borrowed, {chainPem})).toBe('INVALID_SIGNATURE')
  })
})

describe('certificates of other authorities', () => {
  const authority = new x509.BasicConstraintsExtension(true, undefined, true)
  const codeSigning = new x509.ExtendedKeyUsageExtension([CODE_SIGNING])
  const encipherOnly = new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyEncipherment)
  const restriction = new x509.Extension('1.2.3.4', true, new Uint8Array([5, 0]))

  test.each([
    ['a code-signing leaf', {}, {}, 'accepted'],
    ['an authority that has expired since', {to: '2024-06-01'}, {}, 'accepted'],
    [
      'an authority that had expired',
      {to: '2024-06-01'},
      {from: '2024-07-01'},
      'EXPIRED_CERTIFICATE',
    ],
    ['an issuer that is no authority', {extensions: []}, {}, 'UNTRUSTED_CERTIFICATE'],
    ['no purpose', {}, {extensions: []}, 'INVALID_CERTIFICATE'],
    ['an encryption key', {}, {extensions: [codeSigning, encipherOnly]}, 'INVALID_CERTIFICATE'],
    ['an unknown restriction', {}, {extensions: [codeSigning, restriction]}, 'INVALID_CERTIFICATE'],
  ])('%s', async (_name, ofIssuer, ofLeaf, expected) => {
    const issuer = await makeCertificate({subject: 'CN=ca', extensions: [authority], ...ofIssuer})
    const leaf = await makeCertificate({
      subject: 'CN=leaf',
      issuer,
      extensions: [codeSigning],
      ...ofLeaf,
    })
    const bytes = signStatement(STATEMENT, {key: leaf.key, certificatePem: leaf.pem})
    expect(outcome(bytes, {chainPem: issuer.pem})).toBe(expected)
  })
})

describe('a key-signed bundle', () => {
  test('needs that key', () => {
    expect(verify(keySigned, {publicKey}).signer.kind).toBe('key')
    expect(outcome(keySigned, {})).toBe('KEY_REQUIRED')
    expect(outcome(keySigned, {chainPem: keyless.chainPem})).toBe('KEY_REQUIRED')
    expect(outcome(keySigned, {publicKey: createPublicKey(keyless.key)})).toBe('INVALID_SIGNATURE')
  })

  test('is written without the hint that Chainloop refuses, and read with one', () => {
    expect(JSON.parse(keySigned).verificationMaterial).toEqual({})
    const hinted = withHint(keySigned, publicKey)
    expect(outcome(hinted, {publicKey})).toBe('accepted')
    expect(outcome(hinted, {publicKey: createPublicKey(keyless.key)})).toBe('WRONG_KEY')
  })

  test("is read in Chainloop's forms: a bare envelope, a signature encoded twice", () => {
    const envelope = Buffer.from(JSON.stringify(JSON.parse(keySigned).dsseEnvelope))
    const twice = edited(envelope, ({signatures: [entry]}) => (entry.sig = btoa(entry.sig)))
    for (const bytes of [envelope, twice]) {
      expect(verify(bytes, {publicKey}).payload).toEqual(STATEMENT)
      expect(outcome(bytes, {publicKey: createPublicKey(keyless.key)})).toBe('INVALID_SIGNATURE')
    }
  })

  test("may use its curve's own hash", () => {
    const pair = generateKeyPairSync('ec', {namedCurve: 'P-384'})
    const sig = sign('sha384', signedBytesOf(STATEMENT), pair.privateKey).toString('base64')
    const bytes = edited(signStatement(STATEMENT, {key: pair.privateKey}), ({dsseEnvelope}) => {
      dsseEnvelope.signatures = [{sig}]
    })
    expect(outcome(bytes, {publicKey: pair.publicKey})).toBe('accepted')
  })

  test('says that log entries were not checked', () => {
    const logged = edited(keySigned, (bundle) => (bundle.verificationMaterial.tlogEntries = [{}]))
    expect(verify(logged, {publicKey}).warnings).toEqual([
      "The bundle's transparency log entries were not checked.",
    ])
  })
})

describe.each([
  ['keyless', keyless.bytes, {chainPem: keyless.chainPem}],
  ['key-signed', keySigned, {publicKey}],
])('changing a %s bundle', (_name, bytes, trust) => {
  const text = bytes.toString()
  const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'

  /** The likeliest to slip through: each bit of a base64 digit, and what lax readers forgive. */
  function substitutesFor(character) {
    const digit = BASE64.indexOf(character)
    const neighbours = digit < 0 ? [] : [1, 2, 4, 8, 16, 32].map((bit) => BASE64[digit ^ bit])
    const flipped = [1, 32, 128].map((bit) => String.fromCharCode(character.charCodeAt(0) ^ bit))
    const substitutes = new Set([...neighbours, ...flipped, '', ' ', '=', '-', '_'])
    substitutes.delete(character)
    return [...substitutes]
  }

  test('fails at every position', () => {
    const accepted = [...text].flatMap((character, index) =>
      substitutesFor(character)
        .map((substitute) => text.slice(0, index) + substitute + text.slice(index + 1))
        .filter((changed) => outcome(Buffer.from(changed, 'latin1'), trust) === 'accepted'),
    )
    expect(accepted).toEqual([])
  })

  test.each([
    ['a repeated key', text.replace('"payload":', '"payload":"e30=","payload":')],
    ['an added key', text.replace('{', '{"note":"approved",')],
    ['a second signature', text.replace(/\[(.*)\]/, '[$1,$1]')],
    ['deep nesting', '['.repeat(100_000) + ']'.repeat(100_000)],
    ['nothing', ''],
  ])('to have %s makes it invalid', (_change, changed) => {
    expect(outcome(Buffer.from(changed), trust)).toBe('INVALID_BUNDLE')
  })

  test('only in how it is saved does no harm', () => {
    const pretty = `\ufeff${JSON.stringify(JSON.parse(text), null, 2)}\n`.replaceAll('\n', '\r\n')
    for (const saved of [Buffer.from(pretty), Buffer.from(pretty, 'utf16le')]) {
      expect(verify(saved, trust).payload).toEqual(STATEMENT)
    }
  })
})

describe('@sigstore/verify, as an independent reader', () => {
  const always = {start: new Date(0), end: new Date('2999-01-01')}

  function sigstoreVerify(bytes, trust) {
    const material = {certificateAuthorities: [], timestampAuthorities: [], tlogs: [], ctlogs: []}
    const thresholds = {ctlogThreshold: 0, tlogThreshold: 0, timestampThreshold: 0}
    const verifier = new Verifier({...material, ...trust}, thresholds)
    // It checks a chain only at the times that witnesses give, and our bundles have no witness.
    verifier.verifyTimestamps = () => [ISSUED_AT]
    return verifier.verify(toSignedEntity(bundleFromJSON(JSON.parse(bytes))))
  }

  const trusting = ({chainPem}) => ({
    certificateAuthorities: [{certChain: [X509Certificate.parse(chainPem)], validFor: always}],
  })

  test('accepts a keyless bundle under its own authority only', async () => {
    const {identity} = sigstoreVerify(keyless.bytes, trusting(keyless))
    expect(identity.subjectAlternativeName).toBe('urn:chainloop:run:run-1')
    const other = trusting(await keylessBundle())
    expect(() => sigstoreVerify(keyless.bytes, other)).toThrow('certificate chain')
  })

  test.each([
    ['ec', {namedCurve: 'P-256'}],
    ['ec', {namedCurve: 'P-521'}],
    ['rsa', {modulusLength: 2048}],
    ['ed25519', {}],
  ])('agrees with us on %s %j keys', (type, options) => {
    const pair = generateKeyPairSync(type, options)
    // Sigstore's reader needs a hint, which is outside the signature.
    const bytes = withHint(signStatement(STATEMENT, {key: pair.privateKey}), pair.publicKey)
    const trust = {publicKey: () => ({publicKey: pair.publicKey, validFor: () => true})}
    expect(sigstoreVerify(bytes, trust).key).toBe(pair.publicKey)
    expect(outcome(bytes, {publicKey: pair.publicKey})).toBe('accepted')

    const changed = edited(bytes, ({dsseEnvelope}) => (dsseEnvelope.payload = 'e30='))
    expect(() => sigstoreVerify(changed, trust)).toThrow('signature verification failed')
    expect(outcome(changed, {publicKey: pair.publicKey})).toBe('INVALID_SIGNATURE')
  })
})

describeCorpus("Chainloop's bundles", () => {
  const read = (name) => readFileSync(corpusPath('chainloop/bundles', name))

  test.each([
    ['bundle_valid.json', 'accepted', 'accepted'],
    ['bundle_wrongversion.json', 'accepted', 'WRONG_KEY'],
    ['bundle_invalid.json', 'INVALID_SIGNATURE', 'INVALID_SIGNATURE'],
    ['bundle_valid_nomaterial.json', 'KEY_REQUIRED', 'accepted'],
    ['bundle_with_bad_timestamp.json', 'INVALID_TIMESTAMP', 'INVALID_TIMESTAMP'],
    ['bundle_with_publickey.json', 'KEY_REQUIRED', 'WRONG_KEY'],
    ['dsse_envelope.json', 'INVALID_BUNDLE', 'INVALID_BUNDLE'],
  ])('%s is %s under the root, and %s with the valid key too', (name, byChain, byKey) => {
    const chainPem = read('ca.pub').toString()
    const signer = readBundle(read('bundle_valid.json'), 'valid').certificate.publicKey
    expect(outcome(read(name), {chainPem})).toBe(byChain)
    expect(outcome(read(name), {chainPem, publicKey: signer})).toBe(byKey)
  })
})
