import type {Diagnostic} from '../../model/diagnostics.ts'
import type {Origins} from '../../model/library.ts'
import {API_VERSION, idOf, labelOf, type Contract, type Resource} from '../../model/resources.ts'
import {DocumentReader} from '../../resources/read/documents.ts'
import {ReferenceResolver} from '../../resources/read/resolve.ts'
import {tidy} from '../../resources/tidy.ts'
import {describeProblem, UserError, type Problem} from '../../support/errors.ts'
import type {Surroundings} from './context.ts'
import type {ReadOf} from './grpc/protobuf.ts'
import type {contractRevision} from './messages/contracts.ts'

export type WireRevision = ReadOf<typeof contractRevision>

export interface ReadContract {
  /** With errors, this lacks the faulty parts, and no build may be judged by it. */
  contract: Contract
  errors: Problem[]
  warnings: Problem[]
}

/** The server keeps a contract as it was typed. Keys that it passes over are warnings here. */
export function readContract(name: string, {file, description}: WireRevision): ReadContract {
  const label = labelOf({kind: 'Contract', name})
  const reader = new DocumentReader({strict: false, legacyName: name})
  const [document, ...others] = reader.readFile(label, file.content)
  const found = document?.resource?.kind === 'Contract' ? document.resource : undefined
  if ((!found || others.length > 0) && reader.errors.length === 0) {
    const message = 'What is stored is not one Contract.'
    reader.errors.push({code: 'WRONG_KIND', message, at: {file: label}})
  }
  // A legacy contract's description is kept beside it, and a file may have had another name.
  const metadata = {...found?.metadata, name, description}
  const spec = found?.spec ?? {}
  const contract = tidy<Contract>({apiVersion: API_VERSION, kind: 'Contract', metadata, spec})
  return {contract, errors: reader.errors, warnings: reader.warnings}
}

/** Reads the files and URLs that documents refer to as a build does: from its directory. */
export class FileReader extends DocumentReader {
  readonly resolver: ReferenceResolver
  private readonly found = new Map<unknown, Diagnostic[]>()

  constructor(private readonly surroundings: Surroundings) {
    super({strict: true})
    this.resolver = new ReferenceResolver(this, surroundings.cwd)
  }

  /** Changes `resource`. The faults of its references are returned; those within the files gather in `errors`. */
  async resolve<R extends Resource>(
    resource: R,
  ): Promise<{resource: R; origins: Origins; faults: Diagnostic[]; broken: boolean}> {
    const faults: Diagnostic[] = []
    this.found.set(resource, faults)
    const {origins, broken} = await this.resolver.resolve(resource, {name: labelOf(idOf(resource))})
    return {resource: tidy(resource), origins, faults, broken}
  }

  /** For a build, in which any fault is the end. */
  async resolveWhole<R extends Resource>(given: R): Promise<{resource: R; origins: Origins}> {
    const {resource, origins, faults, broken} = await this.resolve(given)
    const at = {file: labelOf(idOf(given))}
    const placed = (isWarning: boolean): Problem[] =>
      faults
        .filter(({warning = false}) => warning === isWarning)
        .map(({code, message, next}) => ({code, message, next, at}))
    const errors = [...this.errors.splice(0), ...placed(false)]
    if (errors.length > 0) throw new UserError(errors)
    if (broken) throw new UserError({code: 'INVALID_SOURCE', message: 'It is incomplete.', at})
    warnOf(this.surroundings, [...this.warnings.splice(0), ...placed(true)])
    return {resource, origins}
  }

  override report(root: unknown, diagnostic: Diagnostic): void {
    const faults = this.found.get(root)
    if (faults) faults.push(diagnostic)
    else super.report(root, diagnostic)
  }
}

export function warnOf({reporter}: Surroundings, problems: Problem[]): void {
  for (const problem of problems)
    reporter.warn([describeProblem(problem), problem.next ?? []].flat().join(' '))
}
