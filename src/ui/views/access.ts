import {strategyOf, type Membership} from '../../control-plane/access-output.ts'
import type {ApiToken, AuditEntry} from '../../model/access.ts'
import {isRecord} from '../../support/records.ts'
import {stacked, timeText, toned, yesNo, type Text, type View} from '../view.ts'

export function membershipsView(memberships: Membership[]): View {
  const rows = memberships.map(({organization, role, current}) => [
    current ? toned('strong', organization.name) : organization.name,
    yesNo(current),
    role,
    strategyOf(organization),
    timeText(organization.createdAt),
  ])
  const header = ['Name', 'Current', 'Role', 'Default Policy strategy', 'Created At']
  return [{header, sections: [rows]}]
}

export function tokensView(tokens: ApiToken[]): View {
  if (tokens.length === 0) return [{lines: ['There are no such tokens.']}]
  const rows = tokens.map((token) => [
    token.id,
    stacked([token.name, ...(token.description ? [toned('dim', token.description)] : [])]),
    token.role,
    token.project ? `project/${token.project}` : 'global',
    timeText(token.createdAt),
    statusText(token),
    timeText(token.lastUsedAt),
  ])
  const header = ['ID', 'Name', 'Role', 'Scope', 'Created At', 'Status', 'Last used at']
  return [{header, sections: [rows]}]
}

export function auditView(entries: AuditEntry[]): View {
  if (entries.length === 0) return [{lines: ['There are no such entries.']}]
  const rows = entries.map(({createdAt, actor, action, subject, details}) => [
    createdAt.replace(/\.\d+/, ''),
    actor,
    action,
    // Whole, since --subject takes nothing less.
    subject,
    stacked(
      Object.entries(details).map(([name, value]) => [toned('dim', `${name}: `), valueText(value)]),
    ),
  ])
  return [{header: ['Time', 'Actor', 'Action', 'Subject', 'Details'], sections: [rows]}]
}

function statusText({status, expiresAt, revokedAt}: ApiToken): Text {
  if (status !== 'active') return toned('bad', `${status} ${timeText(revokedAt ?? expiresAt)}`)
  return toned('good', expiresAt ? `active until ${timeText(expiresAt)}` : 'active')
}

function valueText(value: unknown): string {
  if (isRecord(value) && 'to' in value) {
    return `${JSON.stringify(value.from)} -> ${JSON.stringify(value.to)}`
  }
  return typeof value === 'string' ? shortened(value) : JSON.stringify(value)
}

function shortened(text: string): string {
  return text.replace(/(sha256:[0-9a-f]{12})[0-9a-f]{52}$/, '$1')
}
