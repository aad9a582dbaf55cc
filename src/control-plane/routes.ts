import type {Access} from '../model/access.ts'
import type {ControlPlane, OperationName, UpstreamCalls} from './interface.ts'

export const API_PREFIX = '/api/v1'

export interface Route {
  method: 'GET' | 'POST' | 'PUT' | 'DELETE'
  /** A `:name` is filled from the request. Its other fields go in the query or the JSON body. */
  path: string
  /** Who may call it. The service enforces this, however it is reached. */
  access: Access
  /** Who may besides, with a request that has `dryRun` set. */
  dryRunAccess?: Access
}

/** How operations travel over HTTP. The server, the client and the OpenAPI document all read it. */
export const ROUTES: Readonly<Record<OperationName, Route>> = {
  getCaller: {method: 'GET', path: '/caller', access: 'any'},
  createOrganization: {method: 'PUT', path: '/organizations/:id', access: 'instance'},
  listOrganizations: {method: 'GET', path: '/organizations', access: 'any'},
  createToken: {method: 'PUT', path: '/tokens/:id', access: 'admin'},
  listTokens: {method: 'GET', path: '/tokens', access: 'admin'},
  revokeToken: {method: 'POST', path: '/tokens/:id/revoke', access: 'admin'},
  listAuditEntries: {method: 'GET', path: '/audit', access: 'read'},

  apply: {method: 'POST', path: '/apply', access: 'edit', dryRunAccess: 'read'},
  deleteResources: {method: 'POST', path: '/delete', access: 'edit'},
  listResources: {method: 'GET', path: '/resources/:kind', access: 'read'},
  getResource: {method: 'GET', path: '/resources/:kind/:name', access: 'read'},
  getHistory: {method: 'GET', path: '/resources/:kind/:name/history', access: 'read'},
  saveWorkflow: {method: 'PUT', path: '/projects/:project/workflows/:workflow', access: 'edit'},
  listWorkflows: {method: 'GET', path: '/workflows', access: 'read'},
  startRun: {method: 'PUT', path: '/runs/:id', access: 'attest'},
  getRun: {method: 'GET', path: '/runs/:id', access: 'any'},
  listRuns: {method: 'GET', path: '/runs', access: 'read'},
  cancelRun: {method: 'POST', path: '/runs/:id/cancel', access: 'attest'},
  getRunState: {method: 'GET', path: '/runs/:id/state', access: 'attest'},
  saveRunState: {method: 'PUT', path: '/runs/:id/state', access: 'attest'},
  deleteRunState: {method: 'DELETE', path: '/runs/:id/state', access: 'attest'},
  certifyKey: {method: 'POST', path: '/runs/:id/certificate', access: 'attest'},
  getTrustRoot: {method: 'GET', path: '/trust-root', access: 'any'},
  storeAttestation: {method: 'PUT', path: '/runs/:id/attestation', access: 'attest'},
  getAttestation: {method: 'GET', path: '/attestations/:digest', access: 'any'},
  getCompliance: {method: 'GET', path: '/compliance', access: 'any'},
  getScores: {method: 'POST', path: '/compliance/scores', access: 'read'},
  checkRequirements: {method: 'POST', path: '/projects/:project/requirements/check', access: 'any'},
  getCoverage: {method: 'POST', path: '/requirements/:requirement/coverage', access: 'read'},
  submitProof: {method: 'PUT', path: '/proofs/:id', access: 'edit'},
  listProofs: {method: 'GET', path: '/proofs', access: 'read'},
  listProjects: {method: 'GET', path: '/projects', access: 'read'},
  listVersions: {method: 'GET', path: '/projects/:project/versions', access: 'read'},
  getOrganization: {method: 'GET', path: '/organization', access: 'read'},
  updateOrganization: {method: 'POST', path: '/organization', access: 'admin'},
  previewCompliance: {method: 'POST', path: '/compliance/preview', access: 'read'},
  listSessions: {method: 'GET', path: '/sessions', access: 'read'},
  getSessionStats: {method: 'GET', path: '/sessions/stats', access: 'read'},
  searchSessions: {method: 'GET', path: '/sessions/search', access: 'read'},
  getSession: {method: 'GET', path: '/sessions/record', access: 'read'},
  searchEdits: {method: 'GET', path: '/sessions/edits', access: 'read'},
  findFileVersions: {method: 'POST', path: '/file-versions/search', access: 'any'},
  getArtifact: {method: 'GET', path: '/artifacts/:digest', access: 'any'},
  discover: {method: 'GET', path: '/referrers/:digest', access: 'any'},
}

/** Raw bytes: PUT stores them and GET returns them. */
export const ARTIFACT_CONTENT_PATH = '/artifacts/:digest/content'

/** The whole organization as a tar file: GET exports it and PUT imports it. */
export const ARCHIVE_PATH = '/organization/archive'

export type StreamName = Exclude<keyof ControlPlane, OperationName | 'close' | keyof UpstreamCalls>

/** The operations whose request or answer is a stream of bytes. */
export const STREAM_ROUTES: Readonly<Record<StreamName, Route>> = {
  uploadArtifact: {method: 'PUT', path: ARTIFACT_CONTENT_PATH, access: 'attest'},
  downloadArtifact: {method: 'GET', path: ARTIFACT_CONTENT_PATH, access: 'read'},
  exportOrganization: {method: 'GET', path: ARCHIVE_PATH, access: 'admin'},
  importOrganization: {method: 'PUT', path: ARCHIVE_PATH, access: 'admin'},
}

export const ALL_ROUTES: Readonly<Record<string, Route>> = {...ROUTES, ...STREAM_ROUTES}

/** Chooses the instance token's organization. With any other token, it must name that token's own. */
export const ORGANIZATION_HEADER = 'chainloop-organization'

/** On every reply, so that a client never takes another server's 200 for a stored write. */
export const API_HEADER = 'chainloop-api'

export const MAX_JSON_BODY_BYTES = 96 * 1024 * 1024

export const OPERATION_NAMES = Object.keys(ROUTES) as OperationName[]

export function hasBody({method}: Route): boolean {
  return method === 'POST' || method === 'PUT'
}

export function pathParameters(path: string): string[] {
  return Array.from(path.matchAll(/:(\w+)/g), (match) => match[1] as string)
}
