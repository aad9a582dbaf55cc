import {
  idOf,
  labelOf,
  type GroupMaterial,
  type Policy,
  type PolicyAttachment,
  type PolicyGroup,
} from '../model/resources.ts'
import {placeholdersIn} from '../policy/placeholders.ts'
import {asTemplate, portableInputs, withFallback} from './inputs.ts'
import {portablePolicy, UNKNOWN_KINDS} from './portable-policy.ts'
import {notPortable} from './refusal.ts'

/** Gives the policy that a member stands for, and a reference by which Chainloop gets that one. */
type Pin = (attachment: PolicyAttachment) => Promise<{ref: string; policy: Policy}>

/** A group is served only if all of its policies can be. */
export async function portableGroup(group: PolicyGroup, pin: Pin): Promise<PolicyGroup> {
  const {apiVersion, kind, metadata, spec} = group
  const label = labelOf(idOf(group))

  async function member(attachment: PolicyAttachment): Promise<PolicyAttachment> {
    const {requirements, gate} = attachment
    const {ref, policy} = await pin(attachment)
    const {inputs = []} = portablePolicy(policy).spec
    const values = Object.entries(attachment.with ?? {}).map(([name, text]) => {
      if (inputs.length > 0) {
        return [name, withFallback(text, inputs.find((input) => input.name === name)?.default)]
      }
      if (placeholdersIn(text).length === 0) return [name, text]
      throw notPortable(label, `${labelOf(idOf(policy))} must declare its input "${name}"`)
    })
    return {ref, with: Object.fromEntries(values), requirements, gate}
  }

  /** Chainloop would run a disabled one. */
  function members(attachments: PolicyAttachment[] = []): Promise<PolicyAttachment[]> {
    return Promise.all(attachments.filter(({disabled}) => !disabled).map(member))
  }

  async function material(given: GroupMaterial): Promise<GroupMaterial> {
    const {name, type, optional, match_mode: mode, policies} = given
    if (UNKNOWN_KINDS.includes(type))
      throw notPortable(label, `it has no material of the kind ${type}`)
    if (name && !type) throw notPortable(label, `the material "${name}" needs a type`)
    return {
      name: name && asTemplate(name),
      type,
      optional,
      match_mode: mode,
      policies: await members(policies),
    }
  }

  const {name, description, annotations} = metadata
  const [materials, attestation] = await Promise.all([
    Promise.all((spec.policies?.materials ?? []).map(material)),
    members(spec.policies?.attestation),
  ])
  return {
    apiVersion,
    kind,
    metadata: {name, description, annotations},
    spec: {inputs: portableInputs(spec.inputs), policies: {materials, attestation}},
  }
}

/** The policies that a group holds itself, as it does those that it named by file. */
export function embeddedIn({spec}: PolicyGroup): Policy[] {
  const {materials = [], attestation = []} = spec.policies ?? {}
  const attachments = [...materials.flatMap(({policies = []}) => policies), ...attestation]
  return attachments.flatMap(({embedded}) => embedded ?? [])
}
