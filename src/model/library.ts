import type {Place} from '../support/errors.ts'
import type {Kind, ResourceId, ResourcesByKind} from './resources.ts'

/**
 * Where each embedded script or document was read from, by its source digest. It serves messages
 * only and is no part of a resource's meaning.
 */
export type Origins = Record<string, Place>

export interface LibraryEntry<K extends Kind = Kind> {
  resource: ResourcesByKind[K]
  digest: string
  origins: Origins
  /** Absent for what is built in or not stored yet. */
  revision?: number
  builtIn?: boolean
  /** Where a policy provider says that it comes from. */
  uri?: string
}

/** What names resolve to: a batch, then the organization, then the catalogue. */
export interface Library {
  /** Absent when working offline. */
  organization?: string
  /** `ref` is the whole reference, which may also name a provider. */
  find<K extends Kind>(
    kind: K,
    name: string,
    digest?: string,
    ref?: string,
  ): Promise<LibraryEntry<K> | undefined>
  names(kind: Kind): Promise<string[]>
  /** True for a resource whose own errors are reported already, so those using it add none. */
  isBroken(id: ResourceId): boolean
}
