import {sql} from 'kysely'
import type {PolicyOutcome, RunState} from '../model/runs.ts'
import {compareText} from '../support/records.ts'
import {conditionsOfState} from './run-expiry.ts'
import {inChunks, type Scope} from './tables.ts'

export interface RunListFilter {
  project?: string
  workflow?: string
  version?: string
  state?: RunState
  outcomes?: PolicyOutcome[]
  /** Only runs that come after this one in the list. */
  after?: {createdAt: string; id: string}
  limit: number
}

type Position = {id: string; created_at: string}

/** The values of a column that has an index by time. Each value's runs are in order there. */
interface Lanes {
  column: 'version_id' | 'workflow_id' | 'policy_outcome' | 'organization_id'
  values: string[]
}

/**
 * Newest first. It reads the head of each lane and merges them. Given a join, the engines would go
 * through all runs by time, which takes long for a project that has had none lately.
 */
export async function listRunIds(scope: Scope, filter: RunListFilter): Promise<string[]> {
  const {db, organizationId} = scope
  const {workflow, state, outcomes, after, limit} = filter
  const {column, values} = await lanesFor(scope, filter)
  let query = db
    .selectFrom('runs')
    .select(['id', 'created_at'])
    .where('organization_id', '=', organizationId)
    .orderBy('created_at', 'desc')
    .orderBy('id', 'desc')
    .limit(limit)
  if (outcomes && column !== 'policy_outcome') {
    query = query.where('policy_outcome', 'in', [...new Set(outcomes)])
  }
  if (workflow && column !== 'workflow_id') {
    const named = db
      .selectFrom('workflows')
      .select('id')
      .where('organization_id', '=', organizationId)
      .where('name', '=', workflow)
    query = query.where('workflow_id', 'in', named)
  }
  if (after) {
    query = query.where(({eb, refTuple, tuple}) =>
      eb(refTuple('created_at', 'id'), '<', tuple(after.createdAt, after.id)),
    )
  }

  const queries = state ? conditionsOfState(scope, state).map((one) => query.where(one)) : [query]
  const lanes = values.flatMap((value) => queries.map((one) => one.where(column, '=', value)))

  let newest: Position[] = []
  for (const chunk of inChunks(lanes)) {
    const heads = chunk.map((lane) => sql`select * from ${lane} as lane`)
    const {rows} = await sql<Position>`${sql.join(heads, sql` union all `)}
      order by created_at desc, id desc limit ${limit}`.execute(db)
    newest = [...newest, ...rows].sort(newestFirst).slice(0, limit)
  }
  return newest.map(({id}) => id)
}

/** The narrowest that the filter allows. */
async function lanesFor(scope: Scope, filter: RunListFilter): Promise<Lanes> {
  const {project, workflow, version, outcomes} = filter
  if (version) {
    return {column: 'version_id', values: await idsOf(scope, 'project_versions', project, version)}
  }
  if (project || workflow) {
    return {column: 'workflow_id', values: await idsOf(scope, 'workflows', project, workflow)}
  }
  if (outcomes) return {column: 'policy_outcome', values: [...new Set(outcomes)]}
  return {column: 'organization_id', values: [scope.organizationId]}
}

async function idsOf(
  {db, organizationId}: Scope,
  table: 'workflows' | 'project_versions',
  project: string | undefined,
  name: string | undefined,
): Promise<string[]> {
  let query = db.selectFrom(table).select('id').where('organization_id', '=', organizationId)
  if (project) query = query.where('project', '=', project)
  if (name) query = query.where('name', '=', name)
  return (await query.execute()).map(({id}) => id)
}

function newestFirst(left: Position, right: Position): number {
  return compareText(right.created_at, left.created_at) || compareText(right.id, left.id)
}
