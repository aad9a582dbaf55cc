import {query, startCluster} from '../../test/support/postgres-cluster.js'
import {FAULT_KINDS, faultsIn} from '../faults/check.js'
import {crowd} from '../faults/crowd.js'
import {storm} from '../faults/storm.js'
import {limit, workspace} from '../support/measure.js'

const CLIENTS = 50
const ROUNDS = Number(process.env.CHAINLOOP_FAULT_ROUNDS ?? 6)
const SEED = process.env.CHAINLOOP_FAULT_SEED ?? '1'
const PROCESSES = 20
const SHOWN = 10

export default async function faultsSuite() {
  const lines = await replicaFaults()
  const failures = await crowd(workspace(), PROCESSES)
  for (const failure of failures.slice(0, SHOWN)) console.error(failure)
  return [
    ...lines,
    limit(`${PROCESSES} processes on a new embedded store`, failures.length, 0, 'faults'),
  ]
}

async function replicaFaults() {
  const cluster = await startCluster()
  try {
    const database = await cluster.createDatabase()
    const options = {clients: CLIENTS, rounds: ROUNDS, seed: SEED}
    const journal = await storm({cluster, database, ...options})
    const faults = await faultsIn(journal, (text) => query(database, text))
    for (const {kind, what} of faults.slice(0, SHOWN)) console.error(`${kind}: ${what}`)
    console.log(summaryOf(journal))
    return FAULT_KINDS.map((kind) =>
      limit(`two replicas: ${kind}`, faults.filter((one) => one.kind === kind).length, 0, 'faults'),
    )
  } finally {
    await cluster.remove()
  }
}

function summaryOf({applies, builds, lostCommits}) {
  const share = (all, key) => `${all.filter((one) => one[key]).length} of ${all.length}`
  return [
    `  Seed ${SEED}: ${CLIENTS} clients, ${ROUNDS} replicas killed, ${ROUNDS} database restarts, ${lostCommits} commits unanswered.`,
    `  Acknowledged: ${share(applies, 'changes')} applies, ${share(builds, 'attestation')} builds.`,
  ].join('\n')
}
