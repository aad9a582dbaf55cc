import 'reflect-metadata'
import {execFileSync, spawn, spawnSync} from 'node:child_process'
import {generateKeyPairSync, randomUUID, sign} from 'node:crypto'
import {once} from 'node:events'
import {createServer} from 'node:http'
import {text} from 'node:stream/consumers'
import {digestOf} from '../../src/support/digest.ts'
import {onCleanUp, sandbox} from './sandbox.js'

export const LOGIN = {username: 'ci', password: 's3cret:pw'}
export const REFRESH_TOKEN = 'refresh-me'
const HTPASSWD = 'ci:$2y$04$T4mjkLtHUCa1QzIZCnu5IOIe5z3SyWvGFVYS1m8yHs1kSHncbGqQK'

export const IMAGE_TYPE = 'application/vnd.oci.image.manifest.v1+json'
export const INDEX_TYPE = 'application/vnd.oci.image.index.v1+json'

/** A suite that needs Debian's `docker-registry` package. */
export function describeWithRegistry(name, suite) {
  if (!spawnSync('docker-registry', ['--version']).error) describe(name, suite)
  else if (process.env.CHAINLOOP_REQUIRE_SERVICES === '1') {
    test(name, () => {
      throw new Error('CHAINLOOP_REQUIRE_SERVICES is set, but docker-registry is not installed.')
    })
  } else test.skip(`${name} (docker-registry is not installed)`, () => {})
}

/** Starts a server on loopback and gives its `host:port`. */
export async function serve(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1')
  await once(server, 'listening')
  onCleanUp(() => server.close().closeAllConnections())
  return `127.0.0.1:${server.address().port}`
}

/** Three registries over the same storage: open, behind htpasswd and behind a token service. */
export async function startRegistries() {
  const box = sandbox()
  const {privateKey, certificate} = await signingIdentity()
  const pem = `-----BEGIN CERTIFICATE-----\n${certificate}\n-----END CERTIFICATE-----\n`
  box.write({htpasswd: `${HTPASSWD}\n`, 'issuer.pem': pem})
  const realm = `http://${await serve(tokenService(privateKey, certificate))}/token`

  const start = (name, auth) => {
    const storage = {filesystem: {rootdirectory: box.path('storage')}, delete: {enabled: true}}
    box.write({[name]: {version: '0.1', storage, http: {addr: '127.0.0.1:0'}, auth}})
    const child = spawn('docker-registry', ['serve', box.path(name)], {env: box.env})
    onCleanUp(() => child.kill())
    child.stdout.resume()
    return new Promise((resolve, reject) => {
      let log = ''
      child.on('exit', () => reject(new Error(`The registry ended:\n${log}`)))
      child.stderr.on('data', (chunk) => {
        const host = /listening on ([\d.]+:\d+)"/.exec((log += chunk))?.[1]
        if (host) resolve(host)
      })
    })
  }
  const rootcertbundle = box.path('issuer.pem')
  const [open, basic, token] = await Promise.all([
    start('open'),
    start('basic', {htpasswd: {realm: 'test', path: box.path('htpasswd')}}),
    start('token', {token: {realm, service: 'registry', issuer: 'test', rootcertbundle}}),
  ])
  const collectGarbage = () =>
    execFileSync('docker-registry', ['garbage-collect', '--delete-untagged', box.path('open')], {
      env: box.env,
    })
  const pathOfBlob = (digest) =>
    box.path('storage/docker/registry/v2/blobs/sha256', digest.slice(7, 9), digest.slice(7), 'data')
  return {open, basic, token, collectGarbage, pathOfBlob}
}

async function signingIdentity() {
  const {X509CertificateGenerator} = await import('@peculiar/x509')
  const {privateKey, publicKey} = generateKeyPairSync('ec', {namedCurve: 'P-256'})
  const algorithm = {name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256'}
  const webKey = (key, use) =>
    crypto.subtle.importKey('jwk', key.export({format: 'jwk'}), algorithm, true, [use])
  const keys = {
    privateKey: await webKey(privateKey, 'sign'),
    publicKey: await webKey(publicKey, 'verify'),
  }
  const certificate = await X509CertificateGenerator.createSelfSigned(
    {name: 'CN=test', signingAlgorithm: algorithm, keys},
    crypto,
  )
  return {privateKey, certificate: certificate.toString('base64')}
}

/** Lets anyone pull `public/…`, and those who log in do anything. */
function tokenService(key, certificate) {
  const basic = `Basic ${btoa(`${LOGIN.username}:${LOGIN.password}`)}`
  const encode = (value) => Buffer.from(JSON.stringify(value)).toString('base64url')
  return async (request, response) => {
    const isPost = request.method === 'POST'
    const query = new URLSearchParams(isPost ? await text(request) : request.url.split('?')[1])
    const offered = request.headers.authorization ?? query.get('refresh_token')
    if (offered && offered !== (isPost ? REFRESH_TOKEN : basic))
      return response.writeHead(401).end()
    const [type, name, action] = query.get('scope').split(':')
    const actions = offered ? action.split(',') : name.startsWith('public/') ? ['pull'] : []
    const now = Math.floor(Date.now() / 1000)
    const claims = {iss: 'test', aud: query.get('service'), exp: now + 300, jti: randomUUID()}
    const body = [
      encode({typ: 'JWT', alg: 'ES256', x5c: [certificate]}),
      encode({...claims, access: [{type, name, actions}]}),
    ].join('.')
    const signature = sign('sha256', Buffer.from(body), {key, dsaEncoding: 'ieee-p1363'})
    const token = `${body}.${signature.toString('base64url')}`
    response.end(JSON.stringify(isPost ? {access_token: token} : {token}))
  }
}

async function send(url, options) {
  const response = await fetch(url, options)
  const answer = await response.text()
  if (!response.ok) throw new Error(`${url} answered ${response.status}: ${answer}`)
  return response
}

/** Pushes a manifest and gives its descriptor. */
export async function pushManifest(host, repository, tag, manifest) {
  const {mediaType} = manifest
  const body = JSON.stringify({schemaVersion: 2, ...manifest})
  const digest = digestOf(body)
  const url = `http://${host}/v2/${repository}/manifests/${tag ?? digest}`
  await send(url, {method: 'PUT', headers: {'content-type': mediaType}, body})
  return {mediaType, digest, size: body.length}
}

/** Pushes a distinct image, with no layers. */
export async function pushImage(host, repository, tag, configType) {
  const body = JSON.stringify({id: randomUUID()})
  const digest = digestOf(body)
  const upload = await send(`http://${host}/v2/${repository}/blobs/uploads/`, {method: 'POST'})
  await send(`${upload.headers.get('location')}&digest=${digest}`, {method: 'PUT', body})
  const mediaType = configType ?? 'application/vnd.oci.image.config.v1+json'
  const config = {mediaType, digest, size: body.length}
  return pushManifest(host, repository, tag, {mediaType: IMAGE_TYPE, config, layers: []})
}
