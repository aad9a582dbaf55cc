import type {Session} from '../attestation/session.ts'
import {identityOf, linksOf, resultsOf} from '../compliance/results.ts'
import type {Identity} from '../control-plane/interface.ts'
import type {RecordedResult} from '../model/compliance.ts'
import {isError} from '../model/diagnostics.ts'
import type {Library} from '../model/library.ts'
import type {Plan} from '../model/plan.ts'
import {NOT_REPLAYED} from '../model/preview.ts'
import type {Run, Workflow} from '../model/runs.ts'
import {failedGates} from '../policy/outcome.ts'
import {planContract} from '../policy/plan.ts'
import {withScratchDirectory} from '../support/scratch.ts'
import {Evidence} from './evidence.ts'
import type {Sides} from './libraries.ts'
import {reasonOf} from './rebuild.ts'
import {Replayer, type Replayed} from './replay.ts'
import type {BuildImpact, BuildVerdict, Effect, Finding, Gap} from './report.ts'
import {distinctBy} from '../support/records.ts'

/** A contract's plan, or why no run could begin with it. */
export type Planned = {plan: Plan; refusals?: undefined} | {plan?: undefined; refusals: string[]}

interface Setting {
  session: Session
  caller: Identity
  /** The change may alter the statuses that the build's policies read. */
  statusesMove: boolean
}

export interface ReplayedBuild {
  impact: BuildImpact
  /** What each side would store in place of the run. Nothing, where it would be refused. */
  results?: Sides<RecordedResult[] | undefined>
}

export async function planNamed(name: string, library: Library): Promise<Planned> {
  const contract = await library.find('Contract', name)
  if (!contract) return {refusals: [`there is no contract named "${name}"`]}
  const {plan, diagnostics} = await planContract(contract.resource, contract.origins, library)
  const refusals = diagnostics.filter(isError).map(({message}) => message)
  return refusals.length > 0 ? {refusals} : {plan}
}

/** Whether the plans ask different things of a build. Where a policy was read from does not count. */
export function plansDiffer({before, after}: Sides<Planned>): boolean {
  const meaningOf = ({plan, refusals}: Planned): string => {
    const attachments = plan?.attachments.map(({policy, group, ...terms}) => [
      policy.digest,
      policy.uri.startsWith('chainloop://') && policy.uri,
      Boolean(group),
      terms,
    ])
    return JSON.stringify([refusals, {...plan, policies: undefined, attachments}])
  }
  return meaningOf(before) !== meaningOf(after)
}

/** Judges a workflow's latest attestation under both plans. */
export async function replayBuild(
  setting: Setting,
  {project, name: workflow, contractName: contract}: Workflow,
  plans: Sides<Planned>,
): Promise<ReplayedBuild> {
  const controlPlane = await setting.session.controlPlane()
  const [run] = (await controlPlane.listRuns({project, workflow, state: 'success', limit: 1})).items
  const sides = await replaySides(setting, run, plans)
  const [before, after] = [verdictOf(sides.before), verdictOf(sides.after)]
  const findings = {before: findingsOf(sides.before), after: findingsOf(sides.after)}
  const impact: BuildImpact = {
    project,
    workflow,
    contract,
    evidence: run && {
      runId: run.id,
      version: run.version.name,
      digest: run.attestationDigest as string,
      outcome: run.policyOutcome,
    },
    effect: effectOf(before.status, after.status),
    before,
    after,
    newViolations: without(findings.after, findings.before, sides.before),
    resolvedViolations: without(findings.before, findings.after, sides.after),
    notReplayed: distinct([...sides.after.gaps, ...sides.before.gaps]),
  }
  // A refused build stores nothing, so its old attestation goes on speaking on both sides.
  const results = resultsOfSide(plans.after, sides.after)
  if (!results) return {impact}
  return {impact, results: {before: resultsOfSide(plans.before, sides.before), after: results}}
}

