// The two sides of the race. Each has its own server, on its own database of one PostgreSQL.
import {spawn} from 'node:child_process'
import {once} from 'node:events'
import {mkdtempSync, readFileSync} from 'node:fs'
import {join} from 'node:path'
import {text} from 'node:stream/consumers'
import {startCluster} from '../../test/support/postgres-cluster.js'
import {CONFINED, upstreamPath} from '../../test/support/upstream/programs.js'
import {startUpstreamServers} from '../../test/support/upstream/servers.js'
import {chainloop, cli, startServer} from './measure.js'

export const GNU_TIME = '/usr/bin/time'

/**
 * Each side's `newOrganization(storage)` gives a function that runs its CLI there, with an
 * ordinary token of that organization and a home of its own.
 */
export async function startRivals(place) {
  const cluster = await startCluster()
  const upstream = await startUpstreamServers({
    database: await cluster.createDatabase(),
    withCas: true,
  })
  const {dir} = place
  await chainloop('ca create ca.pem', place)
  const server = await startServer(place, [
    ...['--database', await cluster.createDatabase()],
    ...['--artifacts', `oci://${upstream.registry}/ours`],
    ...['--ca-file', join(dir, 'ca.pem')],
  ])
  const ourCli = (env) => runner([process.execPath, cli], dir, env)
  const asInstance = ourCli(server.env)
  let organizations = 0

  const ours = {
    async newOrganization() {
      const name = `org-${++organizations}`
      await asInstance(`org create --name ${name}`)
      const create = `org api-token create --org ${name} --name race --role editor -o token`
      return ourCli({...server.env, CHAINLOOP_TOKEN: (await asInstance(create)).stdout.trim()})
    },
  }
  const theirs = {
    async newOrganization(storage) {
      const {env} = await upstream.createOrganization({storage})
      return runner([upstreamPath('cli')], dir, {...CONFINED, ...env})
    },
  }
  async function stop() {
    await Promise.all([server.stop(), upstream.stop()])
    await cluster.remove()
  }
  return {sides: {ours, theirs}, stop}
}

/** Both programs are measured from outside, in the same way. */
function runner(program, dir, extraEnv) {
  const home = mkdtempSync(join(dir, 'home-'))
  const env = {PATH: process.env.PATH, HOME: home, TMPDIR: home, ...extraEnv}
  const peakFile = join(home, 'peak-kib')
  return async (command) => {
    const started = performance.now()
    const child = spawn(GNU_TIME, ['-f', '%M', '-o', peakFile, ...program, ...command.split(' ')], {
      cwd: dir,
      env,
      stdio: ['ignore', 'pipe', 'pipe'],
    })
    const [stdout, stderr, [code]] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, 'close'),
    ])
    const ms = performance.now() - started
    if (code !== 0) throw new Error(`${program.at(-1)} ${command} exited ${code}:\n${stderr}`)
    return {ms, megabytes: (Number(readFileSync(peakFile, 'utf8')) * 1024) / 1e6, stdout, stderr}
  }
}
