import type {ApiToken, AuditEvent} from '../../model/access.ts'
import {checkName} from '../../model/names.ts'
import {audit} from '../../store/audit.ts'
import {findInstanceToken} from '../../store/instance-tokens.ts'
import {addToken, findTokenByHash, findTokens, stampToken, tokenOf} from '../../store/tokens.ts'
import {UserError} from '../../support/errors.ts'
import type {CreateTokenRequest, ListTokensRequest} from '../access-operations.ts'
import {conflict, notFound} from '../answers.ts'
import type {Page} from '../interface.ts'
import type {Context} from './context.ts'
import {pageByTime} from './cursors.ts'

export async function createToken(
  context: Context,
  request: CreateTokenRequest,
): Promise<ApiToken> {
  const {id, hash, name, role, description = '', project, expiresInSeconds} = request
  const {db, now} = context
  checkTerms(request)

  const [earlier] = await findTokens(context, {id, limit: 1})
  if (earlier) {
    const token = tokenOf(earlier, now)
    const isRepeat =
      earlier.hash === hash &&
      token.name === name &&
      token.role === role &&
      token.project === project
    if (isRepeat) return token
    throw conflict(`The id ${id} belongs to another token.`)
  }
  if ((await findTokenByHash(db, hash)) || (await findInstanceToken(db, hash))) {
    throw conflict('This secret cannot be used.', 'Make a new one, from 32 random bytes.')
  }
  const place = project === undefined ? {scope: 'global' as const} : {project}
  const [namesake] = await findTokens(context, {name, ...place, status: 'active', limit: 1})
  if (namesake) {
    throw conflict(
      `There is an active token named "${name}" already.`,
      `Choose another name, or revoke it: chainloop org api-token revoke --id ${namesake.id}`,
    )
  }

  const expiry = expiresInSeconds && new Date(Date.parse(now) + expiresInSeconds * 1000)
  const row = await addToken(context, {
    id,
    hash,
    name,
    description,
    role,
    project: project ?? null,
    expires_at: expiry ? expiry.toISOString() : null,
  })
  const token = tokenOf(row, now)
  await audit(context, [eventOf('token.create', token)])
  return token
}

export function listTokens(context: Context, request: ListTokensRequest): Promise<Page<ApiToken>> {
  return pageByTime(request, async (position) => {
    const rows = await findTokens(context, {...request, ...position})
    return rows.map((row) => tokenOf(row, context.now))
  })
}

export async function revokeToken(context: Context, {id}: {id: string}): Promise<ApiToken> {
  const {now} = context
  const [row] = await findTokens(context, {id, limit: 1})
  if (!row) {
    throw notFound(`There is no token with the id "${id}".`, 'See "chainloop org api-token list".')
  }
  if (row.revoked_at) return tokenOf(row, now)
  await stampToken(context, id, 'revoked_at')
  const token = tokenOf({...row, revoked_at: now}, now)
  await audit(context, [eventOf('token.revoke', token)])
  return token
}

function checkTerms({name, role, project}: CreateTokenRequest): void {
  checkName('token', name)
  if (project === undefined) return
  checkName('project', project)
  if (role === 'attester') return
  throw new UserError({
    code: 'INVALID_REQUEST',
    message: `Only an attester can be confined to a project; the role ${role} covers the organization.`,
    next: 'Leave out --project or --role.',
  })
}

function eventOf(action: AuditEvent['action'], token: ApiToken): AuditEvent {
  const {id, actor, role, project, expiresAt} = token
  return {action, subject: actor, details: {id, role, project, expiresAt}}
}
