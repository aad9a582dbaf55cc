import {readFile} from 'node:fs/promises'
import {fixedAnnotations} from '../attestation/annotations.ts'
import {craftCollected} from '../attestation/collect.ts'
import type {Session} from '../attestation/session.ts'
import {descriptorOf} from '../attestation/stage.ts'
import {STATE_FORMAT, type CraftingState} from '../attestation/state/crafting-state.ts'
import type {RunnerContext} from '../ci/runners.ts'
import type {Identity} from '../control-plane/interface.ts'
import {MATERIAL_NAME, MATERIAL_STORED, type Descriptor} from '../model/material.ts'
import type {MaterialIdentity, Plan} from '../model/plan.ts'
import type {Annotation, MaterialKindName} from '../model/resources.ts'
import {annotationsRequired, missingMaterials, unmetAnnotations} from '../policy/completeness.ts'
import {declarationOf} from '../policy/selection.ts'
import {UserError} from '../support/errors.ts'
import {groupBy, own} from '../support/records.ts'
import {silentReporter} from '../support/reporter.ts'
import {isFile, type Evidence, type StoredMaterial} from './evidence.ts'
import type {Gap} from './report.ts'

export interface Replay {
  session: Session
  caller: Identity
  evidence: Evidence
  /** Tells what the contract supplied to the build from what the build supplied itself. */
  currentPlan?: Plan
}

export interface RebuiltMaterial extends MaterialIdentity {
  descriptor: Descriptor
  stored: StoredMaterial
}

export interface Rebuilt {
  /** Without materials or judgements. */
  state: CraftingState
  materials: RebuiltMaterial[]
  /** Why `init`, `add` or `push` would refuse the build, whatever its policies say. */
  refusals: string[]
  gaps: Gap[]
}

/** The run that the same commands, on the same files, would make of `plan`. */
export async function rebuild(replay: Replay, plan: Plan): Promise<Rebuilt> {
  const state = stateFor(replay, plan)
  const rebuilt: Rebuilt = {state, materials: [], refusals: [], gaps: []}
  const identities = await collectedIdentities(replay, plan)
  const present: MaterialIdentity[] = []
  for (const stored of replay.evidence.materials) {
    const {name, judgedAs} = identities.get(stored) ?? stored
    const declared = declarationOf(plan, name)
    const kind = declared && !declared.prefix ? declared.type : stored.kind
    present.push({name, kind})
    const described = await describeAs(replay.evidence, stored, kind, rebuilt)
    if (!described) continue
    const before = replay.currentPlan && declarationOf(replay.currentPlan, stored.name)
    const annotations = {
      ...redeclared(described.annotations, before?.annotations, declared?.annotations),
      [MATERIAL_NAME]: name,
    }
    const unmet = unmetAnnotations(declared?.annotations, annotations)
    if (unmet.length > 0) rebuilt.refusals.push(annotationsRequired(unmet, name).message)
    rebuilt.materials.push({name, kind, judgedAs, descriptor: {...described, annotations}, stored})
  }
  rebuilt.refusals.push(...missingMaterials(plan, present).map(({message}) => message))
  checkEnvironment(replay.evidence, rebuilt)
  return rebuilt
}

/** A refusal of the user's, as text. Anything else is a bug, and goes on. */
export function reasonOf(error: unknown): string {
  if (!(error instanceof UserError)) throw error
  return error.problems.map(({message}) => message).join('; ')
}

