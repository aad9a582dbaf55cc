import {judgeAttestation, judgeMaterial} from '../attestation/judge.ts'
import {asksForStatuses, ownResults} from '../attestation/own-results.ts'
import {argumentsWith, type RuntimeInput} from '../attestation/runtime-inputs.ts'
import type {CraftingState, Judgement} from '../attestation/state/crafting-state.ts'
import {descriptorsIn, verdictsIn, type PushTerms} from '../attestation/statement.ts'
import {isGate} from '../attestation/verdicts.ts'
import type {RecordedResult} from '../model/compliance.ts'
import type {Descriptor} from '../model/material.ts'
import type {Plan, PlannedAttachment} from '../model/plan.ts'
import type {Arguments, AttestationPhase} from '../model/resources.ts'
import {ATTESTATION_KEY, type Evaluation} from '../model/statement.ts'
import type {Verdicts} from '../policy/outcome.ts'
import {appliesAtPhase, appliesToMaterial} from '../policy/selection.ts'
import {hexOf} from '../support/digest.ts'
import type {UserError} from '../support/errors.ts'
import {groupBy, own} from '../support/records.ts'
import {checkReplayable} from './reach.ts'
import {reasonOf, rebuild, type RebuiltMaterial, type Replay} from './rebuild.ts'
import type {Gap} from './report.ts'

export interface Replayed {
  verdicts: Verdicts
  materials: Descriptor[]
  refusals: string[]
  gaps: Gap[]
}

/** The attachments that share one evaluation, since they have the same policy and arguments. */
interface Use {
  indexes: number[]
  attachment: PlannedAttachment
  values: Arguments
}

/** One plan's replay, as it proceeds. */
interface Side {
  state: CraftingState
  gaps: Gap[]
  statusesMove: boolean
}

type Judge = (state: CraftingState) => Promise<Judgement[]>

/** Judges a stored build under a plan. One policy that cannot be run does not stop the others. */
export class Replayer {
  /** Shared by the plans, so that what a change leaves alone runs once and cannot differ. */
  private readonly results = new Map<string, Promise<Judgement[]>>()

  constructor(private readonly replay: Replay) {}

  /** `statusesMove` says that stored statuses of requirements do not hold for this plan. */
  async under(plan: Plan, statusesMove = false): Promise<Replayed> {
    const {state, materials, refusals, gaps} = await rebuild(this.replay, plan)
    const side = {state, gaps, statusesMove}
    const {predicate} = this.replay.evidence.statement
    const terms = {strict: predicate.policyStrict === true, keyless: Boolean(predicate.signingCA)}

    const add = async (some: RebuiltMaterial[]): Promise<void> => {
      for (const material of some) {
        const judgements = await this.judgeMaterial(side, material)
        const {name, kind, descriptor} = material
        state.materials.push({name, kind, descriptor, judgements, addedAs: name})
      }
    }
    await add(materials.filter(({stored}) => stored.collectedAs))
    state.judgements.push(...(await this.judgePhase(side, 'INIT', {keyless: true})))
    await add(materials.filter(({stored}) => !stored.collectedAs))
    state.judgements.push(...(await this.judgePhase(side, 'PUSH', terms)))

    const verdicts = verdictsIn(state, terms)
    // Under --strict a gate without a result fails, but these might have had one.
    const isUnknown = (name: string): boolean =>
      gaps.some(({policy, material}) => (policy ? policy === name : Boolean(material)))
    const notRun = verdicts.notRun.filter(({name}) => !isUnknown(name))
    return {verdicts: {...verdicts, notRun}, materials: descriptorsIn(state), refusals, gaps}
  }

  private async judgeMaterial(side: Side, material: RebuiltMaterial): Promise<Judgement[]> {
    const {state, gaps} = side
    const {session, evidence} = this.replay
    const {name, kind, descriptor, stored} = material
    const recorded = this.recordedFor(stored.name)
    const inputs = runtimeInputsIn(recorded)
    const judged = {
      ...material,
      document: () => evidence.document(stored, kind),
      bytes: () => evidence.bytes(stored),
    }
    const applies = (one: PlannedAttachment): boolean =>
      appliesToMaterial(state.plan, one, material)

    const judgements: Judgement[] = []
    for (const use of usesOf(state.plan, applies, inputs)) {
      const key = JSON.stringify([descriptor, keyOf(use)])
      const judge: Judge = (alone) => {
        const result = this.results.get(key) ?? judgeMaterial(session, alone, judged, inputs)
        this.results.set(key, result)
        return result
      }
      const extended = this.extendedInput(use, material, recorded)
      if (extended) {
        const reason = `the build adds a file's values to "${extended}", and they cannot be told from the contract's`
        gaps.push({policy: use.attachment.policy.name, material: name, reason})
      } else {
        const fallback = kind === stored.kind ? recorded : []
        judgements.push(...(await attempt(side, use, judge, fallback, name)))
      }
    }
    return judgements
  }

