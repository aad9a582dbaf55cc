import {targetTypeOf} from '../config/target.ts'
import type {ControlPlane} from '../control-plane/interface.ts'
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

/** A run is finished where it was begun. The state never decides where a token goes. */
export function controlPlaneOf(session: Session, state: CraftingState): Promise<ControlPlane> {
  const [begun, current] = [state.controlPlane, session.location()]
  // One server may have several addresses; if it is another server, it will not know the run.
  if (targetTypeOf(begun) === targetTypeOf(current)) return session.controlPlane()
  throw new UserError({
    code: 'WRONG_CONTROL_PLANE',
    message: `This run was begun on ${begun}, but this command would use ${current}.`,
    next: 'Give every command of a run the same control plane and token.',
  })
}