function resultsOfSide({plan}: Planned, side: Side): RecordedResult[] | undefined {
  const {verdicts, materials, refusals, gaps} = side
  if (!plan || !verdicts || refusals.length > 0) return undefined
  const unknown = gaps
    .filter(({usedRecorded}) => !usedRecorded)
    .flatMap(({policy: name, material}) =>
      plan.attachments
        .filter(({policy, stage}) =>
          name ? policy.name === name : material && stage === 'material',
        )
        .map((attachment): RecordedResult => ({
          policy: identityOf(attachment.policy),
          with: attachment.with,
          requirements: linksOf(attachment),
          material,
          outcome: 'skipped',
          violations: [],
          reason: NOT_REPLAYED,
        })),
    )
  return [...resultsOf(plan, verdicts, materials), ...unknown]
}

type Side = Partial<Replayed> & Pick<Replayed, 'refusals' | 'gaps'>

async function replaySides(
  setting: Setting,
  run: Run | undefined,
  plans: Sides<Planned>,
): Promise<Sides<Side>> {
  const {session, caller, statusesMove} = setting
  const unjudged = (reason: string): Sides<Side> => {
    const sideOf = ({refusals}: Planned): Side =>
      refusals ? {refusals, gaps: []} : {refusals: [], gaps: [{reason}]}
    return {before: sideOf(plans.before), after: sideOf(plans.after)}
  }
  if (!run) return unjudged('the workflow has no attestation')
  try {
    return await withScratchDirectory(async (scratch) => {
      const evidence = await Evidence.open(session, run, scratch)
      const replayer = new Replayer({session, caller, evidence, currentPlan: plans.before.plan})
      const sideOf = async ({plan, refusals}: Planned, moves: boolean): Promise<Side> =>
        plan ? replayer.under(plan, moves) : {refusals, gaps: []}
      const before = await sideOf(plans.before, false)
      return {before, after: await sideOf(plans.after, statusesMove)}
    })
  } catch (error) {
    return unjudged(reasonOf(error))
  }
}

function verdictOf({refusals, verdicts, gaps}: Side): BuildVerdict {
  const gates = verdicts ? failedGates(verdicts).map(({message}) => message) : []
  const reasons = [...refusals, ...gates]
  if (reasons.length > 0) return {status: 'fails', reasons}
  return {status: gaps.every(({usedRecorded}) => usedRecorded) ? 'passes' : 'unknown', reasons}
}

function effectOf(before: BuildVerdict['status'], after: BuildVerdict['status']): Effect {
  if (after === 'fails') return before === 'fails' ? 'still-failing' : 'starts-failing'
  if (after === 'unknown' || before === 'unknown') return 'unknown'
  return before === 'fails' ? 'stops-failing' : 'still-passing'
}

function findingsOf({verdicts}: Side): Finding[] {
  return (verdicts?.evaluations ?? []).flatMap(({name, materialName, gate, violations = []}) =>
    violations.map(({message}) => ({
      policy: name,
      material: materialName,
      message,
      gate: gate === true,
    })),
  )
}

/** The findings that the other side does not have. Where it could not look, nothing is claimed. */
function without(findings: Finding[], others: Finding[], otherSide: Side): Finding[] {
  if (!otherSide.verdicts) return []
  const keyOf = ({policy, material, message}: Finding): string =>
    JSON.stringify([policy, material, message])
  const known = new Set(others.map(keyOf))
  const unseen = otherSide.gaps.filter(({usedRecorded}) => !usedRecorded)
  const wasLookedFor = (finding: Finding): boolean =>
    !unseen.some(
      ({policy = finding.policy, material}) =>
        policy === finding.policy && material === finding.material,
    )
  return distinct(findings.filter((finding) => !known.has(keyOf(finding)) && wasLookedFor(finding)))
}

function distinct<T extends Gap | Finding>(items: T[]): T[] {
  return distinctBy(items, (item) => JSON.stringify(item))
}
