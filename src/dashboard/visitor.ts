import type {Visit} from './page.ts'

/** Someone who has been let in. */
export interface Visitor {
  plane: Visit['plane']
  organization: string
  /** Present when there is a session to sign out of. */
  signedInAs?: string
  /** Whether they may choose another organization. */
  canSwitch?: boolean
}
