import {setImmediate as nextTurn} from 'node:timers/promises'
import {ifFound} from '../control-plane/answers.ts'
import type {ControlPlane} from '../control-plane/interface.ts'
import type {RecordedResult} from '../model/compliance.ts'
import type {Descriptor} from '../model/material.ts'
import type {MaterialIdentity, PinnedPolicy, PlannedAttachment, Provenance} from '../model/plan.ts'
import type {Arguments, AttestationPhase, MaterialKindName} from '../model/resources.ts'
import type {Rebuild} from '../model/preview.ts'
import type {Referrer} from '../model/runs.ts'
import type {Evaluation, RecordedViolation, ResourceReference} from '../model/statement.ts'
import {
  evaluatePolicy,
  sourcesFor,
  type EngineOptions,
  type PolicyResult,
  type Subject,
} from '../policy/evaluate.ts'
import type {Violation} from '../policy/script.ts'
import {appliesAtPhase, appliesToMaterial} from '../policy/selection.ts'
import {hexOf} from '../support/digest.ts'
import {groupBy, own} from '../support/records.ts'
import {asksForStatuses, ownResults} from './own-results.ts'
import {argumentsWith, type RuntimeInput} from './runtime-inputs.ts'
import {controlPlaneOf, type Session} from './session.ts'
import type {CraftingState, Judgement} from './state/crafting-state.ts'
import {isGate} from './verdicts.ts'
import {buildStatement, type PushTerms} from './statement.ts'

interface Use {
  index: number
  attachment: PlannedAttachment
  values: Arguments
}

export interface JudgedMaterial extends MaterialIdentity, Pick<Subject, 'bytes'> {
  descriptor: Descriptor
  document(): Promise<Record<string, unknown>>
}

export async function judgeMaterial(
  session: Session,
  state: CraftingState,
  material: JudgedMaterial,
  inputs: RuntimeInput[] = [],
): Promise<Judgement[]> {
  const {plan} = state
  const uses = usesOf(state, (attachment) => appliesToMaterial(plan, attachment, material), inputs)
  if (uses.length === 0) return []
  const metadata = {...material.descriptor, ...projectOf(state)}
  const {kind, bytes} = material
  const subject = {kind, document: await material.document(), metadata, bytes}
  return judge(session, state, uses, subject, {materialName: material.name})
}

/**
 * Runs the attestation policies of a phase. What only ran at an earlier phase stands.
 * `results` are the run's own, for a caller whose `state` has only part of the plan.
 */
export async function judgeAttestation(
  session: Session,
  state: CraftingState,
  phase: AttestationPhase,
  terms: Partial<PushTerms> = {},
  results?: RecordedResult[],
): Promise<Judgement[]> {
  const uses = usesOf(state, (attachment) => appliesAtPhase(state.plan, attachment, phase), [])
  const rerun = new Set(uses.map(({index}) => index))
  const kept = state.judgements.filter(
    ({attachments}) => !attachments.some((index) => rerun.has(index)),
  )
  if (uses.length === 0) return kept
  // Through JSON, so that policies see what a reader of the statement will: no undefined members.
  const statement = JSON.stringify(buildStatement({...state, judgements: kept}, terms))
  const document = JSON.parse(statement) as Record<string, unknown>
  const subject: Subject = {kind: 'ATTESTATION', document, metadata: projectOf(state)}
  const last = uses.filter((use) => phase === 'PUSH' && asksForStatuses(state.plan, use.attachment))
  const first = uses.filter((use) => !last.includes(use))
  const judgements = [...kept, ...(await judge(session, state, first, subject))]
  if (last.length === 0) return judgements
  const pending = results ?? ownResults({...state, judgements})
  return [...judgements, ...(await judge(session, state, last, subject, {pending}))]
}

function usesOf(
  {plan}: CraftingState,
  applies: (attachment: PlannedAttachment) => boolean,
  inputs: RuntimeInput[],
): Use[] {
  return plan.attachments.flatMap((attachment, index) =>
    applies(attachment)
      ? [{index, attachment, values: argumentsWith(plan, attachment, inputs)}]
      : [],
  )
}

async function judge(
  session: Session,
  state: CraftingState,
  uses: Use[],
  subject: Subject,
  {materialName, pending}: {materialName?: string; pending?: RecordedResult[]} = {},
): Promise<Judgement[]> {
  const keyOf = ({attachment, values}: Use): string =>
    JSON.stringify([attachment.policy.digest, Object.entries(values).sort()])
  const judgements: Judgement[] = []
  for (const same of groupBy(uses, keyOf).values()) {
    const {attachment, values} = same[0] as Use
    const pinned = state.plan.policies[attachment.policy.digest] as PinnedPolicy
    session.reporter.progress(`Evaluating ${attachment.policy.name}`)
    // Evaluating blocks the process, so progress and storing get their turn in between.
    await nextTurn()
    const options = engineOptions(session, state, pending)
    const result = await evaluatePolicy(pinned, values, subject, options)
    const recorded = result.ignored ? undefined : await record(state, same, pinned, subject, result)
    const evaluation = recorded && {...recorded, materialName}
    judgements.push({attachments: same.map(({index}) => index), evaluation})
  }
  return judgements
}

