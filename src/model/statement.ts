import type {Descriptor} from './material.ts'
import type {Arguments} from './resources.ts'

export const STATEMENT_TYPE = 'https://in-toto.io/Statement/v1'
export const PREDICATE_TYPE = 'chainloop.dev/attestation/v0.2'
/** The key under which attestation policies stand beside material names. */
export const ATTESTATION_KEY = 'CHAINLOOP.ATTESTATION'

export interface RecordedViolation {
  subject: string
  message: string
  vulnerability?: Record<string, unknown>
  sast?: Record<string, unknown>
  license_violation?: Record<string, unknown>
}

export interface ResourceReference {
  name: string
  uri: string
  digest: {sha256: string}
  annotations: {name: string; organization: string; revision?: string}
}

export interface Evaluation {
  name: string
  materialName?: string
  description?: string
  annotations?: Record<string, string>
  type: string
  with?: Arguments
  /** The arguments that the build changed from what the contract gives. */
  overriddenInputs?: string[]
  skipped: boolean
  skipReasons?: string[]
  violations?: RecordedViolation[]
  /** Kept apart, so that a reader that knows only `violations` does not count them. */
  suppressedViolations?: RecordedViolation[]
  sources?: string[]
  policyReference: ResourceReference
  groupReference?: ResourceReference
  requirements?: string[]
  gate?: boolean
}

/** A policy of the contract that gave no result. */
export interface NotRun {
  name: string
  reason: string
  gate?: boolean
}

export interface Predicate {
  buildType: string
  builder: {id: string}
  metadata: {
    name: string
    workflowName: string
    workflowID: string
    workflowRunID: string
    project: string
    projectVersion: string
    projectVersionPrerelease: boolean
    team: string
    organization: string
    contractName: string
    contractVersion: string
    initializedAt: string
    finishedAt: string
  }
  env?: Record<string, string>
  annotations?: Record<string, string>
  materials?: Descriptor[]
  runnerType: string
  runnerURL?: string
  runnerEnvironment: string
  runnerAuthenticated?: boolean
  runnerWorkflowFilePath?: string
  auth?: {id: string; type: string}
  casBackend?: {casBackendID: string; casBackendName: string; fallback: boolean}
  signingCA?: string
  signingTSA?: string
  policyEvaluations?: Record<string, Evaluation[]>
  policiesNotRun?: NotRun[]
  policyHasViolations: boolean
  policyEvaluationsCount: number
  policyViolationsCount: number
  policySkippedCount?: number
  policyPassedCount?: number
  policySuppressedCount?: number
  policyHasGates?: boolean
  policyHasGatedViolations?: boolean
  policyCheckBlockingStrategy: 'ENFORCED' | 'ADVISORY'
  policyBlockBypassEnabled: boolean
  /** Whether a gate that was skipped or never ran counts as failed. */
  policyStrict?: boolean
  policyAttBlocked: boolean
}

export interface Statement {
  _type: string
  subject: Descriptor[]
  predicateType: string
  predicate: Predicate
}

export function evaluationsOf(predicate: Predicate): Evaluation[] {
  return Object.values(predicate.policyEvaluations ?? {}).flat()
}
