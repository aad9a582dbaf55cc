import {idOf, labelOf, type MaterialKindName, type Policy} from '../model/resources.ts'
import {portableInputs} from './inputs.ts'
import {portableScript} from './portable-script.ts'
import {notPortable} from './refusal.ts'

/** No material of Chainloop v1.106.1 has these kinds. */
export const UNKNOWN_KINDS: ReadonlyArray<MaterialKindName | undefined> = [
  'PITEST_XML',
  'OVERSECURED_JSON',
]

/** Only the keys that Chainloop knows. Those left out do not bear on a verdict. */
export function portablePolicy(policy: Policy): Policy {
  const {apiVersion, kind, metadata, spec} = policy
  const label = labelOf(idOf(policy))
  const all = spec.policies ?? []
  const scripts = all.filter((script) => !UNKNOWN_KINDS.includes(script.kind))
  const kinds = scripts.flatMap((script) => script.kind ?? [])
  const unknown = all.find((script) => !scripts.includes(script))
  // A policy without kinds reads every material.
  if (unknown && kinds.length === 0)
    throw notPortable(label, `it has no material of the kind ${unknown.kind}`)
  if (kinds.includes('ARTIFACT')) throw notPortable(label, 'it runs no policy on an ARTIFACT')

  const {name, description, annotations, finding_type: findingType} = metadata
  return {
    apiVersion,
    kind,
    metadata: {name, description, annotations, finding_type: findingType},
    spec: {
      inputs: portableInputs(spec.inputs),
      policies: scripts.map((script) => ({
        kind: script.kind,
        attestation_phases: script.attestation_phases,
        embedded: portableScript(script.embedded ?? '', script.kind ? [script.kind] : kinds, label),
      })),
    },
  }
}
