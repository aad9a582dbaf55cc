import type {ApplyRequest, ChangeSet} from '../../control-plane/interface.ts'
import {isError, type Diagnostic} from '../../model/diagnostics.ts'
import {checkName} from '../../model/names.ts'
import {idOf, labelOf, type Contract, type Resource} from '../../model/resources.ts'
import {pack, Unpacker} from '../../model/sources.ts'
import {checkOnly} from '../../resources/planner.ts'
import {renderResources} from '../../resources/render.ts'
import type {Submission} from '../../resources/submission.ts'
import {tidy} from '../../resources/tidy.ts'
import {UserError} from '../../support/errors.ts'
import {compareText} from '../../support/records.ts'
import type {Context} from './context.ts'
import {checkFiles, checkKeys} from './contract-checks.ts'
import {describeContract, projectOf, storesOnlyContracts} from './contracts.ts'
import {readContract} from './documents.ts'
import {failedWith, type ServerError} from './grpc/failures.ts'
import {APPLY_CONTRACT, CREATE_CONTRACT} from './messages/contracts.ts'
import {writeOneByOne} from './one-by-one.ts'
import {mapPooled} from './pool.ts'

type Planned = ChangeSet['changes'][number] & {content: Buffer}

/** Nothing is written until the server has accepted every contract in a dry run. */
export async function apply(context: Context, request: ApplyRequest): Promise<ChangeSet> {
  if (request.set !== undefined || request.prune) {
    const next = 'Leave out --set and --prune, and remove contracts with "chainloop delete".'
    throw new UserError(context.notSupported('keeps no sets, and so cannot prune', next))
  }
  if (request.project) checkName('project', request.project)
  const {contracts, diagnostics} = await checkLocally(context, resourcesIn(request))
  const faulty = [
    ...diagnostics.filter(isError).map(({resource}) => resource),
    ...(request.broken ?? []),
  ]
  const skipped = new Set(faulty.map((id) => id && labelOf(id)))
  const sound = contracts.filter((contract) => !skipped.has(labelOf(idOf(contract))))

  const results = await mapPooled(sound, async (contract) => {
    try {
      return await planChange(context, contract, request.project)
    } catch (error) {
      if (!failedWith(error, 'INVALID_ARGUMENT')) throw error
      diagnostics.push(refusalOf(contract, error))
      return []
    }
  })
  const planned = results.flat()
  diagnostics.push(...checkOnly(planned, request.only))
  if (diagnostics.some(isError)) throw new UserError(diagnostics)

  if (!request.dryRun && !request.broken?.length) {
    const changed = planned.filter(({action}) => action !== 'unchanged')
    await writeOneByOne(context, changed, (change) => write(context, change, request))
  }
  const changes = planned.map(({content, previous, ...change}) =>
    request.withPrevious ? {...change, previous} : change,
  )
  return {changes, warnings: diagnostics}
}

async function write(
  context: Context,
  change: Planned,
  {project, only}: ApplyRequest,
): Promise<void> {
  const {name, content, action} = change
  if (action === 'created' && (project || only === 'create'))
    await context.call(CREATE_CONTRACT, {
      name,
      content,
      project: project ? {name: project} : undefined,
    })
  else change.revision = (await context.call(APPLY_CONTRACT, {content})).revision
}

export function resourcesIn({resources, sources = {}}: Submission): Resource[] {
  const unpacker = new Unpacker(new Map(Object.entries(sources)))
  return resources.map(({document, packed}) =>
    tidy((packed ? unpacker.unpack(document) : document) as Resource),
  )
}

export function contentOf(contract: Contract): Buffer {
  return Buffer.from(renderResources([contract]))
}

async function checkLocally(
  context: Context,
  resources: Resource[],
): Promise<{contracts: Contract[]; diagnostics: Diagnostic[]}> {
  const contracts = resources
    .filter((resource) => resource.kind === 'Contract')
    .sort((left, right) => compareText(left.metadata.name, right.metadata.name))
  const otherKinds = resources.map(idOf).filter(({kind}) => kind !== 'Contract')
  const diagnostics = [
    ...otherKinds.map((id) => ({
      ...storesOnlyContracts(context, labelOf(id)),
      resource: id,
      path: ['kind'],
    })),
    ...contracts.flatMap((contract) => checkKeys(context, contract)),
    ...(await checkFiles(context, contracts)),
  ]
  return {contracts, diagnostics}
}

/** The server compares bytes. Where those differ, the stored contract's meaning decides. */
async function planChange(
  context: Context,
  contract: Contract,
  project?: string,
): Promise<Planned> {
  const content = contentOf(contract)
  const {action, revision, head} = await context.call(APPLY_CONTRACT, {content, dryRun: true})
  const id = idOf(contract)
  if (project && head && projectOf(head) !== project) {
    const owner = projectOf(head) ?? 'the whole organization'
    context.reporter.warn(`--project is not used: ${labelOf(id)} exists, and stays with ${owner}.`)
  }
  if (action === 'created') return {...id, action, revision: 1, content}
  if (action === 'unchanged') return {...id, action, revision, content}
  // One that does not know of dry runs has stored the contract.
  if (action !== 'updated') {
    const what = `answered the dry run of ${labelOf(id)} as a version without dry runs does, and may have stored it`
    throw new UserError(context.notSupported(what, 'Upgrade that server.'))
  }
  const stored = await describeContract(context, id.name)
  const {contract: previous, errors} = readContract(id.name, stored.revision)
  const {number} = stored.revision
  return errors.length === 0 && pack(previous).digest === pack(contract).digest
    ? {...id, action: 'unchanged', revision: number, content}
    : {...id, action: 'updated', revision: number + 1, content, previous}
}

function refusalOf(contract: Contract, {detail}: ServerError): Diagnostic {
  const id = idOf(contract)
  // The server also says why the contract is not one of the legacy form, which it never is.
  const reason = detail
    .replace(/^(validation error: )+/, '')
    .replace(/\s*v1 CraftingSchema format error:[^]*/, '')
    .replace(/\s+/g, ' ')
  const isAboutNames = /policy providers not configured|policy (group )?".*" not found/.test(detail)
  return {
    code: isAboutNames ? 'UNRESOLVED_REFERENCE' : 'INVALID_REQUEST',
    message: `The control plane refuses ${labelOf(id)}: ${reason}`,
    next: isAboutNames
      ? 'It takes a name only from a policy provider, which "chainloop serve" can be. Or name the policies in a group file, and attach that with file://.'
      : undefined,
    resource: id,
    path: [],
  }
}
