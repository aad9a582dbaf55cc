import {randomUUID} from 'node:crypto'
import {readGitHead} from '../ci/git.ts'
import {readPullRequest} from '../ci/pull-request.ts'
import {detectRunner, type RunnerContext} from '../ci/runners.ts'
import {readProjectConfig} from '../config/project-config.ts'
import type {StartedRun, StartRunRequest, WorkflowName} from '../control-plane/interface.ts'
import {checkName} from '../model/names.ts'
import type {Plan} from '../model/plan.ts'
import {messageOf, UserError, type Problem} from '../support/errors.ts'
import {own} from '../support/records.ts'
import {fixedAnnotations} from './annotations.ts'
import {collectAgentConfig, craftCollected, wantsAgentConfig} from './collect.ts'
import {chooseContract} from './contract-choice.ts'
import {judgeAttestation} from './judge.ts'
import {abandonRun} from './reset.ts'
import type {Session} from './session.ts'
import {stage} from './stage.ts'
import {STATE_FORMAT, type CraftingState, type StateStore} from './state/crafting-state.ts'
import type {FileStore} from './state/file-store.ts'
import {homeStore} from './state/locate.ts'
import {RemoteStore} from './state/remote-store.ts'

export interface InitRequest extends WorkflowName {
  /** A name, a file or a URL. */
  contract?: string
  /** For a new workflow, when `contract` is not given and this one exists. */
  defaultContract?: string
  contractRevision?: number
  version: NonNullable<StartRunRequest['version']>
  release: boolean
  /** Unset, the CI environment says. */
  pullRequest?: boolean
  collectors: string[]
  dryRun: boolean
  replace: boolean
  remoteState: boolean
  statePath?: string
}

interface OpenedRun {
  state: CraftingState
  store: StateStore
}

export async function initRun(session: Session, request: InitRequest): Promise<OpenedRun> {
  const local = homeStore(session, request)
  try {
    return await openRun(session, request, local)
  } catch (error) {
    if (request.replace && !request.remoteState && local.exists()) {
      session.reporter.warn(
        'The earlier run was not replaced, so "add" and "push" would still go to it. "attestation reset" drops it.',
      )
    }
    throw error
  }
}

async function openRun(
  session: Session,
  request: InitRequest,
  local: FileStore,
): Promise<OpenedRun> {
  const {project, workflow, dryRun} = request
  checkName('project', project)
  checkName('workflow', workflow)
  const collectsAgentConfig = wantsAgentConfig(request.collectors)
  if (!request.remoteState && !request.replace && local.exists()) throw alreadyInitialized()

  const {choice, placing} = await chooseContract(session, request.contract, request)
  const version = await versionFor(session, request)
  const start = {
    id: randomUUID(),
    project,
    workflow,
    ...choice,
    version,
    defaultContract: request.defaultContract,
    contractRevision: request.contractRevision,
  }
  const controlPlane = await session.controlPlane()

  // A rehearsal shows what the contract demands, so that a refused init leaves nothing behind.
  const rehearsal = await placing(controlPlane.startRun({...start, dryRun: true}))
  const runner = await detectRunner(session.env, {
    expected: rehearsal.plan.runner,
    reporter: session.reporter,
  })
  checkEnvironment(session, rehearsal.plan, runner, dryRun)
  const {type, url} = runner
  const started = dryRun
    ? rehearsal
    : await placing(controlPlane.startRun({...start, runner: {type, url}}))
  warnAbout(session, started)

  try {
    const state = await gather(session, request, started, runner, collectsAgentConfig)
    if (!request.remoteState)
      return {state, store: await saveLocally(session, local, state, request.replace)}
    const store = new RemoteStore(controlPlane, state.run.id, state.controlPlane)
    await store.create(state)
    return {state, store}
  } catch (error) {
    const reason = `init failed: ${messageOf(error)}`.slice(0, 1000)
    if (!dryRun)
      await controlPlane.cancelRun({id: started.run.id, trigger: 'failure', reason}).catch(() => {})
    throw error
  }
}

