import type {Library, LibraryEntry} from '../../model/library.ts'
import {parseNameReference} from '../../model/references.ts'
import {API_VERSION, kindSlug, labelOf, type Kind, type ResourceId} from '../../model/resources.ts'
import {pack} from '../../model/sources.ts'
import {loadCatalog} from '../../resources/catalog.ts'
import {DIGEST_PATTERN} from '../../support/digest.ts'
import {UserError} from '../../support/errors.ts'
import type {Context} from './context.ts'
import type {FileReader} from './documents.ts'
import {failedWith, ServerError} from './grpc/failures.ts'
import {APPLY_CONTRACT} from './messages/contracts.ts'
import {GET_GROUP, GET_POLICY} from './messages/policies.ts'
import {restoreGroup, restorePolicy, type WirePolicy} from './provided-forms.ts'

interface Wanted extends ResourceId {
  ref: string
  provider?: string
  organization?: string
  digest?: string
}

/** Resolves a name with the server's policy providers, then, if they have none such, the catalogue. */
export class ProviderLibrary implements Library {
  /** The labels of what the catalogue has supplied. */
  readonly builtIn = new Set<string>()
  private readonly found = new Map<string, Promise<LibraryEntry>>()
  /** A plan keeps its policies by digest, and a provider's word for one is all there is. */
  private readonly contentByDigest = new Map<string, string>()
  private hasNoProviders = false

  constructor(
    private readonly context: Context,
    private readonly files: FileReader,
  ) {}

  find<K extends Kind>(kind: K, name: string, _?: string, ref = name): Promise<LibraryEntry<K>> {
    const provider = /^(?:chainloop:\/\/)?([\w.-]+):(?!\/\/)/.exec(ref)?.[1]
    const key = `${kind} ${ref}`
    const wanted = {...parseNameReference(ref), kind, name, ref, provider}
    const entry = this.found.get(key) ?? this.search(wanted)
    this.found.set(key, entry)
    return entry as Promise<LibraryEntry<K>>
  }

  async names(): Promise<string[]> {
    return []
  }

  isBroken(): boolean {
    return false
  }

  private async search(wanted: Wanted): Promise<LibraryEntry> {
    const entry = (await this.fromProvider(wanted)) ?? (await this.fromCatalog(wanted))
    if (wanted.digest && entry.digest !== wanted.digest) {
      const source = entry.builtIn ? 'the built-in catalogue' : 'the policy provider'
      throw new UserError({
        code: 'DIGEST_MISMATCH',
        message: `digest mismatch: got ${entry.digest}, want ${wanted.digest}`,
        next: `The ${labelOf(wanted)} of ${source} is not the one that is pinned.`,
      })
    }
    if (entry.builtIn) this.builtIn.add(labelOf(wanted))
    return entry
  }

  /** Undefined only when the server has surely no such name. An outage or a refusal is thrown. */
  private async fromProvider(wanted: Wanted): Promise<LibraryEntry | undefined> {
    if (this.hasNoProviders) return undefined
    const {kind, name, digest, provider, organization} = wanted
    const request = {provider, organization, name: digest ? `${name}@${digest}` : name}
    try {
      if (kind === 'Policy') {
        const {document, origin} = await this.context.call(GET_POLICY, request)
        return await this.entryOf(wanted, restorePolicy(document), origin)
      }
      const {document, origin} = await this.context.call(GET_GROUP, request)
      const group = await restoreGroup(document, origin.digest, (ref) => this.fetchMember(ref))
      return await this.entryOf(wanted, group, origin)
    } catch (error) {
      if (failedWith(error, 'NOT_FOUND') && error.detail.includes(`"${request.name}"`))
        return undefined
      this.hasNoProviders = failedWith(error, 'INTERNAL') && (await this.lacksProviders())
      if (this.hasNoProviders) return undefined
      if (!(error instanceof ServerError)) throw error
      const at = {file: labelOf(wanted)}
      throw new UserError(error.problems.map((problem) => ({...problem, at})))
    }
  }

  /** Its failure is not the group's, for which the catalogue might stand in. */
  private async fetchMember(ref: string): Promise<WirePolicy | undefined> {
    const [, provider, name] = /^(?:([\w-]+):)?([\w.-]+@sha256:\w+)$/.exec(ref) ?? []
    try {
      return name ? (await this.context.call(GET_POLICY, {provider, name})).document : undefined
    } catch (error) {
      throw error instanceof ServerError ? new UserError(error.problems) : error
    }
  }

  /** A lookup hides whether the providers are down or there are none. A dry run tells. */
  private async lacksProviders(): Promise<boolean> {
    const name = 'policy-provider-check'
    const spec = {policyGroups: [{ref: name}]}
    const contract = {apiVersion: API_VERSION, kind: 'Contract', metadata: {name}, spec}
    const content = Buffer.from(JSON.stringify(contract))
    try {
      await this.context.call(APPLY_CONTRACT, {content, dryRun: true})
      return false
    } catch (error) {
      if (!(error instanceof ServerError)) throw error
      return failedWith(error, 'INVALID_ARGUMENT') && NO_PROVIDERS.test(error.detail)
    }
  }

  private async entryOf(
    wanted: Wanted,
    document: object,
    {uri, digest}: {uri: string; digest: string},
  ): Promise<LibraryEntry> {
    const label = labelOf(wanted)
    const [read] = this.files.readFile(label, Buffer.from(JSON.stringify(document, null, 2)))
    if (this.files.errors.length > 0) throw new UserError(this.files.errors)
    if (read?.resource?.kind !== wanted.kind) throw badAnswer(label, 'is of another kind')
    const {resource, origins} = await this.files.resolveWhole(read.resource)

    const content = pack(resource).digest
    const isAmbiguous = (this.contentByDigest.get(digest) ?? content) !== content
    if (!DIGEST_PATTERN.test(digest) || isAmbiguous)
      throw badAnswer(label, 'has no digest of its own')
    this.contentByDigest.set(digest, content)
    return {resource, origins, digest, uri}
  }

  private async fromCatalog(wanted: Wanted): Promise<LibraryEntry> {
    const {kind, ref, organization, provider = 'builtin'} = wanted
    // What belongs to an organization or a named provider is not the catalogue's to stand in for.
    const mayBeBuiltIn = !organization && provider === 'builtin'
    const entry = mayBeBuiltIn && (await loadCatalog()).get(labelOf(wanted))
    if (entry) return entry
    const catalogue = mayBeBuiltIn ? ', and neither has the built-in catalogue' : ''
    throw new UserError({
      code: 'UNRESOLVED_REFERENCE',
      message: `The control plane has no ${kindSlug(kind)} "${ref}"${catalogue}.`,
      next: "Add it to the server's policy provider, or refer to it with file:// or a URL.",
    })
  }
}

const NO_PROVIDERS = /^[^"]*policy providers not configured/

function badAnswer(label: string, fault: string): UserError {
  return new UserError({
    code: 'INVALID_SOURCE',
    message: `The policy provider's ${label} ${fault}.`,
  })
}
