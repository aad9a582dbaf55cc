import type {
  Check,
  Evidence,
  Proof,
  RecordedResult,
  RequirementStatus,
  Status,
} from '../model/compliance.ts'
import type {ManualProof, Requirement} from '../model/resources.ts'
import {linkedReader, listedReader} from './citations.ts'
import {PolicyMatcher, type Setting} from './matching.ts'
import {checkPolicy} from './policy-check.ts'
import {policyKey} from './results.ts'
import {expiryOf} from './time.ts'

export type Judged = Pick<RequirementStatus, 'status' | 'reason' | 'checks'>

export function scopeOf({metadata}: Requirement): RequirementStatus['scope'] {
  return metadata.annotations?.scope ?? 'PROJECT'
}

export function isMet(status: Status): boolean {
  return status === 'PASS' || status === 'GRACE_PERIOD'
}

/** What the evidence alone says, before any exception or override. */
export async function evaluateRequirement(
  requirement: Requirement,
  evidence: Evidence,
  setting: Setting,
): Promise<Judged> {
  const {metadata, spec} = requirement
  const proofs = evidence.proofs.filter((proof) => proof.requirement === metadata.name)
  const checks = [
    ...(scopeOf(requirement) === 'PROJECT'
      ? await checkPolicies(requirement, evidence, setting)
      : []),
    ...(spec.manual_proofs ?? []).map((wanted) => checkProof(wanted, proofs, setting.at)),
  ]
  const {status, reason} = combine(checks)
  return {status, reason, checks}
}

async function checkPolicies(
  {metadata: {name: requirement}, spec}: Requirement,
  {workflows, linkedPolicies}: Evidence,
  setting: Setting,
): Promise<Check[]> {
  const checks: Check[] = []
  const matchers: PolicyMatcher[] = []
  for (const wanted of spec.policies ?? []) {
    const matcher = await PolicyMatcher.of(wanted, setting)
    if (!matcher) {
      const reason = `there is no policy "${wanted.ref}"`
      checks.push({type: 'policy', name: wanted.ref, status: 'NOT_AVAILABLE', reason})
      continue
    }
    matchers.push(matcher)
    const read = listedReader(requirement, matcher, setting.autoMatch)
    const {periodicity, sla} = wanted
    const terms = {name: matcher.identity.name, key: matcher.key, read, periodicity, sla}
    checks.push(await checkPolicy(terms, workflows, setting.at))
  }

  // A link from a policy that the requirement does not list can fail it, but never pass it.
  const isExtra = ({policy, requirements}: RecordedResult): boolean =>
    requirements.includes(requirement) && !matchers.some((matcher) => matcher.hasName(policy))
  const extras = workflows.flatMap(({results}) => results.filter(isExtra))
  const earlier = (linkedPolicies ?? []).filter((link) => link.requirement === requirement)
  const keys = [...extras.map(({policy}) => policyKey(policy)), ...earlier.map(({key}) => key)]
  for (const key of new Set(keys)) {
    const read = linkedReader((result) => isExtra(result) && policyKey(result.policy) === key)
    const check = await checkPolicy({name: key, key, read}, workflows, setting.at)
    if (check.status === 'FAIL') checks.push(check)
  }
  return checks
}

function checkProof({name, optional, periodicity}: ManualProof, all: Proof[], at: string): Check {
  const proof = all.find((candidate) => candidate.name === name)
  const expiresAt = proof && expiryOf(proof.createdAt, periodicity)
  const check = {type: 'proof', name, optional, expiresAt, proof} as const
  const subject = `the proof "${name}"`
  if (!proof)
    return {...check, status: 'NOT_AVAILABLE', reason: `${subject} has not been submitted`}
  const submitted = `was submitted at ${proof.createdAt}`
  return expiresAt && expiresAt <= at
    ? {...check, status: 'EXPIRED', reason: `${subject} is due ${periodicity}, and ${submitted}`}
    : {...check, status: 'PASS', reason: `${subject} ${submitted}`}
}

function combine(checks: Check[]): Omit<Judged, 'checks'> {
  if (checks.length === 0) {
    return {status: 'NOT_AVAILABLE', reason: 'it names no evidence that could satisfy it'}
  }
  const counted = countedAmong(checks)
  const status = statusOf(counted.map((check) => check.status))
  const telling = counted.filter((check) => status === 'PASS' || check.status !== 'PASS')
  return {status, reason: telling.map(({reason}) => reason).join('; ')}
}

/** Where every proof is optional one is still needed, since nothing passes without evidence. */
function countedAmong(checks: Check[]): Check[] {
  const required = checks.filter(({optional}) => !optional)
  if (required.length > 0) return required
  const passed = checks.filter(({status}) => status === 'PASS')
  return passed.length > 0 ? passed : checks
}

function statusOf(statuses: Status[]): Status {
  if (statuses.includes('FAIL')) return 'FAIL'
  if (statuses.includes('EXPIRED')) return 'EXPIRED'
  if (statuses.every(isMet)) return statuses.includes('GRACE_PERIOD') ? 'GRACE_PERIOD' : 'PASS'
  return statuses.every((status) => status === 'NOT_AVAILABLE') ? 'NOT_AVAILABLE' : 'PARTIAL'
}