async function versionFor(
  {cwd, reporter}: Session,
  {version, release}: InitRequest,
): Promise<InitRequest['version']> {
  if (version.useLatest) return version
  const name = version.name || (await readProjectConfig(cwd, reporter)).projectVersion
  if (name || !(release || version.mustExist)) return {...version, name}
  throw new UserError({
    code: 'INVALID_FLAG',
    message: `${release ? '--release' : '--existing-version'} needs a version.`,
    next: 'Pass --version, or set projectVersion in .chainloop.yml.',
  })
}

function checkEnvironment(
  {env, reporter}: Session,
  plan: Plan,
  runner: RunnerContext,
  dryRun: boolean,
): void {
  const problems: Problem[] = []
  if (plan.runner && plan.runner !== runner.type) {
    const actual = runner.type === 'RUNNER_TYPE_UNSPECIFIED' ? 'no known CI system' : runner.type
    problems.push({
      code: 'WRONG_RUNNER',
      message: `The contract requires the runner ${plan.runner}, but this is ${actual}.`,
      next: 'To try the contract elsewhere, pass --dry-run.',
    })
  }
  const missing = [
    ...runner.missingVariables,
    ...plan.envAllowList.filter((name) => !own(env, name)),
  ]
  if (missing.length > 0) {
    const names = missing.map((name) => `"${name}"`).join(', ')
    problems.push({
      code: 'MISSING_VARIABLES',
      message: `required env variables not present ${names}`,
    })
  }
  if (!dryRun && problems.length > 0) throw new UserError(problems)
  for (const {message} of problems) reporter.warn(message)
}

function warnAbout({reporter}: Session, {run, plan, warnings}: StartedRun): void {
  for (const {message} of warnings) reporter.warn(message)
  if (plan.materials.length + plan.attachments.length > 0) return
  reporter.warn(
    `contract/${run.contract.name} asks for no materials and has no policies, so nothing is checked.`,
  )
}

async function gather(
  session: Session,
  request: InitRequest,
  {run, plan, caller, terms}: StartedRun,
  runner: RunnerContext,
  collectsAgentConfig: boolean,
): Promise<CraftingState> {
  const {cwd, env, reporter} = session
  const pullRequest = await readPullRequest(env, reporter)
  const isPullRequest = request.pullRequest ?? pullRequest !== undefined
  const state: CraftingState = {
    formatVersion: STATE_FORMAT,
    controlPlane: session.location(),
    dryRun: request.dryRun,
    release: request.release,
    caller,
    run,
    plan,
    terms,
    runner: terms?.skipsRunnerVariables ? {...runner, variables: {}} : runner,
    env: Object.fromEntries(plan.envAllowList.map((name) => [name, own(env, name) ?? ''])),
    annotations: {
      ...fixedAnnotations(plan.annotations),
      ...(isPullRequest && {'chainloop.dev/is-pull-request': 'true'}),
    },
    head: await readGitHead(cwd, env, reporter),
    materials: [],
    judgements: [],
  }

  const collects = collectsAgentConfig || terms?.collectsAgentConfig
  const collected = collects ? await collectAgentConfig(session, plan, state.head) : []
  if (pullRequest) {
    const document = {name: `pr-metadata-${pullRequest.number}`, document: pullRequest.document}
    collected.push(...(await craftCollected(session, plan, 'CHAINLOOP_PR_INFO', [document])))
  }
  for (const candidate of collected) {
    state.materials.push(...(await stage(session, state, candidate.name, [candidate])))
  }
  return {...state, judgements: await judgeAttestation(session, state, 'INIT', {keyless: true})}
}

async function saveLocally(
  session: Session,
  store: FileStore,
  state: CraftingState,
  replace: boolean,
): Promise<FileStore> {
  if (replace && store.exists())
    await abandonRun(session, store, `replaced by the run ${state.run.id}`)
  if (!store.create(state)) throw alreadyInitialized()
  return store
}

function alreadyInitialized(): UserError {
  return new UserError({
    code: 'ALREADY_INITIALIZED',
    message: 'attestation already initialized',
    next: 'Finish it with "attestation push", drop it with "attestation reset", or pass --replace.',
  })
}
