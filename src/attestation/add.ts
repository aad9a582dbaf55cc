import {craftArchive, craftMaterial, type CraftRequest} from '../materials/craft.ts'
import {checkName} from '../model/names.ts'
import type {Plan} from '../model/plan.ts'
import type {MaterialKindName} from '../model/resources.ts'
import {isFilled} from '../policy/completeness.ts'
import {appliesToMaterial, declarationOf} from '../policy/selection.ts'
import {UserError} from '../support/errors.ts'
import type {Reporter} from '../support/reporter.ts'
import {withScratchDirectory} from '../support/scratch.ts'
import {didYouMean} from '../support/suggest.ts'
import {readColumn, splitColumn} from './input-files.ts'
import {parseRuntimeInput, reaches, type RuntimeInput} from './runtime-inputs.ts'
import {controlPlaneOf, type Session} from './session.ts'
import {stage, type Candidate} from './stage.ts'
import type {AddedMaterial, CraftingState, StateStore} from './state/crafting-state.ts'
import {checkNotBeingPushed} from './state/push-attempt.ts'

const REFERENCES = 'chainloop.material.references'
const POLICY_INPUT = 'chainloop.material.policy_input'

export interface AddRequest {
  value: string
  name?: string
  kind?: MaterialKindName
  annotations: Record<string, string>
  strict: boolean
  registry: CraftRequest['registry']
  archiveLimits: {maxEntries: number; maxBytes: number}
  /** The values of `--policy-input` and of `--policy-input-from-file`. */
  policyInputs: string[]
  policyInputFiles: string[]
}

export async function addMaterial(
  session: Session,
  store: StateStore,
  request: AddRequest,
): Promise<{state: CraftingState; added: AddedMaterial[]}> {
  const {cwd, env, reporter} = session
  if (request.name) checkName('material', request.name)
  const before = await store.read()
  await checkStillOpen(session, before)
  const name = request.name || generatedName()
  const kind = kindFor(before.plan, request, reporter)

  const added = await withScratchDirectory(async (scratchDirectory) => {
    const craftRequest = {...request, kind, cwd, env, reporter, scratchDirectory}
    const {inputs, evidence} = await readInputs(name, request, craftRequest)
    const candidates = await craftCandidates(name, request, craftRequest)
    const main = candidates.map((candidate) => link({...candidate, inputs}, evidence))
    warnOfUnusedInputs(before.plan, main, inputs, reporter)
    return stage(session, before, name, [
      ...main,
      ...evidence.map((file) => link(file, candidates)),
    ])
  })

  const state = await store.update((current) => {
    if (current.run.id !== before.run.id) {
      throw new UserError({
        code: 'CONFLICT',
        message: 'The run was replaced, so the material was not added.',
      })
    }
    checkNotBeingPushed(current)
    return {...current, materials: replaceMaterials(current.materials, name, added)}
  })
  warnOfOverriddenGates(added, reporter)
  if (!request.name) warnOfOpenSlot(state, added, reporter)
  return {state, added}
}

/** After a push whose answer was lost, the run may be over without this machine knowing. */
async function checkStillOpen(session: Session, state: CraftingState): Promise<void> {
  if (!state.pushAttempt) return
  checkNotBeingPushed(state)
  const run = await (await controlPlaneOf(session, state)).getRun({id: state.run.id})
  if (run.state === 'initialized') return
  throw new UserError({
    code: 'RUN_FINISHED',
    message: `The run ${run.id} has ended, so the material was not added.`,
    next: 'Run "chainloop attestation push" again to see its result.',
  })
}

function generatedName(): string {
  const nanoseconds = BigInt(Date.now()) * 1_000_000n + (process.hrtime.bigint() % 1_000_000n)
  return `material-${nanoseconds}`
}

function kindFor(
  plan: Plan,
  {name, kind}: AddRequest,
  reporter: Reporter,
): MaterialKindName | undefined {
  if (!name) return kind
  const declared = declarationOf(plan, name)
  if (!declared) {
    const guess = didYouMean(
      name,
      plan.materials.map((material) => material.name),
    )
    if (guess)
      reporter.warn(`"${name}" is not in the contract, so it is an extra material. ${guess}`)
    return kind
  }
  if (declared.prefix) return kind ?? declared.type
  if (kind && kind !== declared.type) {
    reporter.warn(
      `The contract says that "${name}" is a ${declared.type}, so --kind ${kind} is not used.`,
    )
  }
  return declared.type
}

