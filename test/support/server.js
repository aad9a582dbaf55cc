import {createServer, request} from 'node:http'
import {createAuthority} from '../../src/signing/authority.ts'
import {onCleanUp, sandbox} from './sandbox.js'

export const ADMIN_TOKEN = 'a-token-only-for-these-tests'

let sharedByReplicas

/** What a server on PostgreSQL needs besides. All of a test file's share it, unless given their own. */
async function storageFor(args, env) {
  if (![...args, env.CHAINLOOP_DATABASE ?? ''].some((word) => /^postgres/.test(word))) return {}
  sharedByReplicas ??= {artifacts: sandbox().path('artifacts'), authority: createAuthority()}
  const hasOwnCa = args.includes('--ca-file') || env.CHAINLOOP_CA_FILE
  return {
    CHAINLOOP_ARTIFACTS: env.CHAINLOOP_ARTIFACTS ?? sharedByReplicas.artifacts,
    CHAINLOOP_CA: env.CHAINLOOP_CA ?? (hasOwnCa ? '' : await sharedByReplicas.authority),
  }
}

/** Starts `chainloop serve` on a free loopback port, in a sandbox of its own unless given one. */
export async function startServer({
  box = sandbox(),
  args = [],
  env = {CHAINLOOP_ADMIN_TOKEN: ADMIN_TOKEN},
} = {}) {
  env = {...env, ...(await storageFor(args, {...box.env, ...env}))}
  const {child, output, done} = box.start(['serve', '--port', '0', ...args], {env})
  const stop = (signal) => {
    child.kill(signal)
    return done
  }
  onCleanUp(() => stop('SIGKILL'))
  const url = await new Promise((resolve, reject) => {
    child.stderr.on('data', function look() {
      const [, found] = /Listening on ([^\s"]+)["\n]/.exec(output.stderr) ?? []
      if (!found) return
      child.stderr.off('data', look)
      resolve(found)
    })
    done.then(() => reject(new Error(`The server stopped:\n${output.stderr}`)))
  })
  const clientEnv = {CHAINLOOP_CONTROL_PLANE_API: url, CHAINLOOP_TOKEN: ADMIN_TOKEN}
  return {url, box, child, output, stop, clientEnv}
}

/** A plain HTTP server on loopback. Gives its URL. */
export async function listen(handler) {
  const server = createServer(handler)
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  onCleanUp(() => server.close().closeAllConnections())
  return `http://127.0.0.1:${server.address().port}`
}

/**
 * Stands between a client and `target`. For each request, `fate` says 'pass', 'lose request',
 * or 'lose reply', which lets the server do the work and then cuts the connection.
 */
export async function startProxy(target, fate = () => 'pass') {
  const requests = []
  const url = await listen(async (incoming, outgoing) => {
    const line = `${incoming.method} ${incoming.url}`
    requests.push(line)
    const chosen = await fate(line)
    if (chosen === 'lose request') return incoming.socket.destroy()
    const {method, headers} = incoming
    const forwarded = request(target + incoming.url, {method, headers}, (reply) => {
      if (chosen === 'pass') return reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers))
      reply.resume().on('end', () => incoming.socket.destroy())
    })
    incoming.pipe(forwarded.on('error', () => incoming.socket.destroy()))
  })
  return {url, requests}
}
