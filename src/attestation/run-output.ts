import {isUtf8} from 'node:buffer'
import type {Attestation} from '../control-plane/interface.ts'
import {MATERIAL_INLINE, MATERIAL_STORED, type Descriptor} from '../model/material.ts'
import type {PolicyOutcome, Run, Workflow} from '../model/runs.ts'
import {evaluationsOf, type NotRun, type Statement} from '../model/statement.ts'
import {PAYLOAD_TYPE, readBundle} from '../signing/bundle.ts'
import {own} from '../support/records.ts'
import {
  evaluationOutputs,
  materialOutput,
  namedValues,
  type EvaluationOutput,
  type MaterialOutput,
  type NamedValue,
} from './status.ts'

// The keys of these types, with their mixed casing, are what Chainloop's CLI prints.

export interface RunOutput {
  id: string
  state: (typeof STATE_NAMES)[Run['state']]
  reason?: string
  createdAt: string
  finishedAt?: string
  workflow: Workflow
  runURL?: string
  runnerType: string
  /** Only in the description of one run. */
  contractVersion?: object
  contractRevisionUsed: number
  contractRevisionLatest: number
  projectVersion: {id: string; version: string; prerelease: boolean; markAsRelease: boolean}
  policyStatus: 'passed' | 'failed' | 'skipped' | 'N/A'
  policyOutcome?: PolicyOutcome
  contractName: string
  attestationDigest?: string
}

export interface AttestedMaterial extends MaterialOutput {
  /** The value in base64. */
  raw_value?: string
  uploadedToCAS?: boolean
  embeddedInline?: boolean
}

export interface AttestationOutput {
  envelope: {payloadType: string; payload: string; signatures: Array<{keyid: string; sig: string}>}
  bundle: string
  materials?: AttestedMaterial[]
  envvars?: NamedValue[]
  annotations?: NamedValue[]
  digest: string
  policy_evaluations?: Record<string, EvaluationOutput[]>
  policies_not_run?: NotRun[]
  policy_evaluation_status: {
    strategy: string
    bypassed: boolean
    blocked: boolean
    has_violations: boolean
    has_gated_violations: boolean
  }
  attestation_view_url: string
}

export interface RunDescription {
  workflowRun: RunOutput
  workflow: Workflow
  attestation?: AttestationOutput
  verified: boolean
}

const STATE_NAMES = {
  initialized: 'in progress',
  success: 'success',
  error: 'failed',
  expired: 'expired',
  canceled: 'canceled',
} as const

const RUNNER_NAMES: Record<string, string> = {
  RUNNER_TYPE_UNSPECIFIED: 'Unspecified',
  GITHUB_ACTION: 'GitHub',
  GITLAB_PIPELINE: 'GitLab',
  AZURE_PIPELINE: 'Azure Pipeline',
  JENKINS_JOB: 'Jenkins Job',
  CIRCLECI_BUILD: 'CircleCI Build',
  DAGGER_PIPELINE: 'Dagger Pipeline',
  TEAMCITY_PIPELINE: 'TeamCity Pipeline',
  TEKTON_PIPELINE: 'Tekton Pipeline',
  CHAINLOOP_SANDBOX: 'Chainloop Sandbox',
}

const POLICY_STATUSES: Record<PolicyOutcome, RunOutput['policyStatus']> = {
  PASSED: 'passed',
  WARNING: 'failed',
  BLOCKED: 'failed',
  BYPASSED: 'failed',
  SKIPPED: 'skipped',
  NOT_APPLICABLE: 'N/A',
}

export function outcomesWithStatus(status: string): PolicyOutcome[] {
  const outcomes = Object.keys(POLICY_STATUSES) as PolicyOutcome[]
  return outcomes.filter((outcome) => POLICY_STATUSES[outcome] === status)
}

export function workflowOutput({
  lastRun,
  ...workflow
}: Workflow & {lastRun?: Run}): Workflow & {lastRun?: RunOutput} {
  return {...workflow, lastRun: lastRun && runOutput(lastRun)}
}

export function runOutput(run: Run): RunOutput {
  const {
    id,
    state,
    reason,
    createdAt,
    finishedAt,
    workflow,
    runner,
    contract,
    version,
    policyOutcome,
  } = run
  return {
    id,
    state: STATE_NAMES[state],
    reason,
    createdAt,
    finishedAt,
    workflow,
    runURL: runner.url,
    runnerType: own(RUNNER_NAMES, runner.type) ?? 'Unknown',
    contractName: contract.name,
    contractRevisionUsed: contract.revision,
    contractRevisionLatest: contract.latestRevision,
    projectVersion: {
      id: version.id,
      version: version.name,
      prerelease: version.prerelease,
      markAsRelease: false,
    },
    policyStatus: POLICY_STATUSES[policyOutcome ?? 'NOT_APPLICABLE'],
    policyOutcome,
    attestationDigest: run.attestationDigest,
  }
}

export function attestationOutput({bundle, digest, evaluations}: Attestation): AttestationOutput {
  const {payload, signature} = readBundle(Buffer.from(bundle, 'base64'), digest)
  const {predicate} = JSON.parse(payload.toString()) as Statement
  return {
    envelope: {
      payloadType: PAYLOAD_TYPE,
      payload: payload.toString('base64'),
      signatures: [{keyid: '', sig: signature.toString('base64')}],
    },
    bundle,
    materials: predicate.materials?.map(attestedMaterial),
    envvars: predicate.env && namedValues(predicate.env),
    annotations: predicate.annotations && namedValues(predicate.annotations),
    digest,
    policy_evaluations: evaluationOutputs(evaluations ?? evaluationsOf(predicate)),
    policies_not_run: predicate.policiesNotRun,
    policy_evaluation_status: {
      strategy: predicate.policyCheckBlockingStrategy,
      bypassed: predicate.policyBlockBypassEnabled,
      blocked: predicate.policyAttBlocked,
      has_violations: predicate.policyHasViolations,
      has_gated_violations: predicate.policyHasGatedViolations ?? false,
    },
    attestation_view_url: '',
  }
}

/** A file that was kept has its name under `filename`, and a value only if it is inline. */
function attestedMaterial(descriptor: Descriptor): AttestedMaterial {
  const {name = '', content, annotations = {}} = descriptor
  const uploadedToCAS = annotations[MATERIAL_STORED] === true || undefined
  const embeddedInline = annotations[MATERIAL_INLINE] === true || undefined
  const raw = content ? Buffer.from(content, 'base64') : Buffer.from(uploadedToCAS ? '' : name)
  return {
    ...materialOutput(descriptor),
    value: isUtf8(raw) ? raw.toString() : '',
    raw_value: raw.toString('base64') || undefined,
    filename: uploadedToCAS || embeddedInline ? name : '',
    annotations: namedValues(annotations),
    uploadedToCAS,
    embeddedInline,
  }
}