async function record(
  state: CraftingState,
  same: Use[],
  pinned: PinnedPolicy,
  {kind}: Subject,
  result: PolicyResult,
): Promise<Evaluation> {
  const {attachment, values} = same[0] as Use
  const {name, description, annotations, finding_type: findingType} = pinned.resource.metadata
  const organization = state.caller.organization.name
  const toRecord = ({message, finding}: Violation): RecordedViolation => ({
    subject: name,
    message,
    ...(finding && findingType && {[findingType.toLowerCase()]: finding}),
  })
  return {
    name,
    description,
    annotations,
    type: kind,
    with: Object.keys(values).length > 0 ? values : undefined,
    overriddenInputs: unlessEmpty(
      Object.keys(values).filter((key) => values[key] !== own(attachment.with, key)),
    ),
    skipped: result.skipped,
    skipReasons: unlessEmpty(result.skipReasons),
    violations: unlessEmpty(result.violations.filter(({suppress}) => !suppress).map(toRecord)),
    suppressedViolations: unlessEmpty(
      result.violations.filter(({suppress}) => suppress).map(toRecord),
    ),
    sources: isStored(attachment.policy) ? undefined : await encodedSources(pinned, kind),
    policyReference: referenceTo(attachment.policy, organization),
    groupReference: attachment.group && referenceTo(attachment.group, organization),
    // Attached twice, a policy is a gate if either says so, and serves the requirements of both.
    requirements: unlessEmpty([...new Set(same.flatMap((use) => use.attachment.requirements))]),
    gate: same.some((use) => isGate(state, use.attachment)) || undefined,
  }
}

async function encodedSources(pinned: PinnedPolicy, kind: MaterialKindName): Promise<string[]> {
  const {injectedSource} = await import('../policy/script.ts')
  return sourcesFor(pinned, kind).map(({text}) =>
    Buffer.from(injectedSource(text)).toString('base64'),
  )
}

function isStored({uri}: Provenance): boolean {
  return uri.startsWith('chainloop://')
}

function referenceTo(provenance: Provenance, owner: string): ResourceReference {
  const {name, uri, digest, revision} = provenance
  const organization = isStored(provenance) ? owner : ''
  const annotations = {name, organization, revision: revision?.toString()}
  return {name, uri, digest: {sha256: hexOf(digest)}, annotations}
}

function engineOptions(
  session: Session,
  state: CraftingState,
  results?: RecordedResult[],
): EngineOptions {
  const {workflow, version} = state.run
  const run = results && {
    project: workflow.project,
    version: version.name,
    workflow: workflow.name,
    results,
  }
  return {
    allowedHosts: state.caller.organization.settings.allowedHosts,
    discover: discoverIn(() => controlPlaneOf(session, state)),
    requirementStatuses: statusesIn(() => controlPlaneOf(session, state), run),
  }
}

/** What answers `chainloop.requirement_statuses`, as if `run` were stored already. */
export function statusesIn(
  open: () => Promise<ControlPlane>,
  run?: Rebuild,
): EngineOptions['requirementStatuses'] {
  return async (request) => {
    const isOwn = run?.project === request.project && run.version === request.version
    const pending = isOwn ? {workflow: run.workflow, results: run.results} : undefined
    return (await (await open()).checkRequirements({...request, pending})).requirements
  }
}

/** What answers `chainloop.discover`. The control plane is opened when a policy first asks. */
export function discoverIn(open: () => Promise<ControlPlane>): EngineOptions['discover'] {
  return async (digest, kind) => {
    const request = {digest, kind: kind || undefined, limit: 1000}
    const found = await ifFound((await open()).discover(request))
    return found && forPolicies(found.result)
  }
}

function forPolicies({
  createdAt,
  references = [],
  metadata = {},
  annotations = {},
  ...rest
}: Referrer): object {
  return {
    ...rest,
    created_at: createdAt,
    metadata,
    annotations,
    references: references.map(forPolicies),
  }
}

function projectOf({run}: CraftingState): Subject['metadata'] {
  return {project_name: run.workflow.project, project_version_name: run.version.name}
}

function unlessEmpty<T>(items: T[]): T[] | undefined {
  return items.length > 0 ? items : undefined
}