async function craftCandidates(
  name: string,
  request: AddRequest,
  craft: CraftRequest,
): Promise<Candidate[]> {
  const {annotations} = request
  const expanded = await craftArchive(craft, request.archiveLimits)
  if (!expanded) return [{name, crafted: await craftMaterial(craft), annotations}]
  const entries = expanded.entries.map((crafted, index) => ({
    name: index === 0 ? name : `${name}-${index}`,
    judgedAs: [name],
    crafted,
    annotations,
  }))
  const archive = {name: `${name}-archive`, crafted: expanded.archive}
  return [...entries.map((entry) => link(entry, [archive])), link(archive, entries)]
}

async function readInputs(
  material: string,
  {policyInputs, policyInputFiles}: AddRequest,
  craft: CraftRequest,
): Promise<{inputs: RuntimeInput[]; evidence: Candidate[]}> {
  const inputs = policyInputs.map((text): RuntimeInput => ({
    ...parseRuntimeInput('--policy-input', text),
    mode: 'replace',
  }))
  const files = policyInputFiles.map((text) => parseRuntimeInput('--policy-input-from-file', text))
  const names = files.map(
    ({input}) => `${material}-${input.toLowerCase().replace(/_+/g, '-').replace(/-$/, '')}`,
  )
  const evidence: Candidate[] = []
  for (const [index, given] of files.entries()) {
    const {file, column = given.input} = splitColumn(given.value)
    const crafted = await craftMaterial({...craft, value: file, kind: 'EVIDENCE'})
    inputs.push({
      ...given,
      value: (await readColumn(crafted, file, column)).join('\n'),
      mode: 'append',
    })
    evidence.push({
      name: numbered(names, index),
      crafted,
      annotations: {[POLICY_INPUT]: given.input},
    })
  }
  return {inputs, evidence}
}

/** A name that occurs several times gets -1, -2 and so on. */
function numbered(names: string[], index: number): string {
  const name = names[index] as string
  const occurrences = (some: string[]): number => some.filter((other) => other === name).length
  return occurrences(names) > 1 ? `${name}-${occurrences(names.slice(0, index + 1))}` : name
}

function link(candidate: Candidate, others: Candidate[]): Candidate {
  if (others.length === 0) return candidate
  const names = [candidate.annotations?.[REFERENCES] ?? [], others.map(({name}) => name)].flat()
  return {...candidate, annotations: {...candidate.annotations, [REFERENCES]: names.join(',')}}
}

/** Adding a name again replaces all that it brought before, and never what another name brought. */
function replaceMaterials(
  current: AddedMaterial[],
  addedAs: string,
  added: AddedMaterial[],
): AddedMaterial[] {
  const kept = current.filter(
    (material) => material.addedAs !== addedAs && material.name !== addedAs,
  )
  const keptNames = new Set(kept.map(({name}) => name))
  const clash = added.find(({name}) => keptNames.has(name))
  if (!clash) return [...kept, ...added]
  const message = `Adding "${addedAs}" would also overwrite the material "${clash.name}".`
  throw new UserError({code: 'CONFLICT', message, next: 'Choose another --name for one of them.'})
}

function warnOfUnusedInputs(
  plan: Plan,
  candidates: Candidate[],
  inputs: RuntimeInput[],
  reporter: Reporter,
): void {
  const attachments = plan.attachments.filter((attachment) =>
    candidates.some(({name, crafted: {kind}}) => appliesToMaterial(plan, attachment, {name, kind})),
  )
  for (const input of inputs) {
    if (attachments.some((attachment) => reaches(plan, attachment, input))) continue
    reporter.warn(
      `The policy input "${input.input}" is not used: no policy outside a group takes it for this material.`,
    )
  }
}

function warnOfOverriddenGates(added: AddedMaterial[], reporter: Reporter): void {
  const evaluations = added.flatMap(({judgements}) =>
    judgements.flatMap(({evaluation}) => evaluation ?? []),
  )
  const notes = evaluations
    .filter(({gate, overriddenInputs}) => gate && overriddenInputs)
    .map(
      ({name, overriddenInputs}) =>
        `The gate "${name}" ran with this build's ${overriddenInputs?.join(', ')}, not the contract's. The attestation records that.`,
    )
  for (const note of new Set(notes)) reporter.warn(note)
}

function warnOfOpenSlot(
  {plan, materials}: CraftingState,
  [added]: AddedMaterial[],
  reporter: Reporter,
): void {
  const slot = plan.materials.find(
    (declared) => declared.type === added?.kind && !isFilled(declared, materials),
  )
  if (slot)
    reporter.warn(
      `Without --name this is an extra material; the contract's "${slot.name}" is still not set.`,
    )
}
