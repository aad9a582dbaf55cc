export type RunState = 'initialized' | 'success' | 'error' | 'expired' | 'canceled'

export type PolicyOutcome =
  'NOT_APPLICABLE' | 'PASSED' | 'SKIPPED' | 'WARNING' | 'BLOCKED' | 'BYPASSED'

export interface Organization {
  id: string
  name: string
  settings: {
    /** Whether a policy whose attachment does not say is a gate. */
    blockOnPolicyViolation: boolean
    /** Hosts that policies may reach with `http.send`, besides the default ones. */
    allowedHosts: string[]
    /** Whether a result counts for a requirement that its contract does not link it to. */
    autoMatch: boolean
    /** Whether the built-in frameworks that are previews may be used. */
    previewFrameworks: boolean
  }
}

export interface Workflow {
  id: string
  name: string
  project: string
  team: string
  description: string
  contractName: string
  /** Absent when the contract has been deleted. */
  contractRevisionLatest?: number
  runsCount: number
  createdAt: string
}

export interface ProjectVersion {
  id: string
  name: string
  prerelease: boolean
}

/** GitHub Actions lets a workflow last 35 days, its waits for approval included. */
export const DEFAULT_RUN_TTL_MS = 35 * 86_400_000

export interface Run {
  id: string
  state: RunState
  reason?: string
  createdAt: string
  finishedAt?: string
  /** While it is open: when it can no longer be pushed. */
  expiresAt?: string
  workflow: Workflow
  version: ProjectVersion
  contract: {name: string; revision: number; digest: string; latestRevision: number}
  runner: {type: string; url?: string}
  attestationDigest?: string
  policyOutcome?: PolicyOutcome
}

/** What Chainloop's own control plane settles for a run, besides its contract. */
export interface RunTerms {
  /** With `isInline`, files go into the statement. `maxBytes` limits each. */
  storage: {id: string; name: string; isFallback: boolean; isInline: boolean; maxBytes?: number}
  auth?: {id: string; type: string}
  /** The name of the CA that certifies a keyless signer. */
  signingAuthority?: string
  /** An RFC 3161 authority that must vouch for the time of signing. */
  timestampUrl?: string
  collectsAgentConfig: boolean
  skipsRunnerVariables: boolean
}

/** An attestation, or something that one mentions. */
export interface Referrer {
  digest: string
  kind: string
  downloadable: boolean
  createdAt: string
  references?: Referrer[]
  metadata?: Record<string, string>
  annotations?: Record<string, string>
}
