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
 * ordinary token of that organization and a home of its own. Files go to a `registry`, or to
 * the `simplest` storage: for us a directory, and for upstream the attestation itself.
 */
export async function startRivals(place) {
  const cluster = await startCluster()
  const upstream = await startUpstreamServers({
    database: await cluster.createDatabase(),
    withCas: true,
  })
  const {dir} = place
  await chainloop('ca create ca.pem', place)
  const serve = async (artifacts) =>
    startServer(place, [
      ...['--database', await cluster.createDatabase()],
      ...['--artifacts', artifacts, '--ca-file', join(dir, 'ca.pem')],
    ])
  const servers = {
    simplest: await serve(join(dir, 'artifacts')),
    registry: await serve(`oci://${upstream.registry}/ours`),
  }
  const ourCli = (env) => runner([process.execPath, cli], dir, env)
  let organizations = 0

  const ours = {
    async newOrganization(storage) {
      const {env} = servers[storage]
      const name = `org-${++organizations}`
      const asInstance = ourCli(env)
      await asInstance(`org create --name ${name}`)
      const create = `org api-token create --org ${name} --name race --role editor -o token`
      return ourCli({...env, CHAINLOOP_TOKEN: (await asInstance(create)).stdout.trim()})
    },
  }
  const onUpstream = (program) => ({
    async newOrganization(storage) {
      const {env} = await upstream.createOrganization({
        storage: storage === 'registry' ? 'cas' : 'inline',
      })
      return runner(program, dir, {...CONFINED, ...env})
    },
  })
  const theirs = onUpstream([upstreamPath('cli')])
  async function stop() {
    await Promise.all([...Object.values(servers), upstream].map((server) => server.stop()))
    await cluster.remove()
  }
  return {ours, theirs, oursOnUpstream: onUpstream([process.execPath, cli]), stop}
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
