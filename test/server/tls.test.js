import {createPrivateKey} from 'node:crypto'
import {resolveTarget} from '../../src/config/target.ts'
import {readTlsPair} from '../../src/server/tls.ts'
import {silentReporter} from '../../src/support/reporter.ts'
import {authority, issue, names} from '../rego/families/issue.js'
import {INIT} from '../support/runs.js'
import {sandbox} from '../support/sandbox.js'
import {startServer} from '../support/server.js'
import {logged, sendRaw} from './support.js'

const root = await issue('CN=Root', [authority()])
const middle = await issue('CN=Middle', [authority()], {issuer: root})
const stranger = await issue('CN=Stranger', [authority()])
const leafOf = (issuer, options) =>
  issue('CN=Server', [names('ip', '127.0.0.1')], {issuer, ...options})
const leaf = await leafOf(middle)

async function startWith(certificate, key, args = []) {
  const box = sandbox()
  box.write({'tls.crt': certificate, 'tls.key': key})
  return startServer({box, args: ['--tls-cert', 'tls.crt', '--tls-key', 'tls.key', ...args]})
}

function clientOf(server) {
  const box = sandbox(server.clientEnv)
  box.write({'root.pem': root.pem, 'stranger.pem': stranger.pem, 'app.bin': 'built'})
  return box
}

describe('a server with a certificate', () => {
  let server
  beforeAll(async () => {
    server = await startWith(leaf.pem + middle.pem, leaf.keyPem, ['--client-timeout', '3s'])
  })

  test('takes a whole attestation from a client that knows its CA', async () => {
    expect(server.url).toMatch(/^https:/)
    const box = clientOf(server)
    for (const command of [INIT, 'att add --kind ARTIFACT --value app.bin', 'att push']) {
      await box.ok(`${command} --control-plane-ca root.pem`)
    }
    const env = {CHAINLOOP_CONTROL_PLANE_API_CA: Buffer.from(root.pem).toString('base64')}
    expect(await box.json('wf run ls', {env})).toMatchObject([{state: 'success'}])
  })

  test.each(['', '--control-plane-ca stranger.pem', '--insecure'])(
    'is not trusted with "%s"',
    async (flags) => {
      const {code, stderr} = await clientOf(server).run(`get contracts ${flags}`.trim())
      expect([code, stderr]).toEqual([1, expect.stringContaining('not from a trusted CA')])
    },
  )

  test('hangs up on a client that never begins its handshake', async () => {
    expect(await sendRaw(server, '')).toBe('')
  })
})

test('SIGHUP brings in a new certificate, and a bad pair leaves the old one', async () => {
  const misnamed = await issue('CN=Other', [names('dns', 'other.example.test')], {issuer: root})
  const server = await startWith(misnamed.pem, misnamed.keyPem)
  const ask = () => clientOf(server).run('get contracts --control-plane-ca root.pem')
  expect((await ask()).stderr).toContain('its certificate is for another host name')

  server.box.write({'tls.crt': leaf.pem + middle.pem, 'tls.key': leaf.keyPem})
  server.child.kill('SIGHUP')
  await logged(server, /Reloaded the certificate/)
  expect((await ask()).code).toBe(0)

  server.box.write({'tls.key': stranger.keyPem})
  server.child.kill('SIGHUP')
  await logged(server, /The certificate in use stays.*does not belong/)
  expect((await ask()).code).toBe(0)
})

describe('reading a pair', () => {
  const box = sandbox()
  function read(certificate, key, reporter = silentReporter) {
    box.write({crt: certificate, key})
    return readTlsPair({certificate: box.path('crt'), key: box.path('key')}, reporter)
  }
  const encrypted = createPrivateKey(leaf.keyPem).export({
    type: 'pkcs8',
    format: 'pem',
    cipher: 'aes-256-cbc',
    passphrase: 'for a test',
  })

  test.each([
    ['swapped files', leaf.keyPem, leaf.pem, 'holds no PEM certificate'],
    ['an empty key', leaf.pem, '', 'holds no PEM private key'],
    ["another's key", leaf.pem, root.keyPem, 'does not belong'],
    ['a chain in the wrong order', middle.pem + leaf.pem, leaf.keyPem, 'does not belong'],
    ['an encrypted key', leaf.pem, encrypted, 'is encrypted'],
  ])('refuses %s', (_what, certificate, key, message) => {
    expect(() => read(certificate, key)).toThrow(message)
  })

  test('takes both from one file, as Windows saves it', () => {
    const text = (leaf.keyPem + leaf.pem).replaceAll('\n', '\r\n')
    const saved = Buffer.from(`\ufeff${text}`, 'utf16le')
    expect(read(saved, saved).cert).toContain('BEGIN CERTIFICATE')
  })

  test('warns of an expired certificate', async () => {
    const old = await leafOf(root, {notAfter: '2021-01-01'})
    const warnings = []
    read(old.pem, old.keyPem, {warn: (message) => warnings.push(message)})
    expect(warnings).toEqual([expect.stringContaining('expired on Jan  1 00:00:00 2021')])
  })

  test('never falls back to plain HTTP, and never prints a key', async () => {
    box.write({crt: leaf.pem})
    const serve = (env) => box.run('serve --port 0 --tls-cert crt', {env})
    expect(await serve({})).toMatchObject({code: 1, stderr: expect.stringContaining('needs both')})
    expect((await serve({CHAINLOOP_TLS_KEY: leaf.keyPem})).stderr).toBe(
      'ERR --tls-key takes the path of a file, not its content.\n',
    )
  })
})

describe('a token over plain HTTP', () => {
  // This only reads settings; nothing connects.
  const target = (controlPlane, insecure) => resolveTarget({controlPlane, token: 't', insecure}, {})

  test.each(['chainloop.example.test', '192.0.2.1', '127.0.0.1.example.test', '[2001:db8::1]'])(
    'needs --insecure for %s',
    (host) => {
      expect(() => target(`http://${host}:8000`)).toThrow('would travel unencrypted')
      expect(target(`http://${host}:8000`, true).type).toBe('http')
      expect(target(`https://${host}:8000`).type).toBe('http')
    },
  )

  test.each(['localhost', '127.0.0.1', '[::1]'])('is allowed for %s', (host) => {
    expect(target(`http://${host}:8000`).type).toBe('http')
  })
})
