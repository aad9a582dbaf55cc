import type {KeyObject} from 'node:crypto'
import type {Role} from '../model/access.ts'
import type {ImportedArchive} from '../model/archive.ts'
import type {Diagnostic} from '../model/diagnostics.ts'
import type {Plan} from '../model/plan.ts'
import type {Placement, Rebuild, Standing} from '../model/preview.ts'
import type {Kind, Resource, ResourceId} from '../model/resources.ts'
import type {
  Organization,
  PolicyOutcome,
  Referrer,
  Run,
  RunState,
  RunTerms,
  Workflow,
} from '../model/runs.ts'
import type {Evaluation} from '../model/statement.ts'
import type {FileVersion, RepositoryIdentity, SessionOverview} from '../model/trace.ts'
import type {Action, Change} from '../resources/planner.ts'
import type {Submission} from '../resources/submission.ts'
import type {AccessOperations} from './access-operations.ts'
import type {ComplianceOperations} from './compliance-operations.ts'
import type {SessionOperations} from './session-operations.ts'

export interface Page<T> {
  items: T[]
  /** The cursor of the next page, when there is one. */
  next?: string
}

export interface PageRequest {
  limit?: number
  cursor?: string
}

/** Who acts, and for which organization. */
export interface Identity {
  organization: Organization
  actor: string
  tokenId?: string
}

/** Who is calling, and what they may do. */
export interface Caller extends Identity {
  role: Role
  /** The one project that an attester is confined to. */
  project?: string
  /** The instance token, or whoever opens the store's file: an admin of every organization. */
  instance?: boolean
}

export interface ApplyRequest extends Submission {
  dryRun?: boolean
  set?: string
  prune?: boolean
  /** Adds the stored form of whatever changes, for a diff. */
  withPrevious?: boolean
  /** Makes it an error if a resource exists already (`create`), or does not yet (`update`). */
  only?: 'create' | 'update'
  /** The project that a new contract belongs to. Only Chainloop's own server has such contracts. */
  project?: string
  requestId?: string
}

export interface DeleteRequest {
  resources: ResourceId[]
  dryRun?: boolean
  requestId?: string
}

export interface ChangeSet {
  changes: Array<Change & {previous?: Resource}>
  warnings: Diagnostic[]
}

export interface StoredResource extends ResourceId {
  resource: Resource
  digest: string
  builtIn: boolean
  /** The rest is absent for what is built in. */
  id?: string
  revision?: number
  latestRevision?: number
  /** Set for a contract that one project owns, on Chainloop's own server. */
  project?: string
  set?: string
  createdAt?: string
  revisionCreatedAt?: string
  deletedAt?: string
  usedBy?: ResourceId[]
  workflows?: Array<Pick<Workflow, 'id' | 'name' | 'project'>>
}

export interface HistoryEvent {
  revision: number
  action: Exclude<Action, 'unchanged'>
  digest?: string
  actor: string
  createdAt: string
}

export interface WorkflowName {
  project: string
  workflow: string
}

/** An existing contract by name, or one read from a file, which is created if it is new. */
export interface ContractChoice {
  contractName?: string
  contractFile?: Submission
}

export interface SaveWorkflowRequest extends WorkflowName, ContractChoice {
  only: 'create' | 'update'
  team?: string
  description?: string
  requestId?: string
}

export interface StartRunRequest extends WorkflowName, ContractChoice {
  /** Chosen by the client, so that a repeated request starts no second run. */
  id: string
  /** For a new workflow that names no contract: this one, if it exists. */
  defaultContract?: string
  contractRevision?: number
  version?: {name?: string; useLatest?: boolean; mustExist?: boolean; markLatest?: boolean}
  runner?: Run['runner']
  dryRun?: boolean
}

export interface StartedRun {
  run: Run
  plan: Plan
  caller: Identity
  terms?: RunTerms
  warnings: Diagnostic[]
}

export interface ListRunsRequest extends Partial<WorkflowName>, PageRequest {
  version?: string
  state?: RunState
  outcomes?: PolicyOutcome[]
}

export interface StoreAttestationRequest {
  id: string
  /** Base64 of the bundle's exact bytes. */
  bundle: string
  /** PEM. Needed when the bundle has no certificate. */
  publicKey?: string
  release?: boolean
}

export interface Attestation {
  digest: string
  runId: string
  /** Base64. */
  bundle: string
  /** The key that a key-signed bundle was checked with when it was stored. */
  publicKey?: string
  /** The policy results, if the statement only refers to them. No signature was checked for these. */
  evaluations?: Evaluation[]
}

export interface Artifact {
  digest: string
  size: number
  fileName: string
}

export interface SavedRunState {
  digest: string
  content: string
}

