import {isError, type Diagnostic} from '../model/diagnostics.ts'
import type {LibraryEntry} from '../model/library.ts'
import {idOf, KINDS, labelOf, type ResourceId} from '../model/resources.ts'
import {compareText} from '../support/records.ts'
import {loadCatalog} from './catalog.ts'
import {LayeredLibrary, type Shelf} from './library.ts'
import {referencesOf} from './parts.ts'
import {checkLinks} from './rules/link-rules.ts'
import {checkScripts} from './submission.ts'

export type Action = 'created' | 'updated' | 'unchanged' | 'pruned' | 'deleted'

export interface Change extends ResourceId {
  action: Action
  revision: number
}

/** What the store knows of a name. A deleted one keeps its revision number. */
export interface Head extends ResourceId {
  revision: number
  digest: string
  deleted: boolean
  set?: string
  references: ResourceId[]
}

export interface ApplyIntent {
  entries: LibraryEntry[]
  broken?: ResourceId[]
  set?: string
  prune?: boolean
}

export interface PlannedChange extends Change {
  entry?: LibraryEntry
}

export interface ApplyPlan {
  changes: PlannedChange[]
  /** With any error among them, the changes must not be made. */
  diagnostics: Diagnostic[]
}

/** Decides what a batch changes and whether it may. Apply, dry run, diff and validate all ask it. */
export async function planApply(
  intent: ApplyIntent,
  heads: Head[],
  shelf?: Shelf,
): Promise<ApplyPlan> {
  const headsByLabel = new Map(heads.map((head) => [labelOf(head), head]))
  const applied = intent.entries
    .map((entry) => changeFor(entry, headsByLabel.get(labelOf(idOf(entry.resource)))))
    .sort(inDependencyOrder)
  const inBatch = new Set([...applied, ...(intent.broken ?? [])].map(labelOf))
  const others = heads.filter((head) => !head.deleted && !inBatch.has(labelOf(head)))
  const isPruned = (head: Head): boolean => Boolean(intent.prune) && head.set === intent.set
  const pruned = others.filter(isPruned)
  const staying = others.filter((head) => !isPruned(head))

  const library = new LayeredLibrary(shelf, intent.entries)
  for (const id of intent.broken ?? []) library.markBroken(id)
  const diagnostics: Diagnostic[] = []
  for (const change of applied) {
    const head = headsByLabel.get(labelOf(change))
    const found = [...(await checkChange(change, library)), ...checkOwner(head, intent.set)]
    diagnostics.push(...found.map((one) => ({...one, resource: idOf(change.entry.resource)})))
    if (found.some(isError)) library.markBroken(change)
  }
  diagnostics.push(...(await checkDependents(applied, staying, library)))
  if (pruned.length > 0) {
    const fromBatch = applied.map((change) => ({
      ...change,
      references: referencesOf(change.entry.resource),
    }))
    diagnostics.push(...checkUnused(pruned, [...staying, ...fromBatch], 'prune'))
  }
  return {changes: [...applied, ...removals(pruned, 'pruned')], diagnostics}
}

/** Users go before what they use. */
export function removals(heads: Head[], action: 'pruned' | 'deleted'): Change[] {
  const ordered = [...heads].sort(
    (left, right) => rankOf(right) - rankOf(left) || compareText(left.name, right.name),
  )
  return ordered.map(({kind, name, revision}) => ({kind, name, action, revision}))
}

/** Refuses to remove what a resource that stays still refers to. */
export function checkUnused(
  removed: ResourceId[],
  staying: Array<ResourceId & {references: ResourceId[]}>,
  verb: 'prune' | 'delete',
): Diagnostic[] {
  const usersByLabel = new Map(removed.map((id) => [labelOf(id), [] as string[]]))
  for (const user of staying) {
    for (const reference of user.references)
      usersByLabel.get(labelOf(reference))?.push(labelOf(user))
  }
  const used = [...usersByLabel].filter(([, users]) => users.length > 0)
  return used.map(([label, users]) => ({
    code: 'STILL_REFERENCED',
    message: `Cannot ${verb} ${label}: it is used by ${abridge(users)}.`,
    next: 'Remove those references first, or remove their resources with it.',
    path: [],
  }))
}