function stateFor({session, caller, evidence, currentPlan}: Replay, plan: Plan): CraftingState {
  const {predicate, subject} = evidence.statement
  const variables = Object.entries(predicate.env ?? {}).filter(
    ([name]) => plan.envAllowList.includes(name) || !currentPlan?.envAllowList.includes(name),
  )
  const {organization} = caller
  return {
    formatVersion: STATE_FORMAT,
    controlPlane: session.location(),
    dryRun: true,
    release: false,
    caller: {
      ...caller,
      tokenId: predicate.auth?.id,
      organization: {...organization, settings: {...organization.settings, allowedHosts: []}},
    },
    run: evidence.run,
    plan,
    runner: {
      type: predicate.runnerType as RunnerContext['type'],
      url: predicate.runnerURL,
      variables: Object.fromEntries(variables),
      missingVariables: [],
      environment: predicate.runnerEnvironment as RunnerContext['environment'],
      authenticated: predicate.runnerAuthenticated === true,
      workflowFilePath: predicate.runnerWorkflowFilePath,
    },
    env: {},
    annotations: redeclared(predicate.annotations, currentPlan?.annotations, plan.annotations),
    head: subject.find(({name}) => name === 'git.head'),
    materials: [],
    judgements: [],
  }
}

/** The annotations that the build gave, with those that `after` fixes in place of `before`'s. */
function redeclared<T>(
  recorded: Record<string, T> = {},
  before?: Annotation[],
  after?: Annotation[],
): Record<string, T | string> {
  const fixed = fixedAnnotations(before)
  const given = Object.entries(recorded).filter(([key, value]) => own(fixed, key) !== value)
  return {...Object.fromEntries(given), ...fixedAnnotations(after)}
}

/** What `init` collects takes its name from the contract. */
async function collectedIdentities(
  {session, evidence}: Replay,
  plan: Plan,
): Promise<Map<StoredMaterial, Pick<MaterialIdentity, 'name' | 'judgedAs'>>> {
  const identities = new Map<StoredMaterial, Pick<MaterialIdentity, 'name' | 'judgedAs'>>()
  const collected = evidence.materials.filter(
    ({collectedAs, descriptor}) => collectedAs && descriptor.annotations?.[MATERIAL_STORED],
  )
  for (const [kind, materials] of groupBy(collected, (material) => material.kind)) {
    const documents = []
    for (const material of materials) {
      const document = await readFile(await evidence.file(material))
      documents.push({name: material.collectedAs as string, document})
    }
    const quiet = {...session, reporter: silentReporter}
    const candidates = await craftCollected(quiet, plan, kind as MaterialKindName, documents)
    candidates.forEach((one, index) => identities.set(materials[index] as StoredMaterial, one))
  }
  return identities
}

/** `add` reads a value as the kind that the contract declares, whatever it was read as before. */
async function describeAs(
  evidence: Evidence,
  stored: StoredMaterial,
  kind: MaterialKindName,
  {refusals, gaps}: Rebuilt,
): Promise<Descriptor | undefined> {
  const {name: material, descriptor} = stored
  if (kind === stored.kind) return descriptor
  const cannotTell = (why: string): undefined => {
    gaps.push({material, reason: `it was a ${stored.kind}, and ${why}`})
  }
  if (!isFile(stored) || kind === 'STRING' || kind === 'CONTAINER_IMAGE') {
    return cannotTell(`the value to read as a ${kind} is not recorded`)
  }
  try {
    await evidence.file(stored)
  } catch (error) {
    return cannotTell(`cannot be read as a ${kind}: ${reasonOf(error)}`)
  }
  try {
    const {annotations} = descriptorOf(material, await evidence.craft(stored, kind))
    return {...descriptor, annotations: {...descriptor.annotations, ...annotations}}
  } catch (error) {
    refusals.push(`the material "${material}" is refused: ${reasonOf(error)}`)
    return undefined
  }
}

function checkEnvironment({statement}: Evidence, {state, refusals, gaps}: Rebuilt): void {
  const {plan, runner, annotations} = state
  if (plan.runner && plan.runner !== runner.type) {
    refusals.push(`the contract requires the runner ${plan.runner}`)
  }
  const unmet = unmetAnnotations(plan.annotations, annotations)
  if (unmet.length > 0) refusals.push(annotationsRequired(unmet).message)
  for (const name of plan.envAllowList.filter((one) => !own(statement.predicate.env, one))) {
    gaps.push({reason: `the build did not record whether the variable ${name} was set`})
  }
}
