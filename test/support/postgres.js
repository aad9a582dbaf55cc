import {postgresPrograms, startCluster} from './postgres-cluster.js'
import {onCleanUp, sandbox} from './sandbox.js'

export {POSTGRES_PASSWORD, query} from './postgres-cluster.js'

/** A suite that needs PostgreSQL's programs. */
export function describeWithPostgres(name, suite) {
  if (postgresPrograms()) describe(name, suite)
  else if (process.env.CHAINLOOP_REQUIRE_SERVICES === '1') {
    test(name, () => {
      throw new Error('CHAINLOOP_REQUIRE_SERVICES is set, but PostgreSQL is not installed.')
    })
  } else test.skip(`${name} (PostgreSQL is not installed)`, () => {})
}

/** A cluster to stop, kill and restart. The machine never crashes, so it need not sync. */
export async function startPostgres({settings, files} = {}) {
  const cluster = await startCluster({settings: {fsync: 'off', ...settings}, files})
  onCleanUp(() => cluster.remove())
  return cluster
}

let shared

/** The URL of an empty database, in a cluster that the tests of one file share. */
export async function newDatabase(clauses) {
  shared ??= startPostgres()
  return (await shared).createDatabase(clauses)
}

/** Runs a suite on each engine. It is given a function that makes a value for `--database`. */
export function describeOnEachEngine(name, suite) {
  describe(`${name} on SQLite`, () => suite(async () => sandbox().path('store.db')))
  describeWithPostgres(`${name} on PostgreSQL`, () => suite(() => newDatabase()))
}
