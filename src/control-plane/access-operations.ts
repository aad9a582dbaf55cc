import type {Caller} from './interface.ts'

export interface AccessOperations {
  /** Who the control plane takes the caller for. */
  getCaller(request: object): Promise<Caller>
}
