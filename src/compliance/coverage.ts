import type {PolicyCoverage, ProjectCoverage} from '../model/compliance.ts'
import type {Plan, PlannedAttachment} from '../model/plan.ts'
import type {Requirement, RequirementPolicy} from '../model/resources.ts'
import {appliesToMaterial} from '../policy/selection.ts'
import {NOT_LINKED, PolicyMatcher, type Setting} from './matching.ts'
import {identityOf, linksOf} from './results.ts'

/** For each policy of the requirement, the contracts that attach it and whether they would count. */
export async function coverageByContracts(
  {metadata, spec}: Requirement,
  plans: ReadonlyMap<string, Plan>,
  setting: Setting,
): Promise<Array<Omit<PolicyCoverage, 'status'>>> {
  const policies = []
  for (const wanted of spec.policies ?? []) {
    const matcher = await PolicyMatcher.of(wanted, setting)
    const contracts: PolicyCoverage['contracts'] = []
    for (const [contract, plan] of plans) {
      for (const attachment of plan.attachments) {
        if (attachment.excluded || !matcher?.hasName(identityOf(attachment.policy))) continue
        const isLinked = linksOf(attachment).includes(metadata.name)
        const reason =
          (isLinked ? undefined : whyNotMatchedAlone(plan, attachment, wanted, setting)) ??
          (await whyMismatched(attachment, matcher))
        contracts.push({
          contract,
          status: reason ? 'mismatched' : 'matched',
          source: isLinked ? 'explicit' : 'auto',
          with: attachment.with,
          reason,
        })
      }
    }
    policies.push({policy: matcher?.identity.name ?? wanted.ref, contracts})
  }
  return policies
}

/** The same, for a project whose workflows use only these contracts. */
export function coverageOfProject(
  all: Array<Omit<PolicyCoverage, 'status'>>,
  used: string[],
): Pick<ProjectCoverage, 'coverage' | 'policies'> {
  const policies = all.map(({policy, contracts: candidates}): PolicyCoverage => {
    const contracts = candidates.filter(({contract}) => used.includes(contract))
    const best = contracts.find(({status}) => status === 'matched') ?? contracts[0]
    return {policy, status: best?.status ?? 'unmatched', contracts}
  })
  const matched = policies.filter(({status}) => status === 'matched').length
  if (matched === 0) return {coverage: 'none', policies}
  return {coverage: matched === policies.length ? 'full' : 'partial', policies}
}

/** Why an attachment that the contract does not link to the requirement would not count. */
function whyNotMatchedAlone(
  plan: Plan,
  attachment: PlannedAttachment,
  {kinds}: RequirementPolicy,
  {autoMatch}: Setting,
): string | undefined {
  if (!autoMatch) return NOT_LINKED
  if (!kinds) return undefined
  const judgedKinds =
    attachment.stage === 'attestation'
      ? ['ATTESTATION']
      : plan.materials
          .filter(({name, type}) => appliesToMaterial(plan, attachment, {name, kind: type}))
          .map(({type}) => type)
  if (kinds.some((kind) => judgedKinds.includes(kind))) return undefined
  return `the contract has no ${kinds.join(' or ')} for it to judge`
}

async function whyMismatched(
  attachment: PlannedAttachment,
  matcher: PolicyMatcher,
): Promise<string | undefined> {
  const policy = identityOf(attachment.policy)
  if (!matcher.isSamePolicy(policy)) return matcher.difference(policy)
  return (await matcher.fit(attachment.with)).reason
}
