import type {AccessOperations} from '../../control-plane/access-operations.ts'
import {MAX_TOKEN_SECONDS, ROLES, TOKEN_STATUSES} from '../../model/access.ts'
import {name, page, paging} from './types.ts'
import type {OperationSpec} from './operations.ts'
import {anyText, closed, flag, oneOf, open, text, whole} from './json-schema.ts'

const role = oneOf(ROLES)
const status = oneOf(TOKEN_STATUSES)
const newId = {type: 'string', pattern: '^[0-9a-f-]{36}$', description: 'A UUID of the client.'}
const moment = text(64, 'A date or an ISO 8601 time, which is included.')
const organization = {id: anyText(), name, settings: open({})}
const listedOrganization = open({...organization, createdAt: anyText()})

const token = open({
  id: anyText(),
  name,
  actor: anyText('How histories and the audit trail name it.'),
  description: anyText(),
  role,
  'project?': name,
  status,
  createdAt: anyText(),
  'expiresAt?': anyText(),
  'revokedAt?': anyText(),
  'lastUsedAt?': anyText('To within a minute.'),
})

export const ACCESS_API: Readonly<Record<keyof AccessOperations, OperationSpec>> = {
  getCaller: {
    summary: 'Read who the token stands for',
    request: closed({}),
    response: open({
      organization: open(organization),
      actor: anyText(),
      role,
      'project?': name,
      'tokenId?': anyText(),
      'instance?': flag('Whether it may act in every organization.'),
    }),
  },
  createOrganization: {
    summary: 'Create an organization',
    request: closed({id: newId, name}),
    response: listedOrganization,
  },
  listOrganizations: {
    summary: 'List the organizations that the token may act in, by name',
    request: closed(paging),
    response: page(listedOrganization),
  },
  createToken: {
    summary: 'Create a token, from the hash of a secret that the client has made',
    request: closed({
      id: newId,
      hash: {
        type: 'string',
        pattern: '^[0-9a-f]{64}$',
        description: 'SHA-256 of the secret, which should hold 32 random bytes.',
      },
      name,
      role,
      'description?': text(),
      'project?': name,
      'expiresInSeconds?': whole(1, MAX_TOKEN_SECONDS),
    }),
    response: token,
  },
  listTokens: {
    summary: 'List tokens, newest first',
    request: closed({
      'name?': name,
      'project?': name,
      'scope?': oneOf(['project', 'global']),
      'status?': status,
      ...paging,
    }),
    response: page(token),
  },
  revokeToken: {summary: 'Revoke a token', request: closed({id: text(128)}), response: token},
  listAuditEntries: {
    summary: 'List who changed what, newest first',
    request: closed({
      'actor?': name,
      'action?': text(64, 'An action, or its first word.'),
      'subject?': text(),
      'since?': moment,
      'until?': moment,
      ...paging,
    }),
    response: page(
      open({
        id: anyText(),
        createdAt: anyText(),
        actor: anyText(),
        'tokenId?': anyText(),
        action: anyText(),
        subject: anyText(),
        details: open({}),
      }),
    ),
  },
}