/** For a command that may only create, or only update. */
export function checkOnly(changes: Change[], only?: 'create' | 'update'): Diagnostic[] {
  if (!only) return []
  const refused = changes.filter(({action}) => (action === 'created') !== (only === 'create'))
  return refused.map(({kind, name}) => ({
    code: only === 'create' ? 'CONFLICT' : 'NOT_FOUND',
    message: `${labelOf({kind, name})} ${only === 'create' ? 'exists already' : 'does not exist'}.`,
    next: '"apply" creates or updates, as needed.',
    path: [],
  }))
}

type AppliedChange = Change & {entry: LibraryEntry}

function changeFor(entry: LibraryEntry, head: Head | undefined): AppliedChange {
  const id = idOf(entry.resource)
  const revision = head?.revision ?? 0
  if (!head || head.deleted) return {...id, action: 'created', revision: revision + 1, entry}
  if (head.digest === entry.digest) return {...id, action: 'unchanged', revision, entry}
  return {...id, action: 'updated', revision: revision + 1, entry}
}

async function checkChange(change: AppliedChange, library: LayeredLibrary): Promise<Diagnostic[]> {
  const needsCompiling = change.action !== 'unchanged' && !library.isBroken(change)
  const scriptFaults = needsCompiling ? await checkScripts(change.entry) : []
  return [...scriptFaults, ...(await checkLinks(change.entry, library))]
}

function checkOwner(head: Head | undefined, set: string | undefined): Diagnostic[] {
  if (!set || !head?.set || head.deleted || head.set === set) return []
  const message = `${labelOf(head)} moves from the set "${head.set}" to "${set}".`
  return [{code: 'OWNER_CHANGED', message, path: [], warning: true}]
}

/** A change must not break a stored resource outside the batch, as a new required input would. */
async function checkDependents(
  applied: AppliedChange[],
  staying: Head[],
  library: LayeredLibrary,
): Promise<Diagnostic[]> {
  const changed = applied.filter(({action, kind}) => action !== 'unchanged' && kind !== 'Contract')
  if (changed.length === 0 || staying.length === 0) return []
  // For each affected resource, the change in the batch that reaches it.
  const causes = new Map<string, ResourceId>(changed.map((change) => [labelOf(change), change]))
  const builtIn = [...(await loadCatalog()).values()]
  const carriers = [...applied.map(({entry}) => entry), ...builtIn].map(({resource}) => ({
    ...idOf(resource),
    references: referencesOf(resource),
  }))
  const stored = new Set<ResourceId>(staying)

  const diagnostics: Diagnostic[] = []
  for (const user of [...carriers, ...staying].sort(inDependencyOrder)) {
    const cause = user.references.map((id) => causes.get(labelOf(id))).find(Boolean)
    if (!cause) continue
    if (!causes.has(labelOf(user))) causes.set(labelOf(user), cause)
    const entry = stored.has(user) && (await library.find(user.kind, user.name))
    const found = entry ? await checkLinks(entry, library) : []
    if (found.some(isError)) library.markBroken(user)
    for (const {code, message, warning} of found.filter(mattersToDependent)) {
      diagnostics.push({
        code,
        message: `This ${warning ? 'affects' : 'would break'} ${labelOf(user)}: ${message}`,
        next: `Change ${labelOf(user)} in the same batch.`,
        resource: {kind: cause.kind, name: cause.name},
        path: [],
        warning,
      })
    }
  }
  return diagnostics
}

/** Besides errors, whatever would make a stored check quietly weaker. */
function mattersToDependent(diagnostic: Diagnostic): boolean {
  return isError(diagnostic) || ['UNKNOWN_INPUT', 'NEVER_MATCHES'].includes(diagnostic.code)
}

function rankOf({kind}: ResourceId): number {
  return KINDS.indexOf(kind)
}

function inDependencyOrder(left: ResourceId, right: ResourceId): number {
  return rankOf(left) - rankOf(right) || compareText(left.name, right.name)
}

function abridge(labels: string[]): string {
  const shown = labels.slice(0, 5).join(', ')
  return labels.length > 5 ? `${shown} and ${labels.length - 5} more` : shown
}
