// Holds a storm's journal against the database, which it reads without the product's help.
import {MENTIONS_PER_BUILD} from '../support/builds.js'

const REVISIONS = `
  select name, revision::int, substring(content from 'MARK_[0-9_]+') as mark, created_at
  from revisions left join sources using (organization_id, digest)
  where name like 'team-%' order by name, revision`
const HEADS = `select name, revision::int from resources where name like 'team-%'`
const RUNS = `
  select id, state, attestation_digest,
    (select 'sha256:' || encode(sha256(bundle), 'hex') from attestations a
      where a.organization_id = runs.organization_id and run_id = runs.id) as stored,
    (select count(*)::int from mentions m where m.organization_id = runs.organization_id
      and m.attestation_digest = runs.attestation_digest) as mentions,
    coalesce(results, 0) as results
  from runs
  left join (select run_id, count(*)::int as results from run_results group by run_id) counted
    on run_id = id`
const WORKFLOWS = `
  select project, runs_count::int as counted,
    (select count(*)::int from runs where workflow_id = workflows.id) as runs,
    (select count(*)::int from run_results where workflow_id = workflows.id) as results,
    (select coalesce(max(sequence), 0)::int from run_results where workflow_id = workflows.id) as last
  from workflows`

/** `ask` runs a statement and gives its rows. Each fault has a `kind` and says `what`. */
export async function faultsIn(journal, ask) {
  const revisions = await ask(REVISIONS)
  const artifacts = new Set((await ask('select digest from artifacts')).map(({digest}) => digest))
  return [
    ...journal.surprises.map((what) => ({kind: 'unexpected error', what})),
    ...applyFaults(journal.applies, revisions),
    ...historyFaults(await ask(HEADS), revisions),
    ...buildFaults(journal.builds, await ask(RUNS), artifacts),
    ...workflowFaults(await ask(WORKFLOWS)),
  ]
}

export const FAULT_KINDS = ['lost', 'repeated', 'half stored', 'gap', 'order', 'unexpected error']

function* applyFaults(applies, revisions) {
  const byMark = new Map(applies.map(({mark}) => [mark, []]))
  for (const row of revisions) byMark.get(row.mark)?.push(row)
  for (const {mark, names, changes} of applies) {
    const rows = byMark.get(mark)
    const counts = names.map((name) => rows.filter((row) => row.name === name).length)
    if (counts.some((count) => count > 1)) yield {kind: 'repeated', what: mark}
    if (rows.length > 0 && counts.includes(0)) yield {kind: 'half stored', what: mark}
    for (const {name, revision, action} of changes ?? []) {
      // The mark is new, so only a second application can find nothing to change.
      if (action === 'unchanged') yield {kind: 'repeated', what: `${mark} on ${name}`}
      if (!rows.some((row) => row.name === name && row.revision === revision)) {
        yield {kind: 'lost', what: `${mark} as revision ${revision} of ${name}`}
      }
    }
  }
}

function* historyFaults(heads, revisions) {
  for (const {name, revision} of heads) {
    const rows = revisions.filter((row) => row.name === name)
    if (rows.length !== revision || rows.some((row, index) => row.revision !== index + 1)) {
      yield {kind: 'gap', what: `the revisions of ${name}`}
    }
    if (rows.some((row, index) => row.created_at < rows[index - 1]?.created_at)) {
      yield {kind: 'order', what: `the times of ${name}`}
    }
  }
}

function* buildFaults(builds, runs, artifacts) {
  const byId = new Map(runs.map((run) => [run.id, run]))
  for (const {id, started, artifact, attestation} of builds) {
    const run = byId.get(id)
    if (started && !run) yield {kind: 'lost', what: `run ${id}`}
    if (artifact && !artifacts.has(artifact)) yield {kind: 'lost', what: `file ${artifact}`}
    if (attestation && run?.stored !== attestation) yield {kind: 'lost', what: attestation}
    byId.delete(id)
  }
  for (const id of byId.keys()) yield {kind: 'repeated', what: `run ${id}, which nobody began`}
  for (const {id, state, attestation_digest: digest, stored, mentions, results} of runs) {
    if (results > 1) yield {kind: 'repeated', what: `the results of run ${id}`}
    const isWhole =
      state === 'success'
        ? stored !== null && stored === digest && results > 0 && mentions === MENTIONS_PER_BUILD
        : stored === null && results === 0
    if (!isWhole) yield {kind: 'half stored', what: `run ${id}`}
  }
}

function* workflowFaults(workflows) {
  for (const {project, counted, runs, results, last} of workflows) {
    if (counted !== runs)
      yield {kind: counted > runs ? 'repeated' : 'lost', what: `${project}'s count`}
    if (last !== results) yield {kind: 'gap', what: `the results of ${project}`}
  }
}
