import {
  MATERIAL_INLINE,
  MATERIAL_NAME,
  MATERIAL_STORED,
  MATERIAL_TYPE,
  type Descriptor,
} from '../model/material.ts'
import type {PlannedMaterial} from '../model/plan.ts'
import type {Annotation} from '../model/resources.ts'
import type {PolicyOutcome} from '../model/runs.ts'
import type {Evaluation, NotRun, RecordedViolation} from '../model/statement.ts'
import {isFilled} from '../policy/completeness.ts'
import {hasViolations, outcomeOf, type Verdicts} from '../policy/outcome.ts'
import {declarationOf} from '../policy/selection.ts'
import {compareText} from '../support/records.ts'
import type {AddedMaterial, CraftingState} from './state/crafting-state.ts'
import {verdictsIn} from './statement.ts'
import {byMaterial} from './verdicts.ts'

// The keys of these types, with their mixed casing, are what Chainloop's CLI prints.

export interface NamedValue {
  name: string
  value: string
}

export interface MaterialOutput {
  name: string
  value: string
  hash: string
  tag: string
  filename: string
  type: string
  annotations?: NamedValue[]
}

export interface MaterialStatus extends MaterialOutput {
  Set: boolean
  IsOutput: boolean
  Required: boolean
  SkipUpload: boolean
  group?: string
}

export interface EvaluationOutput {
  name: string
  material_name?: string
  description?: string
  annotations?: Record<string, string>
  violations?: Array<RecordedViolation & {suppress?: true}>
  policy_reference: {name: string; digest: {sha256: string}}
  with?: Record<string, string>
  overridden_inputs?: string[]
  type: string
  skipped: boolean
  skip_reasons?: string[]
  gate?: boolean
}

export interface RunStatus {
  attestationID: string
  initializedAt: string
  workflowMeta: {
    WorkflowID: string
    Name: string
    Team: string
    Project: string
    ContractRevision: string
    ContractName: string
    Organization: string
    ProjectVersion: {id: string; version: string; prerelease: boolean; markAsRelease: boolean}
  }
  materials: MaterialStatus[] | null
  envVars: Record<string, string>
  runnerContext: {
    EnvVars: Record<string, string>
    JobURL: string
    RunnerType: string
    RawRunner: object
  }
  dryRun: boolean
  annotations: NamedValue[]
  isPushed: boolean
  policy_evaluations?: Record<string, EvaluationOutput[]>
  policies_not_run?: NotRun[]
  /** Only once the run is pushed. */
  policy_outcome?: PolicyOutcome
  has_policy_violations: boolean
  must_block_on_policy_violations: boolean
  timestamp_authority: string
  attestation_view_url: string
  digest: string
  terminal_output: string | null
}

/** The annotations that say what a material's own keys do. */
export const RESTATED = [MATERIAL_NAME, MATERIAL_TYPE, MATERIAL_STORED, MATERIAL_INLINE]

/** `final` holds the verdicts of a push. */
export function statusOf(state: CraftingState, final?: Verdicts): RunStatus {
  const {run, runner, caller, dryRun} = state
  const {evaluations, notRun} = final ?? verdictsIn(state)
  const materials = materialsOf(state)
  return {
    attestationID: dryRun ? '' : run.id,
    initializedAt: run.createdAt,
    workflowMeta: {
      WorkflowID: run.workflow.id,
      Name: run.workflow.name,
      Team: run.workflow.team,
      Project: run.workflow.project,
      ContractRevision: String(run.contract.revision),
      ContractName: run.contract.name,
      Organization: caller.organization.name,
      ProjectVersion: {
        id: run.version.id,
        version: run.version.name,
        prerelease: run.version.prerelease,
        markAsRelease: state.release,
      },
    },
    materials: materials.length > 0 ? materials : null,
    envVars: state.env,
    runnerContext: {
      EnvVars: runner.variables,
      JobURL: runner.url ?? '',
      RunnerType: runner.type,
      RawRunner: {},
    },
    dryRun,
    annotations: namedValues(state.annotations, state.plan.annotations),
    isPushed: final !== undefined,
    policy_evaluations: evaluationOutputs(evaluations),
    policies_not_run: notRun.length > 0 ? notRun : undefined,
    policy_outcome: final && outcomeOf(final),
    has_policy_violations: evaluations.some(hasViolations),
    must_block_on_policy_violations: caller.organization.settings.blockOnPolicyViolation,
    timestamp_authority: state.terms?.timestampUrl ?? '',
    attestation_view_url: '',
    digest: run.attestationDigest ?? '',
    terminal_output: null,
  }
}

