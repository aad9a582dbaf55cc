import type {
  ComplianceStatus,
  Coverage,
  PendingRun,
  Project,
  Proof,
  RequirementStatus,
  Scorecard,
  VersionOfProject,
} from '../model/compliance.ts'
import type {Organization} from '../model/runs.ts'
import type {Submission} from '../resources/submission.ts'
import type {Problem} from '../support/errors.ts'
import type {Page, PageRequest} from './interface.ts'

/** A project or a product. With no version: a project's latest, or the last that a product lists. */
export interface SubjectRequest {
  project?: string
  product?: string
  version?: string
}

export interface StatusRequest extends SubjectRequest {
  /** In place of the frameworks that products attach. */
  framework?: string
  /** ISO 8601. Default: the control plane's present. */
  at?: string
}

export const MAX_SCORED_SUBJECTS = 200

export interface ScoresRequest extends Pick<StatusRequest, 'framework' | 'at'> {
  subjects: SubjectRequest[]
}

/** A scorecard, or the problem that `getCompliance` would have failed with. */
export interface Scored {
  scorecard?: Scorecard
  problem?: Problem
}

export interface RequirementsRequest {
  project: string
  version: string
  framework?: string
  /** With none, every requirement of the framework. */
  requirements?: string[]
  /** Judged as if it were stored, in place of its workflow's latest run. */
  pending?: PendingRun
}

export interface CoverageRequest extends PageRequest {
  requirement: string
  /** Resources that are not applied yet. Names resolve in them first. */
  proposed?: Submission
  coverage?: 'full' | 'partial' | 'none'
  assigned?: boolean
  product?: string
}

export interface SubmitProofRequest extends SubjectRequest {
  /** Chosen by the client, so that a repeated request stores no second proof. */
  id: string
  requirement: string
  name: string
  /** Of a file that has been uploaded. */
  digest: string
  fileName: string
}

export interface ComplianceOperations {
  getCompliance(request: StatusRequest): Promise<ComplianceStatus>
  /** Many statuses of one moment, in brief, in the order of the subjects. */
  getScores(request: ScoresRequest): Promise<{scores: Scored[]}>
  /** For gates: a name that means nothing is NOT_AVAILABLE, and no error. */
  checkRequirements(
    request: RequirementsRequest,
  ): Promise<{requirements: Array<Pick<RequirementStatus, 'name' | 'status' | 'reason'>>}>
  /** Projects are paged, by name. */
  getCoverage(request: CoverageRequest): Promise<Coverage & {next?: string}>

  submitProof(request: SubmitProofRequest): Promise<Proof>
  /** Newest first. */
  listProofs(request: SubjectRequest & {requirement?: string} & PageRequest): Promise<Page<Proof>>
  listProjects(request: PageRequest): Promise<Page<Project>>
  /** Newest first. */
  listVersions(request: {project: string} & PageRequest): Promise<Page<VersionOfProject>>

  getOrganization(request: object): Promise<Organization>
  updateOrganization(
    request: Partial<Organization['settings']> & {requestId?: string},
  ): Promise<Organization>
}
