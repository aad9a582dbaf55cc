import {spawn} from 'node:child_process'
import {once} from 'node:events'
import {join} from 'node:path'
import {chainloop, cli, workspace} from './measure.js'
import {product} from './product.js'

const TOKEN = 'a-token-for-this-benchmark'

export function clientOf(port) {
  return product.connectOverHttp({url: `http://127.0.0.1:${port}`, token: TOKEN, timeoutMs: 60_000})
}

/** A workspace whose environment names the artifacts and the CA that replicas share. */
export async function replicaWorkspace() {
  const {dir, env} = workspace()
  await chainloop('ca create ca.pem', {dir, env})
  const shared = {
    CHAINLOOP_ARTIFACTS: join(dir, 'artifacts'),
    CHAINLOOP_CA_FILE: join(dir, 'ca.pem'),
  }
  return {dir, env: {...env, ...shared}}
}

/** A `chainloop serve` on `database`. */
export async function startReplica({env}, database) {
  const child = spawn(process.execPath, [cli, 'serve', '--port', '0'], {
    env: {
      ...env,
      CHAINLOOP_DATABASE: database,
      CHAINLOOP_ADMIN_TOKEN: TOKEN,
      CHAINLOOP_RATE_LIMIT: 'off',
      // Runs that were copied in the database have no files.
      CHAINLOOP_ALLOW_MISSING_ARTIFACTS: 'true',
    },
    stdio: ['ignore', 'ignore', 'pipe'],
  })
  const killNow = () => child.kill('SIGKILL')
  process.once('exit', killNow)
  const closed = once(child, 'close').finally(() => process.off('exit', killNow))
  const replica = {
    log: '',
    isRunning: () => child.exitCode === null && child.signalCode === null,
    async kill() {
      killNow()
      await closed
    },
  }
  child.stderr.setEncoding('utf8').on('data', (text) => (replica.log += text))
  replica.port = await new Promise((resolve, reject) => {
    child.stderr.on('data', function lookForPort() {
      const [, port] = /Listening on http:\/\/127\.0\.0\.1:(\d+)\D/.exec(replica.log) ?? []
      if (!port) return
      child.stderr.off('data', lookForPort)
      resolve(Number(port))
    })
    closed.then(() => reject(new Error(`The server stopped:\n${replica.log}`)))
  })
  return replica
}