  /** What runs at both phases has its last word at push, so only that is replayed. */
  private async judgePhase(
    side: Side,
    phase: AttestationPhase,
    terms: Partial<PushTerms>,
  ): Promise<Judgement[]> {
    const {plan} = side.state
    const applies = (one: PlannedAttachment): boolean =>
      appliesAtPhase(plan, one, phase) && (phase === 'PUSH' || !appliesAtPhase(plan, one, 'PUSH'))
    const judgements: Judgement[] = []
    const recorded = this.recordedFor(ATTESTATION_KEY)
    const judgeAll = async (
      some: Use[],
      within: Side,
      results?: RecordedResult[],
    ): Promise<void> => {
      const judge: Judge = async (alone) =>
        (await judgeAttestation(this.replay.session, alone, phase, terms, results)).slice(-1)
      for (const use of some) judgements.push(...(await attempt(within, use, judge, recorded)))
    }
    const uses = usesOf(plan, applies, [])
    const last = uses.filter(({attachment}) => asksForStatuses(plan, attachment))
    await judgeAll(
      uses.filter((use) => !last.includes(use)),
      side,
    )

    const results = ownResults({
      ...side.state,
      judgements: [...side.state.judgements, ...judgements],
    })
    // The statuses rest on the build's own results, so they are unknown if one of those is.
    const statusesMove = side.statusesMove || side.gaps.some(({usedRecorded}) => !usedRecorded)
    await judgeAll(last, {...side, statusesMove}, results)
    return judgements
  }

  private recordedFor(key: string): Evaluation[] {
    return own(this.replay.evidence.statement.predicate.policyEvaluations, key) ?? []
  }

  /** An input that `--policy-input-from-file` extended, and to which the change gives a new start. */
  private extendedInput(
    {attachment}: Use,
    {stored}: RebuiltMaterial,
    recorded: Evaluation[],
  ): string | undefined {
    if (stored.references.every((reference) => reference.endsWith('-archive'))) return undefined
    const {name} = attachment.policy
    const current = this.replay.currentPlan?.attachments.filter(({policy}) => policy.name === name)
    return recorded
      .flatMap((evaluation) => (evaluation.name === name && evaluation.overriddenInputs) || [])
      .find(
        (input) => !current?.some((one) => own(one.with, input) === own(attachment.with, input)),
      )
  }
}

/** Runs one policy. If it cannot be run, the build's own result for the very same check stands. */
async function attempt(
  side: Side,
  use: Use,
  judge: Judge,
  recorded: Evaluation[],
  name?: string,
): Promise<Judgement[]> {
  const {state, gaps} = side
  const {policy} = use.attachment
  try {
    checkReplayable(state.plan, use.attachment, side.statusesMove)
    const [judgement] = await judge(withOnly(state, use))
    return [attachedAs(state, use, judgement?.evaluation)]
  } catch (error) {
    const gap = {policy: policy.name, material: name, reason: reasonOf(error)}
    const isOutOfReach = ['NOT_STORED', 'NEEDS_NETWORK'].includes((error as UserError).code ?? '')
    const same = recorded.find(
      (evaluation) =>
        evaluation.policyReference.digest.sha256 === hexOf(policy.digest) &&
        argumentsKey(evaluation.with) === argumentsKey(use.values),
    )
    if (!same || !isOutOfReach) {
      gaps.push(gap)
      return []
    }
    gaps.push({...gap, usedRecorded: true})
    return [attachedAs(state, use, {...same, materialName: name})]
  }
}

function withOnly(state: CraftingState, {indexes}: Use): CraftingState {
  const attachments = state.plan.attachments.map((attachment, index) =>
    indexes.includes(index) || attachment.excluded
      ? attachment
      : {...attachment, excluded: 'it runs at push'},
  )
  return {...state, plan: {...state.plan, attachments}}
}

/** A result does not depend on whether it is a gate, or on the requirements that it serves. */
function attachedAs(state: CraftingState, {indexes}: Use, evaluation?: Evaluation): Judgement {
  const attachments = indexes.map((index) => state.plan.attachments[index] as PlannedAttachment)
  const requirements = [...new Set(attachments.flatMap((one) => one.requirements))]
  return {
    attachments: indexes,
    evaluation: evaluation && {
      ...evaluation,
      gate: attachments.some((one) => isGate(state, one)) || undefined,
      requirements: requirements.length > 0 ? requirements : undefined,
    },
  }
}

function usesOf(
  plan: Plan,
  applies: (attachment: PlannedAttachment) => boolean,
  inputs: RuntimeInput[],
): Use[] {
  const uses = plan.attachments.flatMap((attachment, index) =>
    applies(attachment)
      ? [{indexes: [index], attachment, values: argumentsWith(plan, attachment, inputs)}]
      : [],
  )
  return [...groupBy(uses, keyOf).values()].map((same) => ({
    ...(same[0] as Use),
    indexes: same.flatMap(({indexes}) => indexes),
  }))
}

function keyOf({attachment, values}: Use): string {
  return `${attachment.policy.digest} ${argumentsKey(values)}`
}

function argumentsKey(values: Arguments = {}): string {
  return JSON.stringify(Object.entries(values).sort())
}

/** The build will pass its `--policy-input` values again. */
function runtimeInputsIn(recorded: Evaluation[]): RuntimeInput[] {
  return recorded.flatMap(({name: policy, with: values, overriddenInputs = []}) =>
    overriddenInputs.map((input): RuntimeInput => {
      return {policy, input, value: own(values, input) ?? '', mode: 'replace'}
    }),
  )
}
