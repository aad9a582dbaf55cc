import type {Arguments} from './resources.ts'

export const STATUSES = [
  'PASS',
  'FAIL',
  'PARTIAL',
  'NOT_AVAILABLE',
  'EXPIRED',
  'GRACE_PERIOD',
  'EXCEPTION',
] as const

export type Status = (typeof STATUSES)[number]

/** Which policy ran. An `embedded` one, from a file or a URL too, is known only by its digest. */
export interface PolicyIdentity {
  name: string
  digest: string
  source: 'built-in' | 'organization' | 'embedded'
}

/** What one policy said about one material, or about the attestation. */
export interface RecordedResult {
  policy: PolicyIdentity
  /** As used, with whatever the build overrode. */
  with: Arguments
  /** The arguments that the build changed from what the contract gives. */
  overriddenInputs?: string[]
  /** The names of the requirements that the contract links it to. */
  requirements: string[]
  material?: string
  materialDigest?: string
  /** The kind of what it read. */
  kind?: string
  outcome: 'passed' | 'failed' | 'skipped' | 'not-run'
  violations: string[]
  /** Why it was skipped or did not run. */
  reason?: string
}

export interface RunResults {
  runId: string
  attestationDigest: string
  /** When the control plane stored it. */
  storedAt: string
  results: RecordedResult[]
}

/** The results of a run that is about to be stored. */
export interface PendingRun {
  workflow: string
  results: RecordedResult[]
}

/** A run in which one policy's results differed from those before. */
export interface ResultChange extends RunResults {
  sameVersion: boolean
}

/** A workflow's latest attestation for one project version. */
export interface WorkflowEvidence extends RunResults {
  workflow: string
  /**
   * The changes of one policy, by `policyKey`, newest first: those of this version, then those
   * that came before it. It is read only as far as a status needs.
   */
  history?: (policyKey: string) => AsyncIterable<ResultChange>
}

export interface Proof {
  id: string
  requirement: string
  name: string
  /** Exactly one of `project` and `product`. */
  project?: string
  product?: string
  version: string
  /** Of the stored file. */
  digest: string
  fileName: string
  actor: string
  createdAt: string
}

/** All that is known of a project version at one moment. A product version has only proofs. */
export interface Evidence {
  workflows: WorkflowEvidence[]
  /** The latest of each requirement and name. */
  proofs: Proof[]
  /** Links through which any run of the version failed, so that dropping one hides no failure. */
  linkedPolicies?: Array<{requirement: string; key: string}>
}

/** One result, as it bears on a requirement. */
export interface Citation extends Omit<RunResults, 'results'> {
  workflow: string
  policy: string
  material?: string
  materialDigest?: string
  with: Arguments
  overriddenInputs?: string[]
  /** `mismatched` did not count: it had other arguments, or was another policy of that name. */
  outcome: RecordedResult['outcome'] | 'mismatched'
  source: 'explicit' | 'auto'
  violations: string[]
  reason?: string
  /** A mismatch that was not meant for the requirement, so it leaves nothing unjudged. */
  unrelated?: boolean
  /** A pass by an earlier revision of the policy than the current one. */
  earlierRevision?: boolean
  /** When it became older than the periodicity allows. */
  expiredAt?: string
}

/** One policy or manual proof of a requirement. */
export interface Check {
  type: 'policy' | 'proof'
  name: string
  status: Exclude<Status, 'EXCEPTION'>
  reason: string
  optional?: boolean
  expiresAt?: string
  graceEndsAt?: string
  evaluations?: Citation[]
  proof?: Proof
}

/** An exception or an override, as a product version gives it. */
export interface Adjustment {
  status: 'EXCEPTION' | 'PASS' | 'FAIL'
  reason: string
  expires?: string
  product: string
  productVersion: string
}

export interface RequirementStatus {
  name: string
  displayName?: string
  description?: string
  scope: 'PROJECT' | 'PRODUCT'
  /** Absent at product scope. */
  project?: string
  version?: string
  /** The names of the sections that it is in, outermost first. */
  section: string[]
  status: Status
  reason: string
  /** With `evaluated`, which is what the evidence alone says. */
  adjustment?: Adjustment
  evaluated?: {status: Status; reason: string}
  checks: Check[]
}

export interface Score {
  /** From 0 to 100, rounded down to one decimal. */
  score: number
  met: number
  /** Without exceptions. */
  total: number
  /** What a gate asks. */
  compliant: boolean
}

export interface FrameworkStatus extends Score {
  name: string
  displayName?: string
  description?: string
  digest: string
  revision?: number
  /** In reading order. In a product's, one of project scope occurs once for each project. */
  requirements: RequirementStatus[]
  /** Those that were not evaluated: inactive ones, and for a project those of product scope. */
  leftOut: Array<{name: string; section: string[]; reason: string}>
}

export interface ComplianceStatus extends Score {
  at: string
  /** Exactly one of `project` and `product`. */
  project?: string
  product?: string
  version: string
  /** One is `missing` if a product names it, and it or that version does not exist. */
  projects: Array<{name: string; version?: string; missing?: boolean}>
  frameworks: FrameworkStatus[]
  /** What keeps it from complying besides its requirements, such as a project that is missing. */
  gaps: string[]
}

/** A status without its evidence. */
export interface Scorecard extends Omit<ComplianceStatus, 'frameworks'>, Tally {
  frameworks: Array<Pick<FrameworkStatus, 'name' | 'displayName'> & Score & Tally>
  /** One for each requirement, framework and status that is not met. */
  unmet: Unmet[]
}

export interface Tally {
  /** How many requirements have each status. */
  counts: Partial<Record<Status, number>>
  /** How many of those statuses an override gave. */
  overrides: number
}

export interface Unmet extends Pick<RequirementStatus, 'name' | 'displayName' | 'status'> {
  framework: string
  /** Empty at product scope. */
  projects: string[]
}

export interface PolicyCoverage {
  policy: string
  status: 'matched' | 'mismatched' | 'unmatched'
  contracts: Array<{
    contract: string
    status: 'matched' | 'mismatched'
    source: 'explicit' | 'auto'
    with: Arguments
    reason?: string
  }>
}

export interface ProjectCoverage {
  project: string
  coverage: 'full' | 'partial' | 'none'
  /** Whether a product gives the project a framework that has the requirement. */
  assigned: boolean
  products: string[]
  policies: PolicyCoverage[]
}

export interface Coverage {
  requirement: string
  projects: ProjectCoverage[]
  warnings: string[]
}

export interface Project {
  name: string
  latestVersion?: string
  versionsCount: number
  workflowsCount: number
  createdAt: string
}

export interface VersionOfProject {
  name: string
  latest: boolean
  prerelease: boolean
  createdAt: string
}
