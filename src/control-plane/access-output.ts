import type {ApiToken, Role} from '../model/access.ts'
import type {ListedOrganization} from './access-operations.ts'

// These are the shapes that Chainloop's `organization` commands print, with our keys added.

export interface Membership {
  organization: ListedOrganization
  role: Role
  current: boolean
}

export function membershipItem({organization, role, current}: Membership): object {
  const {id, name, createdAt, settings} = organization
  const org = {
    id,
    name,
    createdAt,
    policyViolationBlockingStrategy: strategyOf(organization),
    policyAllowedHostnames: settings.allowedHosts,
  }
  return {id, name, current, joinedAt: createdAt, org, role}
}

export function strategyOf({settings}: ListedOrganization): string {
  return settings.blockOnPolicyViolation ? 'ENFORCED' : 'ADVISORY'
}

/** The secret is no JWT, but scripts look for it under that key. */
export function tokenItem(token: ApiToken, secret?: string): object {
  const scopedEntity = token.project && {type: 'project', name: token.project}
  return {...token, scopedEntity, jwt: secret}
}
