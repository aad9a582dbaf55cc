import 'reflect-metadata'
import {KeyObject} from 'node:crypto'
import {once} from 'node:events'
import http2 from 'node:http2'
import net from 'node:net'
import tls from 'node:tls'
import {onCleanUp} from '../support/sandbox.js'

/** Starts any server on loopback, and gives its `host:port`. */
export async function addressOf(server) {
  const sockets = new Set()
  server.on('connection', (socket) => sockets.add(socket))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onCleanUp(() => {
    server.close()
    for (const socket of sockets) socket.destroy()
  })
  return `127.0.0.1:${server.address().port}`
}

/** TLS in front of a gRPC server that has none. `ca` is the PEM to trust. */
export async function behindTls(target, name = {type: 'ip', value: '127.0.0.1'}) {
  const x509 = await import('@peculiar/x509')
  const algorithm = {name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256'}
  const keys = await crypto.subtle.generateKey(algorithm, true, ['sign', 'verify'])
  const certificate = await x509.X509CertificateGenerator.createSelfSigned({
    name: 'CN=test server',
    notBefore: new Date(Date.now() - 3_600_000),
    signingAlgorithm: algorithm,
    keys,
    extensions: [new x509.SubjectAlternativeNameExtension([name])],
  })
  const ca = certificate.toString('pem')
  const key = KeyObject.from(keys.privateKey).export({type: 'pkcs8', format: 'pem'})
  const server = tls.createServer({key, cert: ca, ALPNProtocols: ['h2']}, (outer) => {
    const inner = net.connect(Number(target.split(':')[1]), '127.0.0.1')
    for (const socket of [inner, outer]) socket.on('error', () => {})
    outer.on('close', () => inner.destroy())
    outer.pipe(inner).pipe(outer)
  })
  return {address: await addressOf(server), ca}
}

/** Passes calls on. For each, `fate` gets `Service/Method` and says 'pass' or 'lose reply'. */
export async function startGrpcProxy(target, fate) {
  const calls = []
  const onward = http2.connect(`http://${target}`).on('error', () => {})
  onCleanUp(() => onward.destroy())
  const server = http2.createServer().on('stream', (incoming, headers) => {
    const name = headers[':path'].split('.').at(-1)
    calls.push(name)
    const isLost = fate(name) === 'lose reply'
    const outgoing = onward.request(headers)
    for (const stream of [incoming, outgoing]) stream.on('error', () => {})
    incoming.pipe(outgoing)
    if (isLost) return outgoing.resume().on('end', () => incoming.session?.destroy())
    let trailers = {}
    outgoing.on('trailers', (given) => (trailers = given))
    outgoing.on('response', (reply) => {
      if ('grpc-status' in reply) return incoming.respond(reply, {endStream: true})
      incoming.respond(reply, {waitForTrailers: true})
      incoming.on('wantTrailers', () => incoming.sendTrailers(trailers))
      outgoing.pipe(incoming)
    })
  })
  return {address: await addressOf(server), calls}
}
