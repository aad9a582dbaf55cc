import {allPages, ifFound} from '../control-plane/answers.ts'
import type {ControlPlane} from '../control-plane/interface.ts'
import type {Library, LibraryEntry} from '../model/library.ts'
import {labelOf, type ResourceId} from '../model/resources.ts'
import {LayeredLibrary, type Shelf} from '../resources/library.ts'
import {withoutResources} from '../resources/pruned-shelf.ts'

export interface Sides<T> {
  before: T
  after: T
}

/** What names resolve to now, and what they would resolve to after the change. */
export function librariesFor(
  controlPlane: ControlPlane,
  organization: string,
  changed: LibraryEntry[],
  pruned: ResourceId[],
): Sides<Library> {
  const shelf = remoteShelf(controlPlane, organization)
  return {
    before: new LayeredLibrary(shelf),
    after: new LayeredLibrary(withoutResources(shelf, pruned), changed),
  }
}

function remoteShelf(controlPlane: ControlPlane, organization: string): Shelf {
  const loaded = new Map<string, Promise<LibraryEntry | undefined>>()
  return {
    organization,
    load(id, digest) {
      const key = `${labelOf(id)}@${digest}`
      const entry = loaded.get(key) ?? loadStored(controlPlane, id, digest)
      loaded.set(key, entry)
      return entry
    },
    async names(kind) {
      const all = await allPages((cursor) => controlPlane.listResources({kind, cursor}))
      return all.filter(({builtIn}) => !builtIn).map(({name}) => name)
    },
  }
}

async function loadStored(
  controlPlane: ControlPlane,
  id: ResourceId,
  pin?: string,
): Promise<LibraryEntry | undefined> {
  let stored = await ifFound(controlPlane.getResource(id))
  if (!stored || stored.builtIn) return undefined
  if (pin && stored.digest !== pin) {
    const events = await allPages((cursor) => controlPlane.getHistory({...id, cursor}))
    const pinned = events.find(({digest}) => digest === pin)
    if (!pinned) return undefined
    stored = await controlPlane.getResource({...id, revision: pinned.revision})
  }
  const {resource, digest, revision} = stored
  return {resource, digest, revision, origins: {}}
}
