import type {Citation, RecordedResult, RunResults} from '../model/compliance.ts'
import {NOT_LINKED, type PolicyMatcher} from './matching.ts'

/** Which results of a run bear on one check, and how. */
export type Reader = (workflow: string, run: RunResults) => Promise<Citation[]>

type Reading = Pick<Citation, 'outcome' | 'reason' | 'unrelated' | 'earlierRevision'>

/** For a policy that the requirement lists. */
export function listedReader(
  requirement: string,
  matcher: PolicyMatcher,
  autoMatch: boolean,
): Reader {
  return async (workflow, run) => {
    const citations: Citation[] = []
    for (const result of run.results.filter(({policy}) => matcher.hasName(policy))) {
      const isLinked = result.requirements.includes(requirement)
      if (!isLinked && !matcher.isAbout(result.kind)) continue
      const reading: Reading =
        isLinked || autoMatch
          ? await read(result, matcher, isLinked)
          : {outcome: 'mismatched', reason: NOT_LINKED, unrelated: true}
      citations.push(Object.assign(cite(workflow, run, result, isLinked), reading))
    }
    return citations
  }
}

/** For a policy that only a contract connects to the requirement. */
export function linkedReader(isLinked: (result: RecordedResult) => boolean): Reader {
  return async (workflow, run) =>
    run.results.filter(isLinked).map((result) => ({
      ...cite(workflow, run, result, true),
      ...(result.outcome === 'passed' && overriddenBy(result.overriddenInputs ?? [])),
    }))
}

/** A pass counts only from the very policy, with arguments as strict. Failures count more widely. */
async function read(
  result: RecordedResult,
  matcher: PolicyMatcher,
  isLinked: boolean,
): Promise<Reading> {
  const {policy, outcome} = result
  const asRecorded = {outcome, reason: result.reason}
  if (outcome === 'not-run') return asRecorded
  if (!matcher.isSamePolicy(policy)) {
    if (isLinked && outcome === 'failed') return asRecorded
    return {outcome: 'mismatched', reason: matcher.difference(policy)}
  }

  const free = (result.overriddenInputs ?? []).filter((name) => !matcher.fixes(name))
  const reading = await readArguments(result, matcher, isLinked, free)
  if (reading.outcome !== 'passed') return reading
  const earlierRevision = !(await matcher.isCurrent(policy)) || undefined
  return overriddenBy(free) ?? {...reading, earlierRevision}
}

async function readArguments(
  {outcome, violations, reason, material, with: used}: RecordedResult,
  matcher: PolicyMatcher,
  isLinked: boolean,
  overridden: string[],
): Promise<Reading> {
  const asRecorded = {outcome, reason}
  let fit = await matcher.fit(used)
  if (fit.arguments === 'different' && overridden.length > 0) {
    // An override must not turn a failure into the answer to another question.
    const others = Object.entries(used).filter(([name]) => !overridden.includes(name))
    fit = await matcher.fit(Object.fromEntries(others))
  }
  // With other arguments, an attestation policy asks about something else, such as another tool.
  const unrelated = (fit.arguments === 'different' && material === undefined) || undefined
  const mismatched: Reading = {outcome: 'mismatched', reason: fit.reason, unrelated}
  if (outcome !== 'failed') return fit.arguments === 'compatible' ? asRecorded : mismatched
  if (fit.arguments === 'different') return isLinked ? asRecorded : mismatched
  if (fit.arguments === 'unknown') return {outcome, reason: fit.reason}
  if (!(await matcher.tolerates(used, violations))) return asRecorded
  if (fit.arguments === 'weaker') return mismatched
  return {outcome: 'passed', reason: 'the requirement allows what this stricter run found'}
}

/** Nobody reviewed what a build chose for itself, such as a list of exceptions. */
function overriddenBy(names: string[]): Reading | undefined {
  if (names.length === 0) return undefined
  const reason = `the build overrode ${names.join(', ')}, which the requirement does not fix`
  return {outcome: 'mismatched', reason}
}

function cite(
  workflow: string,
  {runId, attestationDigest, storedAt}: RunResults,
  {policy, requirements, kind, ...result}: RecordedResult,
  isLinked: boolean,
): Citation {
  const source = isLinked ? 'explicit' : 'auto'
  return {workflow, runId, attestationDigest, storedAt, policy: policy.name, source, ...result}
}

export function having(outcome: Citation['outcome'], citations: Citation[]): Citation[] {
  return citations.filter((citation) => citation.outcome === outcome)
}