export function materialStatus(
  {plan}: CraftingState,
  {name, descriptor}: AddedMaterial,
): MaterialStatus {
  return {...materialOutput(descriptor), Set: true, ...termsOf(declarationOf(plan, name))}
}

export function materialOutput({
  name,
  digest = {},
  content,
  annotations = {},
}: Descriptor): MaterialOutput {
  const shown = Object.entries(annotations).filter(([key]) => !RESTATED.includes(key))
  return {
    name: String(annotations[MATERIAL_NAME]),
    value: name ?? Buffer.from(content ?? '', 'base64').toString(),
    hash: digest.sha256 ? `sha256:${digest.sha256}` : '',
    tag: String(annotations['chainloop.material.image.tag'] ?? ''),
    filename: '',
    type: String(annotations[MATERIAL_TYPE]),
    annotations: shown.length > 0 ? namedValues(Object.fromEntries(shown)) : undefined,
  }
}

export function evaluationOutputs(
  evaluations: Evaluation[],
): Record<string, EvaluationOutput[]> | undefined {
  if (evaluations.length === 0) return undefined
  const groups = Object.entries(byMaterial(evaluations))
  return Object.fromEntries(groups.map(([key, group]) => [key, group.map(evaluationOutput)]))
}

/** Sorted by name. A declared annotation that has no value yet is listed with an empty one. */
export function namedValues(
  values: Record<string, unknown> = {},
  declared: Annotation[] = [],
): NamedValue[] {
  const all = new Map<string, unknown>([
    ...declared.map(({name, value = ''}) => [name, value] as const),
    ...Object.entries(values),
  ])
  const list = Array.from(all, ([name, value]) => ({name, value: String(value)}))
  return list.sort((left, right) => compareText(left.name, right.name))
}

function evaluationOutput(evaluation: Evaluation): EvaluationOutput {
  const {violations = [], suppressedViolations = [], policyReference} = evaluation
  const all = [
    ...violations,
    ...suppressedViolations.map((one) => ({...one, suppress: true as const})),
  ]
  return {
    name: evaluation.name,
    material_name: evaluation.materialName,
    description: evaluation.description,
    annotations: evaluation.annotations,
    violations: all.length > 0 ? all : undefined,
    policy_reference: {name: policyReference.name, digest: policyReference.digest},
    with: evaluation.with,
    overridden_inputs: evaluation.overriddenInputs,
    type: evaluation.type,
    skipped: evaluation.skipped,
    skip_reasons: evaluation.skipReasons,
    gate: evaluation.gate,
  }
}

function materialsOf(state: CraftingState): MaterialStatus[] {
  const open = state.plan.materials.filter((declared) => !isFilled(declared, state.materials))
  const all = [
    ...state.materials.map((material) => materialStatus(state, material)),
    ...open.map((declared) => ({
      name: declared.prefix ? `${declared.name}*` : declared.name,
      value: '',
      hash: '',
      tag: '',
      filename: '',
      type: declared.type,
      annotations: declared.annotations && namedValues({}, declared.annotations),
      Set: false,
      ...termsOf(declared),
    })),
  ]
  // The contract's order, and then the extra materials in the order they were added.
  const order = new Map(state.plan.materials.map(({name}, index) => [name, index]))
  const rank = ({name}: MaterialStatus): number => order.get(name) ?? order.size
  return all.sort((left, right) => rank(left) - rank(right))
}

function termsOf(
  declared?: PlannedMaterial,
): Pick<MaterialStatus, 'IsOutput' | 'Required' | 'SkipUpload' | 'group'> {
  return {
    IsOutput: declared?.output ?? false,
    Required: declared !== undefined && !declared.optional && !declared.group,
    SkipUpload: declared?.skip_upload ?? false,
    group: declared?.group,
  }
}