export interface PreviewRequest {
  proposed?: Submission
  pruned?: ResourceId[]
  /** Each stands in for its workflow's latest attestation of that version. */
  rebuilds?: Rebuild[]
}

export interface FindFileVersionsRequest extends RepositoryIdentity, PageRequest {
  path?: string
  /** Also finds the versions, under any path, in which an agent wrote one of these lines. */
  keys?: string[]
}

export interface ExportRequest {
  skipMissingArtifacts?: boolean
}

export interface ImportRequest {
  /** Refuses any other archive. */
  digest?: string
  /** A server's limit, which a client cannot set. */
  maxArtifactBytes?: number
}

/** A function may be called again for each attempt. A stream gets one attempt. */
export type ArchiveSource = AsyncIterable<Buffer> | (() => AsyncIterable<Buffer>)

/** Calls whose request and answer are JSON. Each is safe to repeat with the same request. */
export interface Operations extends AccessOperations, ComplianceOperations, SessionOperations {
  apply(request: ApplyRequest): Promise<ChangeSet>
  deleteResources(request: DeleteRequest): Promise<ChangeSet>
  listResources(
    request: {kind: Kind; builtIn?: boolean} & PageRequest,
  ): Promise<Page<StoredResource>>
  getResource(request: ResourceId & {revision?: number}): Promise<StoredResource>
  /** Oldest first. */
  getHistory(request: ResourceId & PageRequest): Promise<Page<HistoryEvent>>

  saveWorkflow(request: SaveWorkflowRequest): Promise<{workflow: Workflow; warnings: Diagnostic[]}>
  listWorkflows(
    request: Partial<WorkflowName> & {limit?: number; page?: number},
  ): Promise<{items: Array<Workflow & {lastRun?: Run}>; total: number}>

  startRun(request: StartRunRequest): Promise<StartedRun>
  getRun(request: {id: string}): Promise<Run>
  listRuns(request: ListRunsRequest): Promise<Page<Run>>
  cancelRun(request: {
    id: string
    trigger: 'failure' | 'cancellation'
    reason?: string
  }): Promise<Run>

  getRunState(request: {id: string}): Promise<SavedRunState>
  /** Fails with STALE_STATE unless the stored state has `baseDigest`. */
  saveRunState(request: {
    id: string
    content: string
    baseDigest?: string
    requestId?: string
  }): Promise<{digest: string}>
  deleteRunState(request: {id: string}): Promise<object>

  /** `proof` is the key's signature of the run's id. */
  certifyKey(request: {
    id: string
    publicKey: string
    proof: string
  }): Promise<{certificate: string}>
  /** With `bundleDigest`, only the CAs that may vouch for that bundle. */
  /** With `organization`, the CAs vouch for the bundle only if its certificate names that one. */
  getTrustRoot(request: {bundleDigest?: string}): Promise<{chain: string; organization?: string}>
  storeAttestation(request: StoreAttestationRequest): Promise<Run>
  getAttestation(request: {digest: string}): Promise<Attestation>

  /** Stores nothing. */
  previewCompliance(request: PreviewRequest): Promise<{requirements: Array<Placement & Standing>}>
  /** Oldest first. A session is listed once for each time that it was pushed. */
  listSessions(request: RepositoryIdentity & PageRequest): Promise<Page<SessionOverview>>
  findFileVersions(request: FindFileVersionsRequest): Promise<Page<FileVersion>>

  getArtifact(request: {digest: string}): Promise<Artifact>
  discover(
    request: {digest: string; kind?: string} & PageRequest,
  ): Promise<{result: Referrer; next?: string}>
}

export type OperationName = keyof Operations

/** Where the protocol of Chainloop's own control plane does not fit ours. */
export interface UpstreamCalls {
  /** In place of `getArtifact` and `uploadArtifact`, where each run may have its own storage. */
  uploadUnlessStored(
    artifact: Artifact,
    open: () => AsyncIterable<Buffer>,
    runId?: string,
  ): Promise<Artifact>
  /** In place of `certifyKey`, where the proof has another form. The key stays in this process. */
  certifyOwnKey(key: KeyObject): Promise<{certificate: string}>
}

/** Everything that commands ask of a control plane, wherever it runs. */
export interface ControlPlane extends Operations, Partial<UpstreamCalls> {
  /** `open` may be called again for each attempt. */
  uploadArtifact(artifact: Artifact, open: () => AsyncIterable<Buffer>): Promise<Artifact>
  downloadArtifact(request: {digest: string}): Promise<AsyncIterable<Buffer>>
  exportOrganization(request: ExportRequest): Promise<AsyncIterable<Buffer>>
  importOrganization(request: ImportRequest, source: ArchiveSource): Promise<ImportedArchive>
  close(): Promise<void>
}
