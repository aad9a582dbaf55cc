import {targetTypeOf} from '../config/target.ts'
import type {Caller, ControlPlane} from '../control-plane/interface.ts'
import {UserError} from '../support/errors.ts'
import type {Environment} from '../support/records.ts'
import type {Reporter} from '../support/reporter.ts'
import type {CraftingState} from './state/crafting-state.ts'

/** What one command has to work with. The control plane is opened only when it is asked for. */
export interface Session {
  cwd: string
  env: Environment
  reporter: Reporter
  /** The store's path or the server's address. */
  location(): string
  controlPlane(): Promise<ControlPlane>
}

const callers = new WeakMap<ControlPlane, Caller>()

/** A run is finished where it was begun. The state never decides where a token goes. */
export async function controlPlaneOf(
  session: Session,
  state: CraftingState,
): Promise<ControlPlane> {
  const location = session.location()
  const type = targetTypeOf(location)
  if (targetTypeOf(state.controlPlane) !== type) {
    throw elsewhere(`on ${state.controlPlane}`, location)
  }
  const controlPlane = await session.controlPlane()
  // Chainloop's own server cannot say who is calling.
  if (type === 'upstream') return controlPlane

  const caller = callers.get(controlPlane) ?? (await controlPlane.getCaller({}))
  callers.set(controlPlane, caller)
  checkOrganization(state, caller, location)
  // The control plane refuses this, and says why, if the run is another token's.
  if (caller.role === 'attester' && caller.actor !== state.caller.actor && !state.dryRun) {
    await controlPlane.getRun({id: state.run.id})
  }
  return controlPlane
}

/**
 * Uploads and policies' questions name no run, so another organization would take the files and
 * answer from its own evidence. One server may have several addresses, so the id decides.
 */
function checkOrganization(state: CraftingState, {organization}: Caller, location: string): void {
  const begun = state.caller.organization
  if (begun.id === organization.id) return
  if (begun.name !== organization.name) {
    throw elsewhere(`in the organization "${begun.name}"`, `"${organization.name}"`)
  }
  // Otherwise the store was made anew. It does not know the run, which can only be dropped.
  if (state.controlPlane !== location) throw elsewhere(`on ${state.controlPlane}`, location)
}

function elsewhere(begun: string, current: string): UserError {
  return new UserError({
    code: 'WRONG_CONTROL_PLANE',
    message: `This run was begun ${begun}, but this command would use ${current}.`,
    next: 'Give every command of a run the same control plane, organization and token.',
  })
}
