// Two replicas behind a balancer, and clients that apply and push while things break.
import {createHash} from 'node:crypto'
import {setTimeout as sleep} from 'node:timers/promises'
import {startCommitLoser, startRelay} from '../../test/support/relay.js'
import {contract} from '../../test/support/resources.js'
import {applyTerms, batchOf, build} from '../support/builds.js'
import {clientOf, replicaWorkspace, startReplica} from '../support/replicas.js'

/** Clients share a few batches and workflows, so that they are always in each other's way. */
const TEAMS = 5
const MEMBERS = ['a', 'b', 'c']
const LOSE_ONE_COMMIT_IN = 25
/** A client may give up on these. Any other failure is a fault. */
const OUTAGES = ['STORE_UNAVAILABLE', 'UNREACHABLE']
const PROGRESS_TIMEOUT_MS = 90_000

/**
 * Each round kills a replica with SIGKILL and restarts the database, cleanly and as after a crash
 * by turns. Gives the journal of what clients sent and what they were told.
 */
export async function storm({cluster, database, clients, rounds, seed}) {
  const place = await replicaWorkspace()
  const journal = {applies: [], builds: [], surprises: [], lostCommits: 0, answered: 0}
  const timing = randomFrom(seed)
  let isCalm = true
  let commits = 0
  const lossy = await startCommitLoser(database, () => {
    const loses = !isCalm && ++commits % LOSE_ONE_COMMIT_IN === 0
    if (loses) journal.lostCommits++
    return loses
  })
  const replicas = []
  let turn = 0
  const balancer = await startRelay(() => replicas[turn++ % replicas.length].port)
  let working = []

  /** Faults come only while clients are getting answers, and the system must recover from each. */
  async function progress() {
    const wanted = journal.answered + clients * (1 + timing())
    const deadline = Date.now() + PROGRESS_TIMEOUT_MS
    while (journal.answered < wanted) {
      if (Date.now() > deadline) throw new Error(`No recovery:\n${journal.surprises.join('\n')}`)
      await sleep(20)
    }
  }

  function checkRunning() {
    const dead = replicas.find((replica) => !replica.isRunning())
    if (dead) throw new Error(`A replica ended by itself:\n${dead.log.slice(-2000)}`)
  }

  try {
    await Promise.all([0, 1].map(async () => replicas.push(await startReplica(place, lossy.url))))
    await applyTerms(clientOf(balancer.port))
    isCalm = false
    working = Array.from({length: clients}, (_, index) =>
      work(clientOf(balancer.port), index, journal, () => isCalm),
    )
    for (let round = 0; round < rounds; round++) {
      await progress()
      checkRunning()
      await replicas.splice(Math.floor(timing() * 2), 1)[0].kill()
      replicas.push(await startReplica(place, lossy.url))
      await progress()
      await (round % 2 === 0 ? cluster.kill() : cluster.stop())
      await cluster.start()
    }
    await progress()
    checkRunning()
  } finally {
    isCalm = true
    await Promise.all(working)
    await Promise.all(replicas.map((replica) => replica.kill()))
    for (const relay of [balancer, lossy]) relay.close()
  }
  return journal
}

async function work(plane, client, journal, shouldStop) {
  const team = `team-${client % TEAMS}`
  for (let step = client; !shouldStop(); step++) {
    try {
      if (step % 2 === 0) await applyOnce(plane, team, `MARK_${client}_${step}`, journal)
      else await buildOnce(plane, team, step, journal)
      journal.answered++
    } catch (error) {
      if (!OUTAGES.includes(error.code)) journal.surprises.push(`${error.code}: ${error.message}`)
      await sleep(100)
    }
  }
}

/** The mark is in no other batch, so each member must get exactly one revision with it. */
async function applyOnce(plane, team, mark, journal) {
  const entry = {mark, names: MEMBERS.map((member) => `${team}-${member}`)}
  journal.applies.push(entry)
  const documents = entry.names.map((name) => contract(name, {envAllowList: [mark]}))
  entry.changes = (await plane.apply(batchOf(documents))).changes
}

async function buildOnce(plane, project, step, journal) {
  const record = {}
  journal.builds.push(record)
  await build(
    plane,
    {project, workflow: 'build', version: `v${step % 7}`, ok: step % 3 > 0},
    record,
  )
}

function randomFrom(seed) {
  let count = 0
  return () => createHash('sha256').update(`${seed}/${count++}`).digest().readUInt32BE() / 2 ** 32
}
