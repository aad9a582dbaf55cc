import type {Descriptor} from '../model/material.ts'
import {
  PREDICATE_TYPE,
  STATEMENT_TYPE,
  type Evaluation,
  type Predicate,
  type Statement,
} from '../model/statement.ts'
import {failedGates, hasViolations, type Verdicts} from '../policy/outcome.ts'
import {declarationOf} from '../policy/selection.ts'
import {sha256Hex} from '../support/digest.ts'
import {compareText} from '../support/records.ts'
import {BUILD} from '../generated/build.ts'
import type {CraftingState} from './state/crafting-state.ts'
import {recordOfTerms} from './run-terms.ts'
import {byMaterial, evaluationsIn, policiesNotRun} from './verdicts.ts'

export interface PushTerms {
  strict: boolean
  bypass: boolean
  /** Set when the control plane's CA certifies the key. */
  keyless: boolean
}

export function verdictsIn(
  state: CraftingState,
  {strict = false, bypass = false}: Partial<PushTerms> = {},
): Verdicts {
  return {evaluations: evaluationsIn(state), notRun: policiesNotRun(state), strict, bypass}
}

export function descriptorsIn({materials}: CraftingState): Descriptor[] {
  const sorted = [...materials].sort((left, right) => compareText(left.name, right.name))
  return sorted.map(({descriptor}) => descriptor)
}

/** The in-toto statement for the run as it stands. */
export function buildStatement(state: CraftingState, terms: Partial<PushTerms> = {}): Statement {
  const {run, runner, caller} = state
  const env = {...runner.variables, ...state.env}
  const materials = descriptorsIn(state)
  const predicate: Predicate = {
    buildType: 'chainloop.dev/workflowrun/v0.1',
    builder: {id: `chainloop.dev/cli/${BUILD.version}@${BUILD.digest}`},
    metadata: metadataOf(state),
    env: unlessBlank(env),
    annotations: unlessBlank(state.annotations),
    materials: unlessBlank(materials),
    runnerType: runner.type,
    runnerURL: runner.url,
    runnerEnvironment: runner.environment,
    runnerAuthenticated: runner.authenticated || undefined,
    runnerWorkflowFilePath: runner.workflowFilePath,
    auth: caller.tokenId ? {id: caller.tokenId, type: 'AUTH_TYPE_API_TOKEN'} : undefined,
    signingCA: terms.keyless ? 'fileCA' : undefined,
    ...(state.terms && recordOfTerms(state.terms, terms.keyless)),
    policyCheckBlockingStrategy: caller.organization.settings.blockOnPolicyViolation
      ? 'ENFORCED'
      : 'ADVISORY',
    ...policySummary(verdictsIn(state, terms)),
  }
  const workflow = {
    name: `chainloop.workflow.${run.workflow.name}`,
    digest: {sha256: sha256Hex(JSON.stringify([run.id, run.contract.digest, materials]))},
  }
  const subject = [workflow, ...(state.head ? [state.head] : []), ...outputsOf(state)]
  return {_type: STATEMENT_TYPE, subject, predicateType: PREDICATE_TYPE, predicate}
}

function metadataOf({run, caller}: CraftingState): Predicate['metadata'] {
  return {
    name: run.workflow.name,
    workflowName: run.workflow.name,
    workflowID: run.workflow.id,
    workflowRunID: run.id,
    project: run.workflow.project,
    projectVersion: run.version.name,
    projectVersionPrerelease: run.version.prerelease,
    team: run.workflow.team,
    organization: caller.organization.name,
    contractName: run.contract.name,
    contractVersion: String(run.contract.revision),
    initializedAt: run.createdAt,
    finishedAt: new Date().toISOString(),
  }
}

function outputsOf({plan, materials}: CraftingState): Descriptor[] {
  return materials
    .filter(({name, kind}) => kind !== 'STRING' && declarationOf(plan, name)?.output)
    .sort((left, right) => compareText(left.name, right.name))
    .map(({descriptor: {content, ...descriptor}}) => descriptor)
}

type PolicySummary = Pick<
  Predicate,
  Exclude<keyof Predicate & `polic${string}`, 'policyCheckBlockingStrategy'>
>

function policySummary(verdicts: Verdicts): PolicySummary {
  const {evaluations, notRun, strict, bypass} = verdicts
  const count = (measure: (evaluation: Evaluation) => number | boolean | undefined): number =>
    evaluations.reduce((total, evaluation) => total + Number(measure(evaluation) ?? 0), 0)
  return {
    policyEvaluations: unlessBlank(byMaterial(evaluations)),
    policiesNotRun: unlessBlank(notRun),
    policyHasViolations: evaluations.some(hasViolations),
    policyEvaluationsCount: evaluations.length,
    policyViolationsCount: count(({violations}) => violations?.length),
    policySkippedCount: count((one) => one.skipped && !hasViolations(one)) || undefined,
    policyPassedCount: count((one) => !one.skipped && !hasViolations(one)) || undefined,
    policySuppressedCount:
      count(({suppressedViolations}) => suppressedViolations?.length) || undefined,
    policyHasGates: evaluations.some(({gate}) => gate) || undefined,
    policyHasGatedViolations:
      evaluations.some((one) => one.gate && hasViolations(one)) || undefined,
    policyBlockBypassEnabled: bypass,
    policyStrict: strict || undefined,
    policyAttBlocked: !bypass && failedGates(verdicts).length > 0,
  }
}

function unlessBlank<T extends object>(value: T): T | undefined {
  return Object.keys(value).length > 0 ? value : undefined
}
