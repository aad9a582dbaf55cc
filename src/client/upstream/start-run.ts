import {conflict} from '../../control-plane/answers.ts'
import type {Identity, StartedRun, StartRunRequest} from '../../control-plane/interface.ts'
import {checkVersionName} from '../../model/names.ts'
import type {Organization, Run, RunTerms} from '../../model/runs.ts'
import {pack} from '../../model/sources.ts'
import {UserError} from '../../support/errors.ts'
import {NO_ARTIFACT_CAS, organizationWith, type Context} from './context.ts'
import {warnOf} from './documents.ts'
import {failedWith, ServerError} from './grpc/failures.ts'
import type {ReadOf} from './grpc/protobuf.ts'
import {GRANT_FOR_RUN} from './messages/artifacts.ts'
import {CANCEL_RUN, ENSURE_WORKFLOW, OPEN_RUN} from './messages/runs.ts'
import {
  contractFields,
  contractOfWorkflow,
  hasSameTerms,
  rehearse,
  type Rehearsal,
} from './rehearsal.ts'
import {runOf} from './workflows.ts'

type Opened = ReadOf<typeof OPEN_RUN.reply>['result']

/** `init` rehearses and then starts, and must get the plan that it has checked. */
const rehearsals = new WeakMap<Context, {id: string; rehearsal: Rehearsal}>()

/** The server chooses the run's id. */
export async function startRun(context: Context, request: StartRunRequest): Promise<StartedRun> {
  if (request.version?.name) checkVersionName(request.version.name)
  const earlier = rehearsals.get(context)
  const rehearsal =
    earlier?.id === request.id ? earlier.rehearsal : await rehearse(context, request)
  rehearsals.set(context, {id: request.id, rehearsal})
  if (request.dryRun) return imagineRun(context, request, rehearsal)

  const {contract, plan, warnings} = rehearsal
  const revision = rehearsal.workflow
    ? rehearsal.revision
    : await createWorkflow(context, request, rehearsal)
  const opened = await openRun(context, request, revision)
  const run = runOf(opened.run)
  try {
    if (run.contract.name !== contract.metadata.name) throw changedMeanwhile(request)
    const {organization: name, blockOnPolicyViolation: blocks, allowedHosts} = opened
    const id = context.claims.organizationId ?? ''
    return {
      run: {...run, contract: {...run.contract, digest: pack(contract).digest}},
      plan,
      caller: identityIn(context, organizationWith(id, name, blocks, allowedHosts)),
      terms: await termsOf(context, opened),
      warnings,
    }
  } catch (error) {
    const ending = {id: run.id, trigger: 'failure', reason: 'init failed'}
    await context.call(CANCEL_RUN, ending).catch(() => {})
    throw error
  }
}

/** Returns the revision of its contract, which is the one that was rehearsed. */
async function createWorkflow(
  context: Context,
  request: StartRunRequest,
  chosen: Rehearsal,
): Promise<number | undefined> {
  const {project, workflow} = request
  const choice = await contractFields(request, chosen)
  try {
    await context.call(ENSURE_WORKFLOW, {project, workflow, ...choice})
  } catch (error) {
    // A job that runs beside this one may have created it first.
    if (!failedWith(error, 'ALREADY_EXISTS', 'INTERNAL')) throw error
    if (!(await contractOfWorkflow(context, request))) throw error
  }
  const stored = await contractOfWorkflow(context, request)
  if (stored && hasSameTerms(stored.contract, chosen.contract)) return stored.revision
  throw changedMeanwhile(request)
}

async function openRun(
  context: Context,
  {project, workflow, runner, version: {name, ...version} = {}}: StartRunRequest,
  revision: number | undefined,
): Promise<Opened> {
  const where = {runnerType: runner?.type, runnerUrl: runner?.url}
  try {
    const request = {project, workflow, revision, ...where, ...version, version: name}
    return (await context.call(OPEN_RUN, request)).result
  } catch (error) {
    if (!(error instanceof ServerError && error.isUncertain)) throw error
    const next =
      'A run may have been opened, so this was not repeated. Run init again; the server lets an unused run expire.'
    throw new UserError(error.problems.map((problem) => ({...problem, next})))
  }
}

async function termsOf(context: Context, opened: Opened): Promise<RunTerms> {
  const {backend} = (await context.call(GRANT_FOR_RUN, {id: opened.run.id})).grant
  if (!backend.isInline && !context.target.artifactCas) warnOf(context, [NO_ARTIFACT_CAS])
  const {id, isUser} = context.claims
  return {
    storage: {
      id: backend.id,
      name: backend.name,
      isFallback: backend.isFallback,
      isInline: backend.isInline,
      maxBytes: backend.limits?.maxBytes || undefined,
    },
    auth: id ? {id, type: isUser ? 'AUTH_TYPE_USER' : 'AUTH_TYPE_API_TOKEN'} : undefined,
    signingAuthority: opened.signing?.authority || undefined,
    timestampUrl: opened.signing?.timestampUrl || undefined,
    collectsAgentConfig: opened.collectsAgentConfig,
    skipsRunnerVariables: opened.skipsRunnerVariables,
  }
}

async function imagineRun(
  context: Context,
  {id, project, workflow: name, version}: StartRunRequest,
  {contract, revision = 1, workflow, plan, warnings}: Rehearsal,
): Promise<StartedRun> {
  const createdAt = new Date().toISOString()
  const contractName = contract.metadata.name
  const blank = {id: '', team: '', description: '', runsCount: 0, createdAt}
  const run: Run = {
    id,
    state: 'initialized',
    createdAt,
    workflow: workflow ?? {...blank, name, project, contractName},
    version: {id: '', name: version?.name ?? (version?.useLatest ? '' : 'v0'), prerelease: true},
    contract: {
      name: contractName,
      revision,
      latestRevision: workflow?.contractRevisionLatest ?? revision,
      digest: pack(contract).digest,
    },
    runner: {type: 'RUNNER_TYPE_UNSPECIFIED'},
  }
  const known = await context.organizationOfUser()
  if (known) return {run, plan, caller: identityIn(context, known), warnings}

  const {organizationId = '', organization = context.target.organization ?? ''} = context.claims
  const caller = identityIn(context, organizationWith(organizationId, organization, false, []))
  const message =
    "Only a real run learns the organization's settings from this server. In this dry run a policy is a gate only if the contract says so, and reaches only the default hosts."
  const unknown = {code: 'SETTINGS_UNKNOWN', message, path: [], warning: true as const}
  return {run, plan, caller, warnings: [...warnings, unknown]}
}

function identityIn({claims}: Context, organization: Organization): Identity {
  return {organization, actor: claims.id ?? ''}
}

function changedMeanwhile({project, workflow}: StartRunRequest): UserError {
  const message = `The contract of ${project}/${workflow} changed while the run was being opened.`
  return conflict(message, 'Run init again.')
}
