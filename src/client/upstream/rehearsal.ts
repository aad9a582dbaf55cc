import {conflict, ifFound, notFound} from '../../control-plane/answers.ts'
import type {StartRunRequest} from '../../control-plane/interface.ts'
import {isError, type Diagnostic} from '../../model/diagnostics.ts'
import type {Plan} from '../../model/plan.ts'
import {API_VERSION, idOf, labelOf, type Contract} from '../../model/resources.ts'
import type {Workflow} from '../../model/runs.ts'
import {pack} from '../../model/sources.ts'
import {planContract} from '../../policy/plan.ts'
import {UserError} from '../../support/errors.ts'
import type {Context} from './context.ts'
import {describeContract} from './contracts.ts'
import {FileReader, readContract, warnOf, type WireRevision} from './documents.ts'
import {ProviderLibrary} from './library.ts'
import {GET_WORKFLOW_CONTRACT} from './messages/runs.ts'
import {workflowOf} from './workflows.ts'

type Choice = Omit<StartRunRequest, 'id'>

/** The contract that a run would be judged by. Finding it writes nothing. */
export interface ChosenContract {
  contract: Contract
  /** Absent when the contract is not stored yet. */
  revision?: number
  /** Absent when the workflow is new. */
  workflow?: Workflow
}

export interface Rehearsal extends ChosenContract {
  plan: Plan
  warnings: Diagnostic[]
}

export async function rehearse(context: Context, request: StartRunRequest): Promise<Rehearsal> {
  const given = await contractInFile(context, request)
  const chosen =
    (await contractOfWorkflow(context, request)) ?? (await contractToBe(context, request, given))
  checkUnchanged(request, chosen, given)

  const files = new FileReader(context)
  const library = new ProviderLibrary(context, files)
  const {resource, origins} = await files.resolveWhole(structuredClone(chosen.contract))
  const {plan, diagnostics} = await planContract(resource, origins, library)
  const at = {file: labelOf(idOf(resource))}
  const errors = diagnostics.filter(isError)
  if (errors.length > 0)
    throw new UserError(errors.map(({code, message, next}) => ({code, message, next, at})))
  if (library.builtIn.size > 0) {
    const labels = [...library.builtIn].join(', ')
    context.reporter.info(`From the built-in catalogue, as the control plane has none: ${labels}`)
  }
  return {...chosen, plan, warnings: [...diagnostics, ...disabledIn(plan)]}
}

/** Such a policy may have been stopping builds until the day that this CLI took over. */
function disabledIn({attachments}: Plan): Diagnostic[] {
  const disabled = attachments.filter(({excluded}) => excluded === 'disabled')
  return [...new Set(disabled.map(({policy}) => policy.name))].map((name) => ({
    code: 'IGNORED_UPSTREAM',
    message: `policy/${name} has "disabled: true", so it does not run. Chainloop's own CLI would run it; remove that key to keep the check.`,
    path: [],
    warning: true,
  }))
}

/** Undefined when there is no such workflow. */
export async function contractOfWorkflow(
  context: Context,
  {project, workflow, contractRevision: revision}: StartRunRequest,
): Promise<ChosenContract | undefined> {
  const reply = await ifFound(context.call(GET_WORKFLOW_CONTRACT, {project, workflow, revision}))
  if (reply) {
    const {result} = reply
    const contract = usable(context, result.workflow.contractName, result.revision)
    return {contract, revision: result.revision.number, workflow: workflowOf(result.workflow)}
  }
  const latest =
    revision && (await ifFound(context.call(GET_WORKFLOW_CONTRACT, {project, workflow})))
  if (!latest) return undefined
  throw notFound(
    `contract/${latest.result.workflow.contractName} has no revision ${revision}.`,
    `Its latest is ${latest.result.revision.number}.`,
  )
}

/** The contract that a new workflow would have. */
export async function contractToBe(
  context: Context,
  {project, workflow, contractName, contractRevision}: Choice,
  given?: Contract,
): Promise<ChosenContract> {
  const name = given?.metadata.name ?? contractName ?? `${project}-${workflow}`
  const answer = describeContract(context, name, contractRevision)
  // An empty contract in place of one that was asked for would pass every build.
  const stored = await (contractName || contractRevision ? answer : ifFound(answer))
  if (stored)
    return {contract: usable(context, name, stored.revision), revision: stored.revision.number}
  return {
    contract: given ?? {apiVersion: API_VERSION, kind: 'Contract', metadata: {name}, spec: {}},
  }
}

/** How a request names the contract of a new workflow. With neither, the server makes an empty one. */
export async function contractFields(
  {contractFile}: Choice,
  {contract, revision}: ChosenContract,
): Promise<{contractName?: string; contractContent?: Buffer}> {
  if (revision) return {contractName: contract.metadata.name}
  if (!contractFile) return {}
  const {contentOf} = await import('./apply.ts')
  return {contractContent: contentOf(contract)}
}

function usable(context: Context, name: string, revision: WireRevision): Contract {
  const {contract, errors, warnings} = readContract(name, revision)
  if (errors.length > 0) throw new UserError(errors)
  warnOf(context, warnings)
  return contract
}

export async function contractInFile(
  context: Context,
  {contractFile}: Choice,
): Promise<Contract | undefined> {
  if (!contractFile) return undefined
  const {resourcesIn} = await import('./apply.ts')
  const {checkKeys} = await import('./contract-checks.ts')
  const [contract, ...others] = resourcesIn(contractFile)
  if (contract?.kind !== 'Contract' || others.length > 0)
    throw new UserError({code: 'WRONG_KIND', message: 'The file must hold exactly one Contract.'})
  const diagnostics = checkKeys(context, contract)
  if (diagnostics.some(isError)) throw new UserError(diagnostics)
  warnOf(context, diagnostics)
  return contract
}

/** A build may create its workflow, but never change the contract that judges it. */
export function checkUnchanged(
  {project, workflow, contractName}: Choice,
  {contract}: ChosenContract,
  given?: Contract,
): void {
  const {name} = contract.metadata
  if (contractName && contractName !== name) {
    throw conflict(
      `The workflow ${project}/${workflow} uses contract/${name}; a build cannot change that.`,
      `To change it: chainloop workflow update --project ${project} --name ${workflow} --contract ${contractName}`,
    )
  }
  if (given && !hasSameTerms(given, contract)) {
    throw conflict(
      `The file differs from the stored contract/${name}, and a build cannot change a contract.`,
      `To change it: chainloop workflow contract update --name ${name} --contract <file>`,
    )
  }
}

export function hasSameTerms(left: Contract, right: Contract): boolean {
  return pack(left.spec).digest === pack(right.spec).digest
}
