import {allPages, ifFound, notFound} from '../control-plane/answers.ts'
import type {Operations} from '../control-plane/interface.ts'
import type {LibraryEntry} from '../model/library.ts'
import {parseNameReference, splitPin, type NameReference} from '../model/references.ts'
import {
  labelOf,
  NAME_PATTERN,
  type Arguments,
  type Policy,
  type PolicyAttachment,
  type PolicyGroup,
  type ResourceId,
} from '../model/resources.ts'
import {pack} from '../model/sources.ts'
import {LayeredLibrary} from '../resources/library.ts'
import {UserError} from '../support/errors.ts'
import {parseOrUndefined, textAt, valueAt} from '../support/fields.ts'
import {isRecord} from '../support/records.ts'
import {inputErrors} from './inputs.ts'
import {embeddedIn, portableGroup} from './portable-group.ts'
import {portablePolicy} from './portable-policy.ts'

type Source = Pick<Operations, 'getResource' | 'getHistory'>
type Provided = 'Policy' | 'PolicyGroup'

/** A group's name, and a position among the policies that it embeds. No stored name has a dot. */
const EMBEDDED_NAME = /^(?:[\w.-]+:)?([a-z0-9-]+)\.(\d+)$/

export interface Resolution {
  digest: string
  /** Absent for the catalogue. */
  organizationName?: string
  /** Chainloop reads this strictly. From `raw` it would drop what it does not know, unseen. */
  data: Policy | PolicyGroup
}

/** One organization's policies and groups, then the catalogue's, as Chainloop can run them. */
export class Provider {
  private readonly library: LayeredLibrary

  /** `ownName` is what the control plane calls this provider, unless it is the default one. */
  constructor(
    source: Source,
    private readonly organization: string,
    private readonly ownName?: string,
  ) {
    const load = (id: ResourceId, digest?: string): Promise<LibraryEntry | undefined> =>
      loadStored(source, id, digest)
    this.library = new LayeredLibrary({organization, load, names: async () => []})
  }

  async resolve(kind: Provided, reference: NameReference): Promise<Resolution> {
    const entry =
      (kind === 'Policy' && (await this.findEmbedded(reference))) ||
      (await this.find(kind, reference))
    const {resource, digest, builtIn} = entry
    const data =
      resource.kind === 'Policy'
        ? portablePolicy(resource)
        : await portableGroup(resource, (member) => this.pin(member, resource, digest))
    return {digest, organizationName: builtIn ? undefined : this.organization, data}
  }

  /** `attachmentJson` is one entry of a contract's `policies`. */
  async validate(attachmentJson?: string): Promise<{valid: boolean; validationErrors: string[]}> {
    const attachment = parseOrUndefined(attachmentJson)
    const reference = referenceOf(textAt(attachment, 'ref') ?? '')
    const given = valueAt(attachment, 'with') ?? {}
    const validationErrors =
      reference && isArguments(given)
        ? await this.errorsOf(reference, given)
        : ['The attachment has no "ref" that names a policy, or its "with" is not a map of texts.']
    return {valid: validationErrors.length === 0, validationErrors}
  }

  private async errorsOf(reference: NameReference, given: Arguments): Promise<string[]> {
    try {
      const {data} = await this.resolve('Policy', reference)
      return inputErrors(data as Policy, given)
    } catch (error) {
      const isAnswer = error instanceof UserError && /^(NOT_|FORBIDDEN)/.test(error.code ?? '')
      if (!isAnswer) throw error
      return [error.message]
    }
  }

  /**
   * A member by the digest that it has now, so that its group is served as one whole. Chainloop
   * cannot record the result of an embedded policy, so that gets a name of its own.
   */
  private async pin(
    {ref = '', embedded}: PolicyAttachment,
    group: PolicyGroup,
    groupDigest: string,
  ): Promise<{ref: string; policy: Policy}> {
    const prefix = this.ownName ? `${this.ownName}:` : ''
    if (embedded) {
      const position = embeddedIn(group).indexOf(embedded) + 1
      return {ref: `${prefix}${group.metadata.name}.${position}@${groupDigest}`, policy: embedded}
    }
    const {name = ref, digest: wanted} = parseNameReference(ref) ?? {}
    const {resource, digest} = await this.find('Policy', {name, digest: wanted})
    return {ref: `${prefix}${name}@${digest}`, policy: resource}
  }

  private async findEmbedded(
    reference: NameReference,
  ): Promise<LibraryEntry<'Policy'> | undefined> {
    const [, name, position] = EMBEDDED_NAME.exec(reference.name) ?? []
    if (!name) return undefined
    const group = await this.find('PolicyGroup', {...reference, name})
    const resource = embeddedIn(group.resource)[Number(position) - 1]
    return resource && {...group, resource, digest: pack(resource).digest}
  }

  private async find<K extends Provided>(
    kind: K,
    {name, digest, organization = this.organization}: NameReference,
  ): Promise<LibraryEntry<K>> {
    if (organization !== this.organization) {
      const message = `This provider serves the organization "${this.organization}", not "${organization}".`
      throw new UserError({code: 'FORBIDDEN', message})
    }
    const entry = NAME_PATTERN.test(name) && (await this.library.find(kind, name, digest))
    if (entry) return entry
    throw notFound(
      `There is no ${labelOf({kind, name})}${digest ? ` with the digest ${digest}` : ''}.`,
    )
  }
}

async function loadStored(
  source: Source,
  id: ResourceId,
  digest?: string,
): Promise<LibraryEntry | undefined> {
  const current = await ifFound(source.getResource(id))
  if (!current || current.builtIn) return undefined
  if (!digest || digest === current.digest) return {...current, origins: {}}
  const events = await allPages((cursor) => source.getHistory({...id, cursor}))
  const revision = events.findLast((event) => event.digest === digest)?.revision
  return revision ? {...(await source.getResource({...id, revision})), origins: {}} : undefined
}

function referenceOf(ref: string): NameReference | undefined {
  const {target, digest} = splitPin(ref)
  return EMBEDDED_NAME.test(target) ? {name: target, digest} : parseNameReference(ref)
}

function isArguments(value: unknown): value is Arguments {
  return isRecord(value) && Object.values(value).every((text) => typeof text === 'string')
}
