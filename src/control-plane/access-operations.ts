import type {ApiToken, AuditEntry, Role, TokenStatus} from '../model/access.ts'
import type {Organization} from '../model/runs.ts'
import type {Caller, Page, PageRequest} from './interface.ts'

export type ListedOrganization = Organization & {createdAt: string}

export interface CreateTokenRequest {
  /** Chosen by the client, so that a repeated request makes no second token. */
  id: string
  /** The client makes the secret and sends only this, so no server can store or log it. */
  hash: string
  name: string
  role: Role
  description?: string
  project?: string
  expiresInSeconds?: number
}

export interface ListTokensRequest extends PageRequest {
  name?: string
  project?: string
  scope?: 'project' | 'global'
  /** Default: every status. */
  status?: TokenStatus
}

export interface AuditRequest extends PageRequest {
  actor?: string
  /** An action, or its first word. */
  action?: string
  subject?: string
  /** Dates or ISO 8601 times. Both ends are included. */
  since?: string
  until?: string
}

export interface AccessOperations {
  /** Who the control plane takes the caller for. */
  getCaller(request: object): Promise<Caller>

  /** The client chooses `id`, so that a repeated request succeeds. */
  createOrganization(request: {id: string; name: string}): Promise<ListedOrganization>
  /** Those that the caller may act in, by name. */
  listOrganizations(request: PageRequest): Promise<Page<ListedOrganization>>

  createToken(request: CreateTokenRequest): Promise<ApiToken>
  /** Newest first. */
  listTokens(request: ListTokensRequest): Promise<Page<ApiToken>>
  revokeToken(request: {id: string}): Promise<ApiToken>

  /** Newest first. Only an admin is shown the entries about tokens. */
  listAuditEntries(request: AuditRequest): Promise<Page<AuditEntry>>
}
