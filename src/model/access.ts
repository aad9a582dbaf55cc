export const ROLES = ['admin', 'editor', 'attester', 'viewer'] as const

export type Role = (typeof ROLES)[number]

/** The roles that each kind of operation is open to, least powerful first. */
export const ROLES_BY_ACCESS = {
  any: ['viewer', 'attester', 'editor', 'admin'],
  read: ['viewer', 'editor', 'admin'],
  attest: ['attester', 'editor', 'admin'],
  edit: ['editor', 'admin'],
  admin: ['admin'],
  /** No role is enough: only the instance token, and whoever opens the store's file. */
  instance: [],
} as const satisfies Record<string, readonly Role[]>

export type Access = keyof typeof ROLES_BY_ACCESS

/** Ten years. A token that is to last longer is made without an expiry. */
export const MAX_TOKEN_SECONDS = 3660 * 24 * 60 * 60

export const TOKEN_STATUSES = ['active', 'expired', 'revoked'] as const

export type TokenStatus = (typeof TOKEN_STATUSES)[number]

/** All that is known of a token but its hash. */
export interface ApiToken {
  id: string
  name: string
  /** How histories and the audit trail name it. No two tokens of an organization share one. */
  actor: string
  description: string
  role: Role
  project?: string
  status: TokenStatus
  createdAt: string
  expiresAt?: string
  revokedAt?: string
  lastUsedAt?: string
}

export const AUDIT_ACTIONS = [
  'resource.create',
  'resource.update',
  'resource.adopt',
  'resource.prune',
  'resource.delete',
  'workflow.create',
  'workflow.update',
  'version.create',
  'version.mark-latest',
  'version.release',
  'run.start',
  'run.cancel',
  'attestation.store',
  'artifact.upload',
  'proof.submit',
  'organization.create',
  'organization.update',
  'organization.import',
  'token.create',
  'token.revoke',
] as const

export type AuditAction = (typeof AUDIT_ACTIONS)[number]

export interface AuditEvent {
  action: AuditAction
  /** What changed, as in `contract/release`. */
  subject: string
  details?: Record<string, unknown>
}

export interface AuditEntry extends Required<AuditEvent> {
  id: string
  actor: string
  tokenId?: string
  createdAt: string
}

/** The actor of the `generation`th token to have a name: `token:ci`, then `token:ci#2`. */
export function actorOf(name: string, generation: number): string {
  return generation === 1 ? name : `${name}#${generation}`
}
