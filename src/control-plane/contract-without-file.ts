import {checkName} from '../model/names.ts'
import {API_VERSION, type Resource} from '../model/resources.ts'
import {ifFound} from './answers.ts'
import type {ApplyRequest, ChangeSet, ControlPlane} from './interface.ts'

/** Creates an empty contract, or changes only the description of one that exists. */
export async function saveWithoutFile(
  controlPlane: ControlPlane,
  {name, description}: {name: string; description?: string},
  options: Pick<ApplyRequest, 'only' | 'dryRun' | 'project'>,
): Promise<ChangeSet> {
  checkName('contract', name)
  const stored = await ifFound(controlPlane.getResource({kind: 'Contract', name}))
  const base: Resource = stored?.resource ?? {
    apiVersion: API_VERSION,
    kind: 'Contract',
    metadata: {name},
    spec: {},
  }
  const document = {
    ...base,
    metadata: {...base.metadata, ...(description !== undefined && {description})},
  }
  return controlPlane.apply({resources: [{document}], ...options})
}
