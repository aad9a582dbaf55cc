import 'reflect-metadata'
import {KeyObject} from 'node:crypto'
import {readFileSync, statSync} from 'node:fs'
import {localCaller} from '../../src/control-plane/embedded.ts'
import {createService} from '../../src/control-plane/service/service.ts'
import {openStore} from '../../src/server/open-store.ts'
import {createAuthority} from '../../src/signing/authority.ts'
import {readCertificates} from '../../src/signing/certificates.ts'
import {verifyBundle} from '../../src/signing/verify.ts'
import {ensureOrganization} from '../../src/store/organizations.ts'
import {digestOf} from '../../src/support/digest.ts'
import {silentReporter} from '../../src/support/reporter.ts'
import {onCleanUp, sandbox} from '../support/sandbox.js'
import {failureOf, signedRun} from './support.js'

const DAY = 24 * 60 * 60 * 1000
const P256 = {name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256'}
const RSA = {
  name: 'RSASSA-PKCS1-v1_5',
  hash: 'SHA-256',
  modulusLength: 2048,
  publicExponent: new Uint8Array([1, 0, 1]),
}

/** A key and its certificate, as a company's own PKI might issue them. */
async function issue(name, {algorithm = P256, by, isCa = true, from = -1, until = 365} = {}) {
  const x509 = await import('@peculiar/x509')
  const keys = await crypto.subtle.generateKey(algorithm, true, ['sign', 'verify'])
  const certificate = await x509.X509CertificateGenerator.create({
    subject: `O=Example, CN=${name}`,
    issuer: `O=Example, CN=${by?.name ?? name}`,
    notBefore: new Date(Date.now() + from * DAY),
    notAfter: new Date(Date.now() + until * DAY),
    publicKey: keys.publicKey,
    signingKey: (by?.keys ?? keys).privateKey,
    signingAlgorithm: by?.algorithm ?? algorithm,
    extensions: [
      new x509.BasicConstraintsExtension(isCa, undefined, true),
      // Not the hash of the key, which is only the usual choice.
      new x509.SubjectKeyIdentifierExtension(Buffer.from(name).toString('hex')),
    ],
  })
  const key = KeyObject.from(keys.privateKey).export({type: 'pkcs8', format: 'pem'})
  const pem = `${certificate.toString('pem')}\n`
  return {name, algorithm, keys, key, certificate: pem, both: key + pem}
}

/** The service as `serve` would open it. */
async function serving(
  {database = sandbox().path('store.db'), ca, ...options},
  organization = 'default',
) {
  const store = await openStore({
    database,
    env: {CHAINLOOP_CA: ca},
    reporter: silentReporter,
    ...options,
  })
  onCleanUp(() => store.close())
  return createService(store, localCaller(await ensureOrganization(store.db, organization)))
}

/** What `attestation verify` does when it is given nothing to trust. */
async function verdictOn(plane, {bundle}) {
  const bytes = Buffer.from(bundle, 'base64')
  const {chain} = await plane.getTrustRoot({bundleDigest: digestOf(bytes)})
  const verifying = async () => verifyBundle(bytes, {chainPem: chain}, 'the bundle')
  return (await failureOf(verifying())).code
}

const namesIn = ({chain}) => readCertificates(chain).map(({subject}) => subject.split('CN=')[1])

test.each([
  ['P-384', {name: 'ECDSA', namedCurve: 'P-384', hash: 'SHA-384'}],
  ['RSA', RSA],
  ['Ed25519', {name: 'Ed25519'}],
])('a CA with a %s key certifies what then verifies', async (name, algorithm) => {
  const plane = await serving({ca: (await issue(name, {algorithm})).both})
  const request = await signedRun(plane)
  await plane.storeAttestation(request)
  expect(await verdictOn(plane, request)).toBe('accepted')
})

test('the PEM may be in base64, have its line breaks spelt out, or be a UTF-16 file', async () => {
  const {both} = await issue('ours')
  const box = sandbox()
  box.write({'ca.pem': Buffer.from(`\ufeff${both.replaceAll('\n', '\r\n')}`, 'utf16le')})
  for (const options of [
    {ca: btoa(both)},
    {ca: both.replaceAll('\n', '\\n')},
    {caFile: box.path('ca.pem')},
  ]) {
    expect(namesIn(await (await serving(options)).getTrustRoot({}))).toEqual(['ours'])
  }
})

test('an intermediate is published with its chain, but its root vouches for nothing', async () => {
  const root = await issue('root', {algorithm: RSA})
  const ours = await issue('ours', {by: root})
  const database = sandbox().path('store.db')
  const plane = await serving({database, ca: root.certificate + ours.certificate + ours.key})
  const request = await signedRun(plane)
  await plane.storeAttestation(request)
  expect(await verdictOn(plane, request)).toBe('accepted')
  expect(namesIn(await plane.getTrustRoot({}))).toEqual(['ours', 'root'])

  const byRoot = await signedRun(await serving({database, ca: root.both}))
  expect((await failureOf(plane.storeAttestation(byRoot))).code).toBe('UNTRUSTED_CERTIFICATE')
  expect(await verdictOn(plane, byRoot)).toBe('UNTRUSTED_CERTIFICATE')
})

test('a replaced CA vouches for what was stored, and for nothing else', async () => {
  const [old, current] = [await issue('old'), await issue('current')]
  const database = sandbox().path('store.db')
  const before = await serving({database, ca: old.both})
  const [stored, duringChange, late] = [
    await signedRun(before),
    await signedRun(before),
    await signedRun(before),
  ]
  await before.storeAttestation(stored)

  const during = await serving({database, ca: current.both + old.both})
  await during.storeAttestation(duringChange)
  const after = await serving({database, ca: current.both})
  await after.storeAttestation(await signedRun(during))

  expect((await failureOf(after.storeAttestation(late))).code).toBe('UNTRUSTED_CERTIFICATE')
  const verdicts = [stored, duringChange, late].map((request) => verdictOn(after, request))
  expect(await Promise.all(verdicts)).toEqual(['accepted', 'accepted', 'UNTRUSTED_CERTIFICATE'])
  expect(namesIn(await after.getTrustRoot({}))).toEqual(['current', 'old'])
  const theirs = await serving({database, ca: current.both}, 'theirs')
  expect(namesIn(await theirs.getTrustRoot({}))).toEqual(['current'])
})

describe('the server does not start with', () => {
  let good
  beforeAll(async () => (good = await issue('good')))
  const encrypted = () =>
    KeyObject.from(good.keys.privateKey).export({
      type: 'pkcs8',
      format: 'pem',
      cipher: 'aes-256-cbc',
      passphrase: 'x',
    })
  const expired = () => issue('expired', {from: -2, until: -1})

  test.each([
    ['text that is not PEM', () => 'a password, perhaps', 'no private key'],
    ['a certificate alone', () => good.certificate, 'no private key'],
    ['a key alone', () => good.key, 'no certificate for its key'],
    [
      "another key's certificate",
      async () => good.key + (await issue('other')).certificate,
      'no certificate for its key',
    ],
    [
      'a stray certificate',
      async () => good.both + (await issue('stray')).certificate,
      'CN=stray" is neither',
    ],
    ['a PEM that is cut short', () => good.both.slice(0, -40), 'cut short'],
    ['a damaged key', () => good.both.replace(/\n..../, '\nAAAA'), 'key is damaged'],
    ['an encrypted key', () => encrypted() + good.certificate, 'key is encrypted'],
    [
      'a weak key',
      async () => (await issue('weak', {algorithm: {...RSA, modulusLength: 1024}})).both,
      'at least 2048',
    ],
    [
      'what is not a CA',
      async () => (await issue('leaf', {isCa: false})).both,
      "not a CA's certificate",
    ],
    ['an expired CA', async () => (await expired()).both, 'expired at'],
    ['a CA of the future', async () => (await issue('soon', {from: 1})).both, 'not valid until'],
    [
      'an expired root',
      async () => {
        const root = await expired()
        return (await issue('ours', {by: root})).both + root.certificate
      },
      'CN=expired" expired',
    ],
  ])('%s', async (_name, make, message) => {
    const ca = await make()
    const failure = await failureOf(serving({ca}))
    expect(failure.message).toContain(message)
    expect(failure.message).not.toContain(ca.slice(30, 50) || ca)
  })

  test('two sources, a missing file, or the PEM in place of a path', async () => {
    const caFile = sandbox().path('ca.pem')
    await expect(serving({caFile, ca: good.both})).rejects.toThrow('Both a CA file and')
    await expect(serving({caFile})).rejects.toThrow('no such file')
    await expect(serving({caFile: good.both})).rejects.toThrow(/^--ca-file takes a path[^\n]*$/)
  })

  test('PostgreSQL alone, and says all that it lacks', async () => {
    const {problems} = await failureOf(serving({database: 'postgres:///unused?host=/nonexistent'}))
    expect(problems.map(({next}) => next)).toEqual([
      expect.stringContaining('oci://'),
      expect.stringContaining('chainloop ca create'),
    ])
  })
})

test('a CA that is about to expire gets a warning', async () => {
  const warnings = []
  const reporter = {...silentReporter, warn: (message) => warnings.push(message)}
  await serving({ca: await createAuthority(), reporter})
  await serving({ca: (await issue('ours', {until: 3})).both, reporter})
  expect(warnings).toEqual([expect.stringContaining('expires at')])
})

test('`ca create` makes a private file that a server takes, and never replaces one', async () => {
  const box = sandbox()
  await box.ok('ca create ca.pem')
  const caFile = box.path('ca.pem')
  const made = readFileSync(caFile, 'utf8')
  expect(statSync(caFile).mode & 0o777).toBe(0o600)
  expect(made).toContain((await (await serving({caFile})).getTrustRoot({})).chain)
  expect((await box.run('ca create ca.pem')).stderr).toContain('exists already')
  expect(readFileSync(caFile, 'utf8')).toBe(made)
})
