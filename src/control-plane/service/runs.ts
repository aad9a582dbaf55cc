import {isError} from '../../model/diagnostics.ts'
import {checkVersionName} from '../../model/names.ts'
import type {Plan} from '../../model/plan.ts'
import type {Contract} from '../../model/resources.ts'
import {DEFAULT_RUN_TTL_MS, type ProjectVersion, type Run} from '../../model/runs.ts'
import {pack, type Sources} from '../../model/sources.ts'
import {planContract} from '../../policy/plan.ts'
import {LayeredLibrary} from '../../resources/library.ts'
import {audit} from '../../store/audit.ts'
import type {ResourceRow} from '../../store/resources.ts'
import {sweepExpiredRuns} from '../../store/run-expiry.ts'
import {listRunIds} from '../../store/run-lists.ts'
import * as runs from '../../store/runs.ts'
import {settingsAt} from '../../store/settings.ts'
import {loadDocuments, saveSources} from '../../store/sources.ts'
import {findVersion, updateWorkflow} from '../../store/workflows.ts'
import {digestOf} from '../../support/digest.ts'
import {UserError} from '../../support/errors.ts'
import {conflict, notFound, runFinished} from '../answers.ts'
import {requireAccess} from '../authorization.ts'
import type {
  Caller,
  ListRunsRequest,
  Operations,
  Page,
  SavedRunState,
  StartedRun,
  StartRunRequest,
} from '../interface.ts'
import {ownRun} from './attester-limits.ts'
import type {Context} from './context.ts'
import {cursorAfter, readCursor} from './cursors.ts'
import {findRevision} from './queries.ts'
import {loadEntry, shelfOf} from './shelf.ts'
import {createVersion, makeLatest} from './versions.ts'
import {findContract, workflowForRun} from './workflows.ts'

const DEFAULT_VERSION = 'v0'

export async function startRun(
  context: Context,
  request: StartRunRequest,
  ttlMs = DEFAULT_RUN_TTL_MS,
): Promise<StartedRun> {
  const {id, project, runner} = request
  const [earlier] = await runs.findRuns(context, {ids: [id]})
  if (earlier) {
    if (context.caller.role === 'attester') await ownRun(context, {id})
    const isRepeat =
      earlier.workflow.project === project && earlier.workflow.name === request.workflow
    if (!isRepeat) throw conflict(`The run ${id} belongs to another workflow.`)
    const caller = await callerOfRun(context, id)
    return {run: earlier, plan: await planOfRun(context, id), caller, warnings: []}
  }

  const {workflow, warnings} = await workflowForRun(context, request)
  const contract = (await findContract(context, workflow.contractName)) as ResourceRow
  const revision = await findRevision(context, contract, request.contractRevision)
  if (revision.revision !== contract.revision) {
    const what = `Using revision ${revision.revision} of contract/${contract.name}, which is at ${contract.revision},`
    requireAccess(context.caller, 'edit', what, 'Leave out --contract-revision.')
  }
  const plan = await planFor(context, contract, revision)
  const version = await versionFor(context, request)

  const sources: Sources = new Map()
  const packed = pack(plan, sources)
  await saveSources(context, sources.set(packed.digest, packed.text))
  if (!request.dryRun) await sweepExpiredRuns(context)
  await runs.addRun(context, {
    id,
    workflow_id: workflow.id,
    version_id: version.id,
    contract_name: contract.name,
    contract_revision: revision.revision,
    contract_revision_latest: contract.revision,
    contract_digest: revision.digest,
    plan_digest: packed.digest,
    runner_type: runner?.type ?? 'RUNNER_TYPE_UNSPECIFIED',
    runner_url: runner?.url ?? null,
    settings: JSON.stringify(await settingsAt(context)),
    actor: context.caller.actor,
    token_id: context.caller.tokenId,
    expires_at: ttlMs === Infinity ? null : new Date(Date.parse(context.now) + ttlMs).toISOString(),
  })
  await updateWorkflow(context, workflow.id, {runs_count: workflow.runsCount + 1, last_run_id: id})
  const details = {
    workflow: `${project}/${workflow.name}`,
    version: version.name,
    contract: contract.name,
    revision: revision.revision,
  }
  await audit(context, [{action: 'run.start', subject: `run/${id}`, details}])
  const caller = await callerOfRun(context, id)
  return {run: await getRun(context, {id}), plan, caller, warnings}
}

export async function getRun(context: Context, {id}: {id: string}): Promise<Run> {
  const [run] = await runs.findRuns(context, {ids: [id]})
  if (!run) throw notFound(`There is no run with the id "${id}".`)
  return run
}

