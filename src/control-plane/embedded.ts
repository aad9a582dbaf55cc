import {checkName} from '../model/names.ts'
import type {Organization} from '../model/runs.ts'
import {ensureOrganization} from '../store/organizations.ts'
import {Store} from '../store/store.ts'
import type {Caller, ControlPlane} from './interface.ts'
import {createService} from './service/service.ts'

/** The service in this process. Whoever can open the file is its administrator. */
export async function openEmbedded(
  path: string,
  organizationName: string,
  runTtlMs?: number,
): Promise<ControlPlane> {
  checkName('organization', organizationName)
  const store = await Store.open(path)
  const organization = await ensureOrganization(store.db, organizationName)
  return {...createService(store, localCaller(organization), runTtlMs), close: () => store.close()}
}

export function localCaller(organization: Organization): Caller {
  return {organization, actor: 'local', role: 'admin', instance: true}
}
