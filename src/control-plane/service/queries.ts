import type {LibraryEntry} from '../../model/library.ts'
import {
  idOf,
  kindSlug,
  labelOf,
  type Kind,
  type Resource,
  type ResourceId,
} from '../../model/resources.ts'
import {loadCatalog} from '../../resources/catalog.ts'
import {LayeredLibrary} from '../../resources/library.ts'
import {
  allResources,
  findResource,
  resourcesOfKind,
  revisionsOf,
  type ResourceRow,
  type RevisionRow,
} from '../../store/resources.ts'
import {findWorkflows} from '../../store/workflows.ts'
import type {UserError} from '../../support/errors.ts'
import {firstPage} from '../../support/pages.ts'
import {compareText, groupBy} from '../../support/records.ts'
import {didYouMean} from '../../support/suggest.ts'
import {notFound} from '../answers.ts'
import type {Page, PageRequest, StoredResource} from '../interface.ts'
import type {Context} from './context.ts'
import {headOf, loadResources, shelfOf} from './shelf.ts'

const DEFAULT_PAGE_SIZE = 1000

/** The organization's own resources of a kind, or with `builtIn` the catalogue's. */
export async function listResources(
  context: Context,
  {
    kind,
    builtIn,
    cursor = '',
    limit = DEFAULT_PAGE_SIZE,
  }: {kind: Kind; builtIn?: boolean} & PageRequest,
): Promise<Page<StoredResource>> {
  const found = builtIn
    ? await builtInOfKind(kind, cursor)
    : await describeRows(
        context,
        await resourcesOfKind(context, kind, {after: cursor, limit: limit + 1}),
      )
  return firstPage(found, limit, ({name}) => name)
}

/** A numbered revision can still be read after its resource was deleted. */
export async function getResource(
  context: Context,
  {kind, name, revision}: ResourceId & {revision?: number},
): Promise<StoredResource> {
  const id = {kind, name}
  const row = await findResource(context, id)
  if (!row || (row.deleted_at && !revision)) {
    const entry = revision ? undefined : (await loadCatalog()).get(labelOf(id))
    if (!entry) throw await missingResource(context, id)
    return {...describeBuiltIn(entry), usedBy: await usersOf(context, id)}
  }
  const {digest, created_at: updatedAt} = await findRevision(context, row, revision)
  const [stored] = await describeRows(context, [{...row, digest, updated_at: updatedAt}])
  return {
    ...(stored as StoredResource),
    revision: revision ?? row.revision,
    usedBy: await usersOf(context, id),
  }
}

export async function findRevision(
  context: Context,
  row: ResourceRow,
  revision = row.revision,
): Promise<RevisionRow> {
  const [found] = await revisionsOf(context, row, {revision})
  if (found) return found
  throw notFound(`${labelOf(row)} has no revision ${revision}.`, `Its latest is ${row.revision}.`)
}

export async function missingResource(
  context: Context,
  {kind, name}: ResourceId,
): Promise<UserError> {
  const slug = kindSlug(kind)
  const row = await findResource(context, {kind, name})
  if (row?.deleted_at) {
    return notFound(`${labelOf(row)} has been deleted.`, `See "chainloop history ${slug} ${name}".`)
  }
  const names = await new LayeredLibrary(shelfOf(context)).names(kind)
  const others = names.filter((other) => other !== name)
  return notFound(
    `There is no ${slug} named "${name}".`,
    didYouMean(name, others) ?? `"chainloop get ${slug}" lists those that are stored.`,
  )
}

async function describeRows(context: Context, rows: ResourceRow[]): Promise<StoredResource[]> {
  const resources = await loadResources(
    context,
    rows.map(({digest}) => digest),
  )
  const isContract = rows[0]?.kind === 'Contract'
  const workflows = groupBy(
    isContract ? await findWorkflows(context) : [],
    (one) => one.contractName,
  )
  return rows.map((row, index) => ({
    kind: row.kind,
    name: row.name,
    resource: resources[index] as Resource,
    digest: row.digest,
    builtIn: false,
    id: row.id,
    revision: row.revision,
    latestRevision: row.revision,
    set: row.set_name ?? undefined,
    createdAt: row.created_at,
    revisionCreatedAt: row.updated_at,
    deletedAt: row.deleted_at ?? undefined,
    workflows: workflows.get(row.name)?.map(({id, name, project}) => ({id, name, project})),
  }))
}

async function builtInOfKind(kind: Kind, after: string): Promise<StoredResource[]> {
  const all = [...(await loadCatalog()).values()].map(describeBuiltIn)
  return all
    .filter((one) => one.kind === kind && one.name > after)
    .sort((left, right) => compareText(left.name, right.name))
}

function describeBuiltIn({resource, digest}: LibraryEntry): StoredResource {
  return {...idOf(resource), resource, digest, builtIn: true}
}

async function usersOf(context: Context, id: ResourceId): Promise<ResourceId[]> {
  if (id.kind === 'Contract') return []
  const heads = (await allResources(context)).map(headOf)
  const label = labelOf(id)
  return heads
    .filter((head) => !head.deleted && head.references.some((used) => labelOf(used) === label))
    .map(({kind, name}) => ({kind, name}))
}
