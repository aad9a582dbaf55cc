import type {Operations, SaveWorkflowRequest} from '../../control-plane/interface.ts'
import {checkName} from '../../model/names.ts'
import {UserError} from '../../support/errors.ts'
import type {Context} from './context.ts'
import {CREATE_WORKFLOW, UPDATE_WORKFLOW} from './messages/runs.ts'
import {checkUnchanged, contractFields, contractInFile, contractToBe} from './rehearsal.ts'
import {workflowOf} from './workflows.ts'

export async function saveWorkflow(
  context: Context,
  request: SaveWorkflowRequest,
): ReturnType<Operations['saveWorkflow']> {
  const {project, workflow, team, description, only} = request
  checkName('project', project)
  checkName('workflow', workflow)
  const keepsContract = only === 'update' && !request.contractName && !request.contractFile
  const contract = keepsContract ? {} : await chooseContract(context, request)
  if (only === 'update' && contract.contractContent) {
    const next = 'Apply the file first, and give its name here.'
    throw new UserError(
      context.notSupported('cannot create a contract as it updates a workflow', next),
    )
  }
  const fields = {project, workflow, team, description, ...contract}
  const reply = await context.call(only === 'create' ? CREATE_WORKFLOW : UPDATE_WORKFLOW, fields)
  return {workflow: workflowOf(reply.workflow), warnings: []}
}

async function chooseContract(
  context: Context,
  request: SaveWorkflowRequest,
): ReturnType<typeof contractFields> {
  const given = await contractInFile(context, request)
  const chosen = await contractToBe(context, request, given)
  checkUnchanged(request, chosen, given)
  return contractFields(request, chosen)
}
