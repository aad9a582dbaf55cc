import {isDiagnostic} from '../model/diagnostics.ts'
import type {Origins} from '../model/library.ts'
import {labelOf, type Kind, type Resource, type ResourceId} from '../model/resources.ts'
import {describePlace, UserError, type Place, type Problem} from '../support/errors.ts'
import {describeSize} from '../support/files.ts'
import {distinctBy, compareText} from '../support/records.ts'
import {LIMITS} from './limits.ts'
import {DocumentReader, type ReadDocument, type ReadOptions} from './read/documents.ts'
import {listInputs, readLocation, type Location} from './read/inputs.ts'
import {ReferenceResolver} from './read/resolve.ts'
import {checkScriptOnce} from './rules/script-rules.ts'

export interface BatchOptions extends ReadOptions {
  cwd: string
  /** Leaves references to files and URLs as they are written; what they name need not exist. */
  keepsReferences?: boolean
  /** What is absent will be removed, so a file that may have been lost is an error. */
  pruning?: boolean
  /** Leaves Rego to the control plane, which compiles what has changed, or to `compileScripts`. */
  deferCompiling?: boolean
}

export interface BatchItem {
  id: ResourceId
  /** Absent when the document is beyond reading. */
  resource?: Resource
  origins: Origins
  at: Place
  broken: boolean
}

/** The resources of one `-f …`, with all that is wrong with them so far. */
export class Batch {
  readonly passedOver: string[] = []
  private readonly byLabel = new Map<string, BatchItem>()
  private readonly reader: DocumentReader
  private readonly resolver: ReferenceResolver

  private constructor(private readonly options: BatchOptions) {
    this.reader = new DocumentReader(options)
    this.resolver = new ReferenceResolver(this.reader, options.cwd)
  }

  static async read(inputs: string[], options: BatchOptions): Promise<Batch> {
    const batch = new Batch(options)
    const {locations, passedOver, brokenLinks} = listInputs(inputs, options.cwd)
    batch.passedOver.push(...passedOver)
    for (const file of brokenLinks) batch.doubt(file, 'This symbolic link leads nowhere.')
    let bytesRead = 0
    for (const location of locations) {
      bytesRead += await batch.readFile(location)
      if (bytesRead > LIMITS.batchBytes) {
        const message = `The files are together larger than the limit of ${describeSize(LIMITS.batchBytes)}.`
        throw new UserError({code: 'LIMIT_EXCEEDED', message, next: 'Apply them in parts.'})
      }
    }
    if (batch.byLabel.size === 0 && batch.errors.length === 0) {
      const message = `There are no resources in ${inputs.join(', ')}.`
      const next = 'Check the path. An empty batch is never applied, and never prunes.'
      throw new UserError({code: 'EMPTY_BATCH', message, next})
    }
    if (!options.deferCompiling) await batch.compileScripts()
    return batch
  }

  get items(): BatchItem[] {
    return [...this.byLabel.values()]
  }

  get errors(): Problem[] {
    return inFileOrder(this.reader.errors)
  }

  get warnings(): Problem[] {
    return inFileOrder(this.reader.warnings)
  }

  /** Adds the errors of the batch's Rego, at their places in its files. */
  async compileScripts(): Promise<void> {
    for (const {source, role} of this.resolver.scripts.splice(0)) {
      this.reader.errors.push(...(await checkScriptOnce(source, role)))
    }
  }

  /** Takes in what the rules between documents found, and places each in its file. */
  report(problems: Problem[]): void {
    for (const problem of problems) {
      const item = isDiagnostic(problem) && problem.resource && this.find(problem.resource)
      // A script's error has its place already.
      if (!isDiagnostic(problem) || problem.at) this.reader.errors.push(withoutPath(problem))
      else if (!item) this.reader.report(undefined, problem)
      // What was left out of a broken document would give warnings that are not true.
      else if (!item.broken || !problem.warning) this.reader.report(item.resource, problem)
    }
  }

  /** For a command that is about one kind, or one resource. */
  expect(kind: Kind, name?: string): void {
    const names = this.items.filter(({id}) => id.kind === kind).map(({id}) => id.name)
    if (this.errors.length > 0 || names.some((found) => !name || found === name)) return
    throw new UserError({
      code: 'WRONG_KIND',
      message: `The files hold no ${kind}${name ? ` named "${name}"` : ''}.`,
      next: names[0]
        ? `The name must agree with metadata.name, which is "${names[0]}".`
        : undefined,
    })
  }

  describeContracts(description: string): void {
    for (const {resource} of this.items) {
      if (resource?.kind === 'Contract') resource.metadata.description = description
    }
  }

  private doubt(file: string, message: string): void {
    const problem = {code: 'EMPTY_FILE', message, at: {file}}
    if (!this.options.pruning) this.reader.warnings.push(problem)
    else this.reader.errors.push({...problem, next: 'Restore or remove it before pruning.'})
  }

  private find(id: ResourceId): BatchItem | undefined {
    return this.byLabel.get(labelOf(id))
  }

  private async readFile(location: Location): Promise<number> {
    let bytes: Buffer
    try {
      bytes = await readLocation(location, LIMITS.fileBytes)
    } catch (error) {
      if (!(error instanceof UserError)) throw error
      this.reader.errors.push(...error.problems)
      return 0
    }
    if (bytes.length === 0) this.doubt(location.name, 'The file is empty.')
    for (const document of this.reader.readFile(location.name, bytes)) {
      await this.add(document, location)
    }
    return bytes.length
  }

  private async add({id, resource, at, broken}: ReadDocument, from: Location): Promise<void> {
    const resolves = resource && !this.options.keepsReferences
    const resolved = resolves ? await this.resolver.resolve(resource, from) : undefined
    if (!id) return
    const first = this.find(id)
    if (first) {
      const message = `${labelOf(id)} is defined twice; the first is at ${describePlace(first.at)}.`
      this.reader.errors.push({code: 'DUPLICATE', message, next: 'Rename or remove one.', at})
      return
    }
    const origins = resolved?.origins ?? {}
    this.byLabel.set(labelOf(id), {id, resource, origins, at, broken: broken || !!resolved?.broken})
  }
}

function withoutPath({code, message, next, at}: Problem): Problem {
  return {code, message, next, at}
}

/** A file that several resources refer to would otherwise repeat its problems for each. */
function inFileOrder(problems: Problem[]): Problem[] {
  const keyOf = ({at, message}: Problem): string => `${at && describePlace(at)} ${message}`
  return distinctBy(problems, keyOf).sort(
    ({at: left}, {at: right}) =>
      compareText(left?.file ?? '', right?.file ?? '') ||
      (left?.line ?? 0) - (right?.line ?? 0) ||
      (left?.column ?? 0) - (right?.column ?? 0),
  )
}
