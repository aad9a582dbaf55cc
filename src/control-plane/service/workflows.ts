import type {Diagnostic} from '../../model/diagnostics.ts'
import {checkName} from '../../model/names.ts'
import {API_VERSION, type Contract} from '../../model/resources.ts'
import type {Workflow} from '../../model/runs.ts'
import {pack} from '../../model/sources.ts'
import {openSubmission, type Submission} from '../../resources/submission.ts'
import {audit, differences} from '../../store/audit.ts'
import {findResource, type ResourceRow} from '../../store/resources.ts'
import {findRuns} from '../../store/runs.ts'
import {addWorkflow, countWorkflows, findWorkflows, updateWorkflow} from '../../store/workflows.ts'
import {UserError} from '../../support/errors.ts'
import {conflict, notFound} from '../answers.ts'
import {requireAccess} from '../authorization.ts'
import type {
  ContractChoice,
  Operations,
  SaveWorkflowRequest,
  StartRunRequest,
  WorkflowName,
} from '../interface.ts'
import {apply} from './changes.ts'
import type {Context} from './context.ts'
import {missingResource} from './queries.ts'
import {loadEntry} from './shelf.ts'

type Saved = {workflow: Workflow; warnings: Diagnostic[]}

export async function saveWorkflow(context: Context, request: SaveWorkflowRequest): Promise<Saved> {
  const existing = await findWorkflow(context, request)
  const label = `${request.project}/${request.workflow}`
  if (request.only === 'create') {
    if (existing) throw conflict(`The workflow ${label} exists already.`)
    return createWorkflow(context, request)
  }
  if (!existing) throw notFound(`There is no workflow ${label}.`, 'See "chainloop workflow list".')
  const changesContract = request.contractName ?? request.contractFile
  const contract = changesContract ? await chooseContract(context, request) : undefined
  await updateWorkflow(context, existing.id, {
    team: request.team ?? existing.team,
    description: request.description ?? existing.description,
    contract_name: contract?.name ?? existing.contractName,
  })
  const workflow = (await findWorkflow(context, request)) as Workflow
  const details = differences(termsOf(existing), termsOf(workflow))
  const subject = `workflow/${label}`
  if (details) await audit(context, [{action: 'workflow.update', subject, details}])
  return {workflow, warnings: contract?.warnings ?? []}
}

/** A build may create its workflow, but never change the contract that an existing one has. */
export async function workflowForRun(context: Context, request: StartRunRequest): Promise<Saved> {
  const workflow = await findWorkflow(context, request)
  if (!workflow) {
    const {defaultContract} = request
    const usual = defaultContract ? await findContract(context, defaultContract) : undefined
    return createWorkflow(context, {...request, contractName: request.contractName ?? usual?.name})
  }

  const {project, name, contractName} = workflow
  const update = `chainloop workflow update --project ${project} --name ${name} --contract`
  const row = await findContract(context, contractName)
  if (!row) {
    const message = `The workflow ${project}/${name} uses contract/${contractName}, which has been deleted.`
    throw conflict(message, `Apply it again, or choose another: ${update} <name>`)
  }
  if (request.contractName && request.contractName !== contractName) {
    const message = `The workflow ${project}/${name} uses contract/${contractName}; a build cannot change that.`
    throw conflict(message, `To change it: ${update} ${request.contractName}`)
  }
  if (request.contractFile) await checkSameTerms(context, contractIn(request.contractFile), row)
  return {workflow, warnings: []}
}

export async function listWorkflows(
  context: Context,
  {project, workflow: name, limit = 50, page = 1}: Parameters<Operations['listWorkflows']>[0],
): ReturnType<Operations['listWorkflows']> {
  const workflows = await findWorkflows(
    context,
    {project, name},
    {limit, offset: (page - 1) * limit},
  )
  const ids = workflows.flatMap(({lastRunId}) => lastRunId ?? [])
  const runs = new Map((await findRuns(context, {ids})).map((run) => [run.id, run]))
  const items = workflows.map(({lastRunId = '', ...one}) => ({
    ...one,
    lastRun: runs.get(lastRunId),
  }))
  return {items, total: await countWorkflows(context, {project, name})}
}

export async function findContract(
  context: Context,
  name: string,
): Promise<ResourceRow | undefined> {
  const row = await findResource(context, {kind: 'Contract', name})
  return row?.deleted_at ? undefined : row
}

async function findWorkflow(
  context: Context,
  {project, workflow}: WorkflowName,
): Promise<Workflow | undefined> {
  checkName('project', project)
  checkName('workflow', workflow)
  const [found] = await findWorkflows(context, {project, name: workflow})
  if (!found) return undefined
  const {lastRunId, ...rest} = found
  return rest
}

async function createWorkflow(
  context: Context,
  request: Omit<SaveWorkflowRequest, 'only'>,
): Promise<Saved> {
  const {project, workflow: name, team = '', description = ''} = request
  const contract = await chooseContract(context, request)
  await addWorkflow(context, {project, name, team, description, contract_name: contract.name})
  const subject = `workflow/${project}/${name}`
  await audit(context, [{action: 'workflow.create', subject, details: {contract: contract.name}}])
  return {workflow: (await findWorkflow(context, request)) as Workflow, warnings: contract.warnings}
}

async function chooseContract(
  context: Context,
  {project, workflow, contractName, contractFile}: WorkflowName & ContractChoice,
): Promise<{name: string; warnings: Diagnostic[]}> {
  const given = contractFile && contractIn(contractFile)
  const name = given?.metadata.name ?? contractName ?? `${project}-${workflow}`
  const row = await findContract(context, name)
  if (row) {
    if (given) await checkSameTerms(context, given, row)
    return {name, warnings: []}
  }
  // An empty contract in place of one that was asked for, or deleted, would pass every build.
  const wasDeleted = await findResource(context, {kind: 'Contract', name})
  if (!given && (contractName || wasDeleted))
    throw await missingResource(context, {kind: 'Contract', name})

  if (given) {
    const next = `Apply the file first with such a token, then pass --contract ${name}.`
    requireAccess(context.caller, 'edit', `Creating contract/${name} from a file`, next)
  }
  const empty: Contract = {apiVersion: API_VERSION, kind: 'Contract', metadata: {name}, spec: {}}
  const {resources = [{document: empty}], sources} = contractFile ?? {}
  const {warnings} = await apply(context, {resources, sources})
  return {name, warnings}
}

function termsOf({team, description, contractName}: Workflow): object {
  return {team, description, contract: contractName}
}

function contractIn(submission: Submission): Contract {
  const [entry, ...others] = openSubmission(submission)
  if (entry?.resource.kind === 'Contract' && others.length === 0) return entry.resource
  const message = 'The file must hold exactly one Contract.'
  throw new UserError({
    code: 'WRONG_KIND',
    message,
    next: 'Use "chainloop apply" for anything else.',
  })
}

async function checkSameTerms(context: Context, given: Contract, row: ResourceRow): Promise<void> {
  const {resource} = await loadEntry(context, row)
  if (pack(given.spec).digest === pack(resource.spec).digest) return
  throw conflict(
    `The file differs from the stored contract/${row.name}, and a build cannot change a contract.`,
    `To change it: chainloop workflow contract update --name ${row.name} --contract <file>`,
  )
}
