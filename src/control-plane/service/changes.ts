import {randomUUID} from 'node:crypto'
import type {AuditEvent} from '../../model/access.ts'
import {isError, type Diagnostic} from '../../model/diagnostics.ts'
import type {LibraryEntry} from '../../model/library.ts'
import {labelOf} from '../../model/resources.ts'
import {pack, type Sources} from '../../model/sources.ts'
import {loadCatalog} from '../../resources/catalog.ts'
import {referencesOf} from '../../resources/parts.ts'
import {
  checkOnly,
  checkUnused,
  planApply,
  removals,
  type Change,
  type PlannedChange,
} from '../../resources/planner.ts'
import {openSubmission} from '../../resources/submission.ts'
import {audit} from '../../store/audit.ts'
import {
  addDeletions,
  addRevisions,
  allResources,
  saveResources,
  type DeletionRow,
  type ResourceRow,
  type RevisionRow,
} from '../../store/resources.ts'
import {saveSources} from '../../store/sources.ts'
import {findWorkflows} from '../../store/workflows.ts'
import {UserError, type Problem} from '../../support/errors.ts'
import type {ApplyRequest, ChangeSet, DeleteRequest} from '../interface.ts'
import type {Context} from './context.ts'
import {checkName} from '../../model/names.ts'
import {checkPreviews} from './previews.ts'
import {missingResource} from './queries.ts'
import {headOf, loadResources, shelfOf} from './shelf.ts'

type RowsByLabel = Map<string, ResourceRow>

const AUDITED_AS = {
  created: 'resource.create',
  updated: 'resource.update',
  unchanged: 'resource.adopt',
  pruned: 'resource.prune',
  deleted: 'resource.delete',
} as const

export function isDryRun(request: ApplyRequest): boolean {
  return Boolean(request.dryRun || request.broken?.length)
}

export async function apply(context: Context, request: ApplyRequest): Promise<ChangeSet> {
  checkOptions(request)
  const entries = openSubmission(request)
  const rows = await allResources(context)
  const {changes, diagnostics} = await planApply(
    {...request, entries},
    rows.map(headOf),
    shelfOf(context),
  )
  diagnostics.push(...checkOnly(changes, request.only), ...(await checkPreviews(context, entries)))
  if (diagnostics.some(isError)) throw new UserError(diagnostics)

  const stored = byLabel(rows)
  const warnings = [...diagnostics, ...(await orphanedWorkflows(context, changes))]
  const reported = changes.map(({entry, ...change}) => change)
  const result = request.withPrevious ? await withPrevious(context, reported, stored) : reported
  if (!isDryRun(request)) await commit(context, changes, stored, request.set)
  return {changes: result, warnings}
}

export async function deleteResources(
  context: Context,
  request: DeleteRequest,
): Promise<ChangeSet> {
  const rows = await allResources(context)
  const heads = rows.map(headOf).filter((head) => !head.deleted)
  const wanted = new Map(request.resources.map((id) => [labelOf(id), id]))
  const removed = heads.filter((head) => wanted.has(labelOf(head)))
  const staying = heads.filter((head) => !wanted.has(labelOf(head)))

  const problems: Problem[] = checkUnused(removed, staying, 'delete')
  for (const head of removed) wanted.delete(labelOf(head))
  for (const [label, id] of wanted) {
    if ((await loadCatalog()).has(label)) {
      problems.push({code: 'BUILT_IN', message: `${label} is built in, and cannot be deleted.`})
    } else {
      problems.push(...(await missingResource(context, id)).problems)
    }
  }
  if (problems.length > 0) throw new UserError(problems)

  const changes = removals(removed, 'deleted')
  if (!request.dryRun) await commit(context, changes, byLabel(rows))
  return {changes, warnings: await orphanedWorkflows(context, changes)}
}

function checkOptions({set, prune, resources, broken}: ApplyRequest): void {
  if (set !== undefined) checkName('set', set)
  if (prune && !set) {
    const message = 'Pruning needs a set, which says what this batch owns.'
    throw new UserError({code: 'INVALID_REQUEST', message, next: 'Add --set NAME.'})
  }
  if (resources.length === 0 && !broken?.length) {
    throw new UserError({
      code: 'EMPTY_BATCH',
      message: 'An empty batch is never applied, and never prunes.',
    })
  }
}

