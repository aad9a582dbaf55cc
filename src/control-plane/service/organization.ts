import type {Project} from '../../model/compliance.ts'
import {checkName} from '../../model/names.ts'
import type {Organization} from '../../model/runs.ts'
import {audit, differences} from '../../store/audit.ts'
import {addOrganization, findOrganizations} from '../../store/organizations.ts'
import {findProjects} from '../../store/projects.ts'
import {saveSettings, settingsAt} from '../../store/settings.ts'
import {UserError} from '../../support/errors.ts'
import {firstPage} from '../../support/pages.ts'
import type {ListedOrganization} from '../access-operations.ts'
import {conflict} from '../answers.ts'
import type {Operations, Page, PageRequest} from '../interface.ts'
import type {Context} from './context.ts'

/** The context is that of the organization to be. */
export async function createOrganization(
  context: Context,
  name: string,
): Promise<ListedOrganization> {
  checkName('organization', name)
  if (await addOrganization(context, name)) {
    await audit(context, [{action: 'organization.create', subject: `organization/${name}`}])
  }
  const id = context.organizationId
  const [organization] = await findOrganizations(context.db, {id, limit: 1})
  if (organization?.name === name) return organization
  if (organization) throw conflict(`The id ${id} belongs to another organization.`)
  throw conflict(
    `The organization "${name}" exists already.`,
    `To work in it: chainloop org set --name ${name}`,
  )
}

export async function listOrganizations(
  {db, caller}: Context,
  {cursor, limit = 1000}: PageRequest,
): Promise<Page<ListedOrganization>> {
  const id = caller.instance ? undefined : caller.organization.id
  const found = await findOrganizations(db, {id, after: cursor, limit: limit + 1})
  return firstPage(found, limit, ({name}) => name)
}

export async function getOrganization(context: Context): Promise<Organization> {
  return {...context.caller.organization, settings: await settingsAt(context)}
}

export async function updateOrganization(
  context: Context,
  changes: Parameters<Operations['updateOrganization']>[0],
): Promise<Organization> {
  const current = await settingsAt(context)
  await saveSettings(context, {
    blockOnPolicyViolation: changes.blockOnPolicyViolation ?? current.blockOnPolicyViolation,
    allowedHosts: [...new Set(changes.allowedHosts?.map(readHost) ?? current.allowedHosts)],
    autoMatch: changes.autoMatch ?? current.autoMatch,
    previewFrameworks: changes.previewFrameworks ?? current.previewFrameworks,
  })
  const updated = await getOrganization(context)
  const details = differences(current, updated.settings)
  const subject = `organization/${updated.name}`
  if (details) await audit(context, [{action: 'organization.update', subject, details}])
  return updated
}

export async function listProjects(
  context: Context,
  {cursor = '', limit = 1000}: PageRequest,
): Promise<Page<Project>> {
  const found = await findProjects(context, {after: cursor, limit: limit + 1})
  return firstPage(found, limit, ({name}) => name)
}

/** Hosts are compared whole, so a URL, a port or a wildcard would quietly allow nothing. */
function readHost(text: string): string {
  if (/^([\w-]+(\.[\w-]+)*|\[[\da-f:.]+\])$/i.test(text)) return text.toLowerCase()
  throw new UserError({
    code: 'INVALID_HOST',
    message: `"${text}" is not a host name.`,
    next: 'Give the name alone, as in api.example.com: no scheme, port, path or wildcard.',
  })
}
