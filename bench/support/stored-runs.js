// Fills a PostgreSQL store. One build of each workflow is real, and its rows are then copied with
// new ids and digests: signing them all would take half an hour.
import {query} from '../../test/support/postgres-cluster.js'
import {applyTerms, BASE_IMAGE_DIGEST, build} from './builds.js'

const PROJECTS = 25
const RUNS_PER_VERSION = 20
const HISTORY_DAYS = 365

export const WORKFLOWS = Array.from({length: PROJECTS}, (_, index) => `project-${index}`).flatMap(
  (project) => ['build', 'deploy'].map((workflow) => ({project, workflow, version: 'current'})),
)

/**
 * A year of runs in 50 workflows, with a new version for every 20 runs of a workflow. One run in 20
 * was cancelled. Each of the others has its bundle, file, results, mentions and audit
 * entries, and one in 10 a change.
 */
export async function storeRuns(plane, database, total) {
  await applyTerms(plane)
  for (const workflow of WORKFLOWS) await build(plane, workflow)
  const ask = (text) => query(database, text)
  const copies = total / WORKFLOWS.length - 1
  const each = (column) => `md5(${column} || n)::uuid::text`
  const digest = (column) => `'sha256:' || encode(sha256((${column} || n)::bytea), 'hex')`
  const version = (column) => `md5(${column} || (n - 1) / ${RUNS_PER_VERSION})::uuid::text`
  const time = `to_char(created_at::timestamptz at time zone 'UTC'
    - interval '${HISTORY_DAYS} days' * (${copies + 1} - n) / ${copies}, 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`
  const isPushed = 'n % 20 > 0'
  const ifPushed = (value) => `case when ${isPushed} then ${value} end`
  const results = {
    version_id: version('version_id'),
    run_id: each('run_id'),
    attestation_digest: digest('attestation_digest'),
    sequence: 'n',
  }

  /** `changes` has SQL for some columns, in which `n` is the copy. */
  async function copy(table, where, changes) {
    const columns = await ask(`select column_name as name from information_schema.columns
      where table_name = '${table}' order by ordinal_position`)
    const values = columns.map(({name}) => ({created_at: time, ...changes})[name] ?? name)
    await ask(`insert into ${table} select ${values.join(', ')}
      from ${table}, generate_series(1, ${copies}) as n where ${where} order by n`)
  }

  // The real build stays the last of its workflow.
  await ask(`update run_results set sequence = ${copies + 1};
    update result_changes set sequence = ${copies + 1};
    update workflows set runs_count = ${copies + 1}`)
  await copy('project_versions', `n % ${RUNS_PER_VERSION} = 1`, {
    id: version('id'),
    name: `'v' || n`,
    latest: '0',
  })
  await copy('runs', 'true', {
    id: each('id'),
    version_id: version('version_id'),
    state: `coalesce(${ifPushed('state')}, 'canceled')`,
    attestation_digest: ifPushed(digest('attestation_digest')),
    policy_outcome: ifPushed('policy_outcome'),
    finished_at: time,
  })
  await Promise.all([
    copy('attestations', isPushed, {digest: digest('digest'), run_id: each('run_id')}),
    copy('artifacts', isPushed, {digest: digest('digest')}),
    copy('audit_entries', `subject like 'run/%'`, {
      id: each('id'),
      subject: `'run/' || ${each('substr(subject, 5)')}`,
    }),
    copy('run_results', isPushed, results),
    copy('result_changes', 'n % 10 = 1', results),
    copy('mentions', isPushed, {
      digest: `case when digest = '${BASE_IMAGE_DIGEST}' then digest else ${digest('digest')} end`,
      attestation_digest: digest('attestation_digest'),
    }),
  ])
  // As autovacuum would have done in a year.
  await ask('vacuum analyze')
  await ask('checkpoint')
  const [{count}] = await ask('select count(*)::int from runs')
  if (count !== total) throw new Error(`The store has ${count} runs, not ${total}.`)
}