export async function planOfRun(context: Context, id: string): Promise<Plan> {
  const [plan] = await loadDocuments(context, [await runs.planDigestOf(context, id)])
  return plan as Plan
}

/** With the settings that the run began under: a change between init and push does not reach it. */
export async function callerOfRun(context: Context, id: string): Promise<Caller> {
  const {caller} = context
  const settings = await runs.settingsOfRun(context, id)
  return {...caller, organization: {...caller.organization, settings}}
}

export function checkOpen(run: Run): void {
  if (run.state === 'expired') throw expired(run)
  if (run.state !== 'initialized') throw runFinished(run)
}

function expired({id, createdAt, finishedAt}: Run): UserError {
  return new UserError({
    code: 'RUN_FINISHED',
    message: `The run ${id}, begun at ${createdAt}, expired at ${finishedAt}.`,
    next: 'Its uploaded files are kept. Begin another with "chainloop attestation init --replace". For longer builds, raise CHAINLOOP_RUN_TTL where the control plane runs.',
  })
}

export async function listRuns(context: Context, request: ListRunsRequest): Promise<Page<Run>> {
  const {limit = 50, cursor, ...filter} = request
  const after = cursor ? readCursor(cursor) : undefined
  const ids = await listRunIds(context, {...filter, after, limit: limit + 1})
  const items = await runs.findRuns(context, {ids: ids.slice(0, limit)})
  return {items, next: cursorAfter(ids.length > limit ? items.at(-1) : undefined)}
}

export async function cancelRun(
  context: Context,
  {id, trigger, reason}: Parameters<Operations['cancelRun']>[0],
): Promise<Run> {
  const run = await getRun(context, {id})
  const state = trigger === 'failure' ? 'error' : 'canceled'
  if (run.state === state) return run
  checkOpen(run)
  await runs.finishRun(context, id, {state, reason: reason || null})
  await audit(context, [{action: 'run.cancel', subject: `run/${id}`, details: {state, reason}}])
  return getRun(context, {id})
}

export async function getRunState(context: Context, {id}: {id: string}): Promise<SavedRunState> {
  const [run] = await runs.findRuns(context, {ids: [id]})
  if (run?.state === 'expired') throw expired(run)
  const state = await runs.findRunState(context, id)
  if (!state) throw notFound(`The control plane holds no state for the run "${id}".`)
  return state
}

export async function saveRunState(
  context: Context,
  {id, content, baseDigest}: Parameters<Operations['saveRunState']>[0],
): Promise<{digest: string}> {
  const digest = digestOf(content)
  const current = await runs.findRunState(context, id)
  if (current?.digest === digest) return {digest}
  checkOpen(await getRun(context, {id}))
  if (current?.digest !== baseDigest) {
    throw new UserError({code: 'STALE_STATE', message: `The state of the run ${id} has changed.`})
  }
  await runs.saveRunState(context, id, {digest, content})
  return {digest}
}

async function planFor(
  context: Context,
  row: ResourceRow,
  revision: {revision: number; digest: string},
): Promise<Plan> {
  const {resource, origins} = await loadEntry(context, row, revision)
  const library = new LayeredLibrary(shelfOf(context))
  const {plan, diagnostics} = await planContract(resource as Contract, origins, library)
  const errors = diagnostics.filter(isError)
  if (errors.length === 0) return plan
  const which = `Revision ${revision.revision} of contract/${row.name} cannot be used`
  throw new UserError(
    errors.map(({code, message, next}) => ({code, message: `${which}: ${message}`, next})),
  )
}

async function versionFor(
  context: Context,
  {project, version = {}}: StartRunRequest,
): Promise<ProjectVersion> {
  const name = version.useLatest ? undefined : (version.name ?? DEFAULT_VERSION)
  if (name !== undefined) checkVersionName(name)
  const existing = await findVersion(context, project, name)
  if (!existing && name === undefined) {
    throw notFound(`The project "${project}" has no version yet.`, 'Name one with --version.')
  }
  if (!existing && version.mustExist) throw notFound(`project version "${name}" not found`)

  if (!existing) {
    // A run without a version, such as a traced push, must not take a release's place in its gates.
    const isAside = name === DEFAULT_VERSION && (await findVersion(context, project)) !== undefined
    return createVersion(context, project, name as string, version.markLatest ?? !isAside)
  }
  if (version.markLatest) await makeLatest(context, project, existing)
  return existing
}
