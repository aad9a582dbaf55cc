import {randomUUID} from 'node:crypto'
import {chooseContract} from '../../attestation/contract-choice.ts'
import type {Session} from '../../attestation/session.ts'
import {ifFound} from '../../control-plane/answers.ts'
import type {WorkflowName} from '../../control-plane/interface.ts'
import type {Workflow} from '../../model/runs.ts'
import {UserError} from '../../support/errors.ts'

export const DEFAULT_WORKFLOW = 'ai-coding-session'
export const DEFAULT_CONTRACT = 'chainloop-ai-coding-session'

/** A new workflow takes the contract given, else the default one if there is one, else an empty one. */
export async function ensureWorkflow(
  context: Session,
  name: WorkflowName,
  contract?: string,
): Promise<Workflow> {
  try {
    return await saveIfNeeded(context, name, contract)
  } catch (error) {
    if (contract || !(error instanceof UserError) || error.code !== 'FORBIDDEN') throw error
    // An attester cannot manage workflows, but its first run creates this one in the same way.
    const start = {id: randomUUID(), ...name, defaultContract: DEFAULT_CONTRACT, dryRun: true}
    return (await (await context.controlPlane()).startRun(start)).run.workflow
  }
}

async function saveIfNeeded(
  context: Session,
  name: WorkflowName,
  contract?: string,
): Promise<Workflow> {
  const controlPlane = await context.controlPlane()
  const [existing] = (await controlPlane.listWorkflows(name)).items
  if (existing && (!contract || contract === existing.contractName)) return existing

  const usual = contract
    ? undefined
    : await ifFound(controlPlane.getResource({kind: 'Contract', name: DEFAULT_CONTRACT}))
  const {choice, placing} = await chooseContract(
    context,
    contract ?? (usual?.deletedAt ? undefined : usual?.name),
    name,
  )
  const saved = await placing(
    controlPlane.saveWorkflow({...name, ...choice, only: existing ? 'update' : 'create'}),
  )
  for (const {message} of saved.warnings) context.reporter.warn(message)
  return saved.workflow
}
