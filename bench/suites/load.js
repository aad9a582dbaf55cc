import {startCluster} from '../../test/support/postgres-cluster.js'
import {BASE_IMAGE_DIGEST, build} from '../support/builds.js'
import {interleave, ratio} from '../support/measure.js'
import {clientOf, replicaWorkspace, startReplica} from '../support/replicas.js'
import {storeRuns, WORKFLOWS} from '../support/stored-runs.js'

const CLIENTS = 10
const ROUNDS = 10
const BUILDS_PER_ROUND = 100
const TARGET = 1.5
const PAGE = {limit: 50}

const READS = {
  'runs, first page': (plane) => plane.listRuns(PAGE),
  'runs of a project': (plane) => plane.listRuns({...PAGE, project: 'project-3'}),
  'runs of a project that has none': (plane) => plane.listRuns({...PAGE, project: 'idle'}),
  'runs of a version': (plane) => plane.listRuns({...PAGE, project: 'project-3', version: 'v1'}),
  'runs in a state that none has': (plane) => plane.listRuns({...PAGE, state: 'error'}),
  'runs with a result that none has': (plane) => plane.listRuns({...PAGE, outcomes: ['BLOCKED']}),
  workflows: (plane) => plane.listWorkflows(PAGE),
  'audit entries of a subject': (plane) => plane.listAuditEntries({subject: 'contract/release'}),
  'compliance of a project': (plane) =>
    plane.getCompliance({project: 'project-3', framework: 'rules'}),
  'referrers of what every run used': (plane) => plane.discover({digest: BASE_IMAGE_DIGEST}),
}

export default async function loadSuite() {
  const cluster = await startCluster({settings: {max_wal_size: '4GB'}})
  const place = await replicaWorkspace()
  const replicas = []
  async function serverWith(runs) {
    const database = await cluster.createDatabase()
    replicas.push(await startReplica(place, database))
    const plane = clientOf(replicas.at(-1).port)
    await storeRuns(plane, database, runs)
    return plane
  }
  try {
    const planes = {few: await serverWith(10_000), many: await serverWith(100_000)}
    console.log('  Each ratio is of 100,000 stored runs to 10,000.')
    return [...(await pushing(planes)), ...(await reading(planes))]
  } finally {
    await Promise.all(replicas.map((replica) => replica.kill()))
    await cluster.remove()
  }
}

/** The stores take turns, so that a busy moment costs them alike. The first round is a warm-up. */
async function pushing(planes) {
  const rounds = {few: [], many: []}
  for (let round = 0; round <= ROUNDS; round++) {
    for (const name of round % 2 === 0 ? ['few', 'many'] : ['many', 'few']) {
      const result = await buildMany(planes[name])
      if (round > 0) rounds[name].push(result)
    }
  }
  const [few, many] = [summarize(rounds.few), summarize(rounds.many)]
  const rates = `${many.perSecond.toFixed(1)} / ${few.perSecond.toFixed(1)} pushes a second`
  return [
    {
      ...ratio(`time per build, ${CLIENTS} clients`, few.perSecond, many.perSecond, TARGET),
      detail: rates,
    },
    ratio('push, median', many.median, few.median, TARGET),
    ratio('push, p99', many.p99, few.p99, TARGET),
  ]
}

async function buildMany(plane) {
  const started = performance.now()
  const latencies = []
  let next = 0
  async function client() {
    while (next < BUILDS_PER_ROUND) {
      const index = next++
      const workflow = WORKFLOWS[index % WORKFLOWS.length]
      latencies.push((await build(plane, {...workflow, ok: index % 11 > 0})).pushMs)
    }
  }
  await Promise.all(Array.from({length: CLIENTS}, client))
  return {ms: performance.now() - started, latencies}
}

function summarize(rounds) {
  const sorted = rounds.flatMap(({latencies}) => latencies).sort((left, right) => left - right)
  const seconds = rounds.reduce((total, {ms}) => total + ms, 0) / 1000
  const percentile = (share) => sorted[Math.ceil(sorted.length * share) - 1]
  return {perSecond: sorted.length / seconds, median: percentile(0.5), p99: percentile(0.99)}
}

async function reading(planes) {
  const lines = []
  for (const [label, read] of Object.entries(READS)) {
    const timed = (plane) => async () => {
      const started = performance.now()
      await read(plane)
      return {ms: performance.now() - started}
    }
    const {few, many} = await interleave(41, {few: timed(planes.few), many: timed(planes.many)})
    lines.push(ratio(label, many.ms, few.ms, TARGET))
  }
  return lines
}
