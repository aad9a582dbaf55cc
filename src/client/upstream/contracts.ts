import {ifFound, notFound} from '../../control-plane/answers.ts'
import type {
  ChangeSet,
  DeleteRequest,
  Operations,
  Page,
  StoredResource,
} from '../../control-plane/interface.ts'
import {checkName} from '../../model/names.ts'
import {idOf, kindSlug, labelOf, type Kind, type ResourceId} from '../../model/resources.ts'
import {pack} from '../../model/sources.ts'
import {loadCatalog} from '../../resources/catalog.ts'
import type {Change} from '../../resources/planner.ts'
import {UserError, type Problem} from '../../support/errors.ts'
import {compareText, distinctBy} from '../../support/records.ts'
import type {Context} from './context.ts'
import {readContract, warnOf} from './documents.ts'
import {failedWith, ServerError} from './grpc/failures.ts'
import type {ReadOf} from './grpc/protobuf.ts'
import {timeOf} from './messages/common.ts'
import {DELETE_CONTRACT, DESCRIBE_CONTRACT, LIST_CONTRACTS} from './messages/contracts.ts'
import {writeOneByOne} from './one-by-one.ts'
import {mapPooled} from './pool.ts'

type Described = ReadOf<typeof DESCRIBE_CONTRACT.reply>['result']

export async function describeContract(
  context: Context,
  name: string,
  revision?: number,
): Promise<Described> {
  checkName('contract', name)
  const reply = await ifFound(context.call(DESCRIBE_CONTRACT, {name, revision}))
  if (reply) return reply.result
  throw notFound(
    `There is no ${revision ? `revision ${revision} of a ` : ''}contract named "${name}".`,
    '"chainloop get contract" lists those that are stored.',
  )
}

export async function getResource(
  context: Context,
  {kind, name, revision}: ResourceId & {revision?: number},
): Promise<StoredResource> {
  if (kind === 'Contract') return storedOf(context, await describeContract(context, name, revision))
  const builtIn = (await builtInOfKind(kind)).find((one) => one.name === name)
  if (builtIn && !revision) return builtIn
  throw new UserError(storesOnlyContracts(context, labelOf({kind, name})))
}

export async function listResources(
  context: Context,
  {kind, builtIn}: Parameters<Operations['listResources']>[0],
): Promise<Page<StoredResource>> {
  if (builtIn) return {items: await builtInOfKind(kind)}
  if (kind !== 'Contract') throw new UserError(storesOnlyContracts(context, `a ${kindSlug(kind)}`))
  const {contracts} = await context.call(LIST_CONTRACTS, {})
  const names = contracts.map(({name}) => name).sort(compareText)
  const found = await mapPooled(names, (name) => ifFound(describeContract(context, name)))
  return {items: found.flatMap((one) => (one ? [storedOf(context, one)] : []))}
}

export async function deleteResources(
  context: Context,
  {resources, dryRun}: DeleteRequest,
): Promise<ChangeSet> {
  const problems: Problem[] = []
  const ids = distinctBy(resources, labelOf).sort((a, b) => compareText(a.name, b.name))
  const planned = await mapPooled(ids, async (id): Promise<Change[]> => {
    try {
      return [await planDeletion(context, id)]
    } catch (error) {
      const isRefusal = error instanceof UserError && !(error instanceof ServerError)
      if (!isRefusal) throw error
      problems.push(...error.problems)
      return []
    }
  })
  if (problems.length > 0) throw new UserError(problems)
  const changes = planned.flat()
  if (!dryRun) await writeOneByOne(context, changes, ({name}) => deleteContract(context, name))
  return {changes, warnings: []}
}

async function planDeletion(context: Context, id: ResourceId): Promise<Change> {
  if (id.kind !== 'Contract') throw new UserError(storesOnlyContracts(context, labelOf(id)))
  const {head} = await describeContract(context, id.name)
  if (head.workflows.length === 0) return {...id, action: 'deleted', revision: head.latestRevision}
  const users = head.workflows.map(({project, name}) => `${project}/${name}`).join(', ')
  throw new UserError({
    code: 'STILL_REFERENCED',
    message: `Cannot delete ${labelOf(id)}: it is used by the workflow ${users}.`,
    next: 'Give the workflow another contract with "chainloop workflow update".',
  })
}

async function deleteContract(context: Context, name: string): Promise<void> {
  try {
    await context.call(DELETE_CONTRACT, {name})
  } catch (error) {
    // It was there a moment ago, so an attempt whose reply was lost has deleted it.
    if (!failedWith(error, 'NOT_FOUND')) throw error
  }
}

export function storesOnlyContracts(context: Context, what: string): Problem {
  return context.notSupported(
    `stores only contracts, and not ${what}`,
    'A contract there can refer to a policy or a group with file:// or a URL. "chainloop serve" stores every kind.',
  )
}

export function projectOf({owner}: Described['head']): string | undefined {
  return owner?.type === 'project' ? owner.name : undefined
}

function storedOf(context: Context, {head, revision}: Described): StoredResource {
  const {contract, errors, warnings} = readContract(head.name, revision)
  const next = 'That part is left out here, and no run can begin with this contract.'
  warnOf(context, [...errors.map((error) => ({...error, next})), ...warnings])
  return {
    ...idOf(contract),
    resource: contract,
    digest: pack(contract).digest,
    builtIn: false,
    id: head.id,
    project: projectOf(head),
    revision: revision.number,
    latestRevision: head.latestRevision,
    createdAt: timeOf(head.createdAt),
    revisionCreatedAt: timeOf(revision.createdAt),
    workflows: head.workflows.length > 0 ? head.workflows : undefined,
  }
}

async function builtInOfKind(kind: Kind): Promise<StoredResource[]> {
  return [...(await loadCatalog()).values()]
    .filter(({resource}) => resource.kind === kind)
    .map(({resource, digest}) => ({...idOf(resource), resource, digest, builtIn: true}))
    .sort((left, right) => compareText(left.name, right.name))
}
