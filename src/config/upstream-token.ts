import {parseOrUndefined, valueAt} from '../support/fields.ts'

/** What a token of Chainloop's own control plane says of itself. Only that server can check it. */
export interface TokenClaims {
  isUser: boolean
  /** The id of the user, or of the API token. */
  id?: string
  /** Set for an API token that belongs to one organization. */
  organization?: string
  organizationId?: string
}

export function claimsOf(token = ''): TokenClaims {
  const claims = parseOrUndefined(Buffer.from(token.split('.')[1] ?? '', 'base64url'))
  const textAt = (key: string): string | undefined => {
    const value = valueAt(claims, key)
    return (typeof value === 'string' && value) || undefined
  }
  const isUser = [valueAt(claims, 'aud')].flat().includes('user-auth.chainloop')
  return {
    isUser,
    id: textAt(isUser ? 'user_id' : 'jti'),
    organization: textAt('org_name'),
    organizationId: textAt('org_id'),
  }
}