async function commit(
  context: Context,
  changes: PlannedChange[],
  stored: RowsByLabel,
  set?: string,
): Promise<void> {
  const sources: Sources = new Map()
  const rows: ResourceRow[] = []
  const revisions: RevisionRow[] = []
  const deletions: DeletionRow[] = []
  const {organizationId, now, caller} = context

  for (const change of changes) {
    const {kind, name, revision, action, entry} = change
    const before = stored.get(labelOf(change))
    const event = {
      organization_id: organizationId,
      kind,
      name,
      revision,
      actor: caller.actor,
      created_at: now,
    }
    if (action === 'pruned' || action === 'deleted') {
      rows.push({...(before as ResourceRow), deleted_at: now, set_name: null})
      deletions.push({...event, action})
    } else if (entry) {
      const row = rowFor(context, change, entry, before, set)
      if (action !== 'unchanged') {
        sources.set(entry.digest, pack(entry.resource, sources).text)
        revisions.push({...event, digest: entry.digest})
      }
      const isSame = row.set_name === before?.set_name && row.origins === before.origins
      if (action !== 'unchanged' || !isSame) rows.push(row)
    }
  }
  await saveSources(context, sources)
  await addRevisions(context, revisions)
  await addDeletions(context, deletions)
  await saveResources(context, rows)
  await audit(context, eventsOf(changes, stored, set))
}

/** An unchanged resource has an entry only when it passes to another set. */
function eventsOf(changes: PlannedChange[], stored: RowsByLabel, set?: string): AuditEvent[] {
  const changesSet = (change: Change): boolean =>
    set !== undefined && set !== stored.get(labelOf(change))?.set_name
  return changes
    .filter((change) => change.action !== 'unchanged' || changesSet(change))
    .map((change) => ({
      action: AUDITED_AS[change.action],
      subject: labelOf(change),
      details: {revision: change.revision, digest: change.entry?.digest, set},
    }))
}

function rowFor(
  {organizationId, now}: Context,
  {kind, name, revision, action}: Change,
  entry: LibraryEntry,
  before: ResourceRow | undefined,
  set: string | undefined,
): ResourceRow {
  const current = {
    set_name: set ?? before?.set_name ?? null,
    origins: JSON.stringify(entry.origins),
  }
  if (before && action === 'unchanged') return {...before, ...current}
  return {
    ...current,
    organization_id: organizationId,
    kind,
    name,
    id: before?.id ?? randomUUID(),
    revision,
    digest: entry.digest,
    uses: JSON.stringify(referencesOf(entry.resource)),
    created_at: before?.created_at ?? now,
    updated_at: now,
    deleted_at: null,
  }
}

async function withPrevious(
  context: Context,
  changes: Change[],
  stored: RowsByLabel,
): Promise<ChangeSet['changes']> {
  const replaced = changes.filter(({action}) => action === 'updated' || action === 'pruned')
  const digests = replaced.map((change) => (stored.get(labelOf(change)) as ResourceRow).digest)
  const resources = await loadResources(context, digests)
  const previous = new Map(replaced.map((change, index) => [change, resources[index]]))
  return changes.map((change) => ({...change, previous: previous.get(change)}))
}

/** A workflow does not hold its contract back, but it cannot start a run without one. */
async function orphanedWorkflows(context: Context, changes: Change[]): Promise<Diagnostic[]> {
  const gone = changes.filter(
    ({kind, action}) => kind === 'Contract' && (action === 'pruned' || action === 'deleted'),
  )
  if (gone.length === 0) return []
  const names = new Set(gone.map(({name}) => name))
  const orphans = (await findWorkflows(context)).filter(({contractName}) => names.has(contractName))
  return orphans.map(({project, name, contractName}) => ({
    code: 'WORKFLOW_WITHOUT_CONTRACT',
    message: `The workflow ${project}/${name} uses contract/${contractName}, and cannot start a run without it.`,
    next: `chainloop workflow update --project ${project} --name ${name} --contract <name>`,
    path: [],
    warning: true,
  }))
}

function byLabel(rows: ResourceRow[]): RowsByLabel {
  return new Map(rows.map((row) => [labelOf(row), row]))
}
