import {hash, randomUUID} from 'node:crypto'
import {mkdtempSync, rmSync, statSync, truncateSync, writeFileSync} from 'node:fs'
import {join} from 'node:path'
import Database from 'libsql'
import {chainloop, limit, startServer, workspace} from '../support/measure.js'

const RUNS = 50_000
const ARTIFACT_BYTES = 1024 ** 3
const MEMORY_MB = 300

export default async function transferSuite() {
  const place = workspace()
  writeFileSync(join(place.dir, 'big.bin'), '')
  truncateSync(join(place.dir, 'big.bin'), ARTIFACT_BYTES)
  await chainloop('attestation init --project shop --workflow build', place)
  await chainloop('attestation add --name big --value big.bin', place)
  await chainloop('attestation push', place)
  copyRun(join(place.env.CHAINLOOP_HOME, 'chainloop.db'), RUNS - 1)

  async function move(command, env = {}) {
    const run = await chainloop(`${command} -o json`, {...place, env: {...place.env, ...env}})
    if (JSON.parse(run.stdout).rows.attestations !== RUNS) throw new Error('Runs are missing.')
    return run
  }
  const exported = await move('export org.tar')
  const megabytes = Math.round(statSync(join(place.dir, 'org.tar')).size / 1e6)
  rmSync(place.env.CHAINLOOP_HOME, {recursive: true})

  const home = mkdtempSync(join(place.dir, 'store-'))
  const imported = await move('import org.tar', {CHAINLOOP_HOME: home})
  rmSync(home, {recursive: true})

  const server = await startServer(place)
  const sent = await move('import org.tar', server.env)
  rmSync(join(place.dir, 'org.tar'))
  const fetched = await move('export org.tar', server.env)

  const line = (label, run) => ({
    ...limit(`peak memory, ${label}`, run.megabytes, MEMORY_MB, 'MB'),
    detail: run.ms ? `${megabytes} MB in ${(run.ms / 1000).toFixed(1)} s` : '',
  })
  return [
    line(`export of ${RUNS} runs and 1 GiB`, exported),
    line('its import', imported),
    line('its import to a server, client', sent),
    line('its export from a server, client', fetched),
    line('that server', await server.stop()),
  ]
}

/** Repeats the store's one run. Trailing text gives each bundle a digest of its own. */
function copyRun(path, copies) {
  const database = new Database(path)
  const [run, attestation, mention] = ['runs', 'attestations', 'mentions'].map((table) => {
    const [row] = database.prepare(`select * from ${table}`).all()
    const columns = Object.keys(row)
    const insert = database.prepare(`insert into ${table} values (${columns.map(() => '?')})`)
    return {row, add: (changes) => insert.run(Object.values({...row, ...changes}))}
  })
  database.exec('begin')
  for (let copy = 0; copy < copies; copy++) {
    const id = randomUUID()
    const bundle = Buffer.concat([Buffer.from(attestation.row.bundle), Buffer.from(id)])
    const digest = `sha256:${hash('sha256', bundle)}`
    run.add({id, attestation_digest: digest})
    attestation.add({digest, run_id: id, bundle})
    mention.add({attestation_digest: digest})
  }
  database.exec('commit')
  database.close()
}
