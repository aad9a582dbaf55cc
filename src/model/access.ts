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
