import type {Selectable} from 'kysely'
import type {RecordedResult, ResultChange, RunResults} from '../model/compliance.ts'
import {inChunks, type Scope, type Tables} from './tables.ts'
import {asKey} from './text.ts'

/** One workflow's runs for one project version. */
export interface Series {
  workflowId: string
  versionId: string
}

export interface PolicyResults {
  key: string
  results: RecordedResult[]
  /** Equal for results that every requirement would judge alike. */
  signature: string
}

type ResultsRow = Selectable<Tables['run_results']>
type ChangeRow = Selectable<Tables['result_changes']>

const CHANGES_PER_READ = 20
const MAX_CHANGES_SCANNED = 1000
/** One below the greatest integer that every database holds. */
const LAST_SEQUENCE = 2 ** 31 - 2

/** Files a run's results, and each policy's again if they differ from its last. */
export async function addResults(
  scope: Scope,
  series: Series,
  run: Pick<RunResults, 'runId' | 'attestationDigest'>,
  policies: PolicyResults[],
): Promise<void> {
  const {db, organizationId, now} = scope
  const last = await db
    .selectFrom('run_results')
    .select(['sequence', 'created_at'])
    .where('organization_id', '=', organizationId)
    .where('workflow_id', '=', series.workflowId)
    .orderBy('sequence', 'desc')
    .limit(1)
    .executeTakeFirst()
  const row = {
    organization_id: organizationId,
    workflow_id: series.workflowId,
    version_id: series.versionId,
    sequence: (last?.sequence ?? 0) + 1,
    run_id: run.runId,
    attestation_digest: run.attestationDigest,
    // A clock that was set back must not put this run behind an earlier one.
    created_at: last && last.created_at > now ? last.created_at : now,
  }
  const all = JSON.stringify(policies.flatMap(({results}) => results))
  await db
    .insertInto('run_results')
    .values({...row, results: all})
    .execute()

  for (const {key, results, signature} of policies) {
    const [previous] = await changesBefore(scope, series, key, row.sequence, 1)
    if (previous?.signature === signature) continue
    await db
      .insertInto('result_changes')
      .values({...row, policy: asKey(key), signature, results: JSON.stringify(results)})
      .execute()
  }
  await addFailedLinks(scope, series.versionId, policies)
}

/** The last run of the series by that time, with the way back from it. */
export async function latestResults(
  scope: Scope,
  series: Series,
  until: string,
): Promise<(RunResults & {history(key: string): AsyncIterable<ResultChange>}) | undefined> {
  const row = await scope.db
    .selectFrom('run_results')
    .selectAll()
    .where('organization_id', '=', scope.organizationId)
    .where('version_id', '=', series.versionId)
    .where('workflow_id', '=', series.workflowId)
    .where('created_at', '<=', until)
    .orderBy('created_at', 'desc')
    .orderBy('sequence', 'desc')
    .limit(1)
    .executeTakeFirst()
  if (!row) return undefined
  let policies: Promise<Set<string> | undefined> | undefined
  return {
    ...resultsIn(row),
    // A framework asks each workflow about every policy, and most have never run there.
    async *history(key) {
      const known = await (policies ??= policiesOf(scope, series.workflowId))
      if (!known || known.has(asKey(key))) yield* historyOf(scope, series, key, row.sequence)
    },
  }
}

/** Every policy that has had a result in the workflow, or nothing if it is costly to tell. */
async function policiesOf(
  {db, organizationId}: Scope,
  workflowId: string,
): Promise<Set<string> | undefined> {
  const changes = db
    .selectFrom('result_changes')
    .select('policy')
    .where('organization_id', '=', organizationId)
    .where('workflow_id', '=', workflowId)
    .limit(MAX_CHANGES_SCANNED)
  const rows = await db
    .selectFrom(changes.as('changes'))
    .select(({fn}) => ['policy', fn.countAll().as('count')])
    .groupBy('policy')
    .execute()
  const scanned = rows.reduce((sum, {count}) => sum + Number(count), 0)
  return scanned < MAX_CHANGES_SCANNED ? new Set(rows.map(({policy}) => policy)) : undefined
}

export function failedLinks(
  {db, organizationId}: Scope,
  versionIds: string[],
): Promise<Array<{versionId: string; requirement: string; key: string}>> {
  return db
    .selectFrom('failed_links')
    .select(['version_id as versionId', 'requirement', 'policy as key'])
    .where('organization_id', '=', organizationId)
    .where('version_id', 'in', versionIds)
    .orderBy('requirement')
    .orderBy('policy')
    .execute()
}

async function addFailedLinks(
  {db, organizationId}: Scope,
  versionId: string,
  policies: PolicyResults[],
): Promise<void> {
  const owner = {organization_id: organizationId, version_id: versionId}
  const rows = policies.flatMap(({key, results}) =>
    results
      .flatMap(({outcome, requirements}) => (outcome === 'failed' ? requirements : []))
      .map((requirement) => ({...owner, requirement: asKey(requirement), policy: asKey(key)})),
  )
  for (const chunk of inChunks(rows)) {
    await db
      .insertInto('failed_links')
      .values(chunk)
      .onConflict((conflict) => conflict.doNothing())
      .execute()
  }
}

/** One policy's changes up to a run, newest first: the version's, then those before them. */
export async function* historyOf(
  scope: Scope,
  series: {workflowId: string; versionId?: string},
  key: string,
  sequence = LAST_SEQUENCE,
): AsyncGenerator<ResultChange> {
  let before = sequence + 1
  for (const versionId of new Set([series.versionId, undefined])) {
    let rows: ChangeRow[]
    do {
      rows = await changesBefore(scope, {...series, versionId}, key, before, CHANGES_PER_READ)
      for (const row of rows) {
        before = row.sequence
        yield {...resultsIn(row), sameVersion: versionId !== undefined}
      }
    } while (rows.length === CHANGES_PER_READ)
  }
}

function changesBefore(
  {db, organizationId}: Scope,
  {workflowId, versionId}: {workflowId: string; versionId?: string},
  key: string,
  sequence: number,
  limit: number,
): Promise<ChangeRow[]> {
  const query = db
    .selectFrom('result_changes')
    .selectAll()
    .where('organization_id', '=', organizationId)
    .where('workflow_id', '=', workflowId)
    .where('policy', '=', asKey(key))
    .where('sequence', '<', sequence)
    .orderBy('sequence', 'desc')
    .limit(limit)
  return (versionId ? query.where('version_id', '=', versionId) : query).execute()
}

function resultsIn(row: ResultsRow): RunResults {
  return {
    runId: row.run_id,
    attestationDigest: row.attestation_digest,
    storedAt: row.created_at,
    results: JSON.parse(row.results) as RecordedResult[],
  }
}
