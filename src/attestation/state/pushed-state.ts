import type {ControlPlane} from '../../control-plane/interface.ts'
import {MATERIAL_NAME, MATERIAL_TYPE} from '../../model/material.ts'
import type {MaterialKindName} from '../../model/resources.ts'
import {evaluationsOf, type Statement} from '../../model/statement.ts'
import {readBundle} from '../../signing/bundle.ts'
import {STATE_FORMAT, type CraftingState, type Judgement} from './crafting-state.ts'
import {newPushAttempt} from './push-attempt.ts'

/**
 * Chainloop's own server drops a run's state as it stores the attestation. This is as much of it as
 * the statement tells, which is enough for a repeated push to give the first one's result.
 */
export async function stateOfPushedRun(
  controlPlane: ControlPlane,
  id: string,
  location: string,
): Promise<CraftingState | undefined> {
  const run = await controlPlane.getRun({id})
  if (!run.attestationDigest) return undefined
  const {bundle, digest} = await controlPlane.getAttestation({digest: run.attestationDigest})
  const {payload} = readBundle(Buffer.from(bundle, 'base64'), digest)
  const {predicate} = JSON.parse(payload.toString()) as Statement
  // With the results kept elsewhere, the statement does not say which gates failed.
  if ('policyEvaluationsRef' in predicate) return undefined

  const judgementsOf = (name?: string): Judgement[] =>
    evaluationsOf(predicate)
      .filter(({materialName}) => materialName === name)
      .map((evaluation) => ({attachments: [], evaluation}))
  const materials = (predicate.materials ?? []).map((descriptor) => {
    const name = String(descriptor.annotations?.[MATERIAL_NAME])
    const kind = descriptor.annotations?.[MATERIAL_TYPE] as MaterialKindName
    return {name, kind, descriptor, addedAs: name, judgements: judgementsOf(name)}
  })
  const settings = {
    blockOnPolicyViolation: predicate.policyCheckBlockingStrategy === 'ENFORCED',
    allowedHosts: [],
    autoMatch: false,
    previewFrameworks: false,
  }
  return {
    formatVersion: STATE_FORMAT,
    controlPlane: location,
    dryRun: false,
    release: false,
    caller: {organization: {id: '', name: predicate.metadata.organization, settings}, actor: ''},
    run,
    plan: {
      formatVersion: 1,
      materials: [],
      attachments: [],
      policies: {},
      annotations: [],
      envAllowList: [],
    },
    runner: {
      ...(run.runner as Pick<CraftingState['runner'], 'type' | 'url'>),
      variables: {},
      missingVariables: [],
      environment: 'unknown',
      authenticated: false,
    },
    env: predicate.env ?? {},
    annotations: predicate.annotations ?? {},
    materials,
    judgements: judgementsOf(),
    pushAttempt: {...newPushAttempt(), failed: true},
  }
}
