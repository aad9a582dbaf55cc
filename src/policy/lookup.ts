import type {Diagnostic, Path} from '../model/diagnostics.ts'
import type {Library, LibraryEntry, Origins} from '../model/library.ts'
import type {Provenance} from '../model/plan.ts'
import {parseNameReference} from '../model/references.ts'
import {kindSlug, type Kind, type ResourcesByKind} from '../model/resources.ts'
import {pack} from '../model/sources.ts'
import {own} from '../support/records.ts'
import {didYouMean} from '../support/suggest.ts'

export interface Lookup {
  library: Library
  diagnostics: Diagnostic[]
}

export interface Resolved<K extends Kind> extends LibraryEntry<K> {
  provenance: Provenance
}

/** Finds what an attachment means. `origins` are those of the document that holds it. */
export async function resolveAttachment<K extends Kind>(
  kind: K,
  {ref = '', embedded}: {ref?: string; embedded?: ResourcesByKind[K]},
  at: {path: Path; origins: Origins},
  lookup: Lookup,
): Promise<Resolved<K> | undefined> {
  if (embedded) {
    const {digest} = pack(embedded)
    const {name} = embedded.metadata
    const uri = own(at.origins, digest)?.file ?? `embedded://${name}`
    return {resource: embedded, digest, origins: at.origins, provenance: {name, uri, digest}}
  }
  const entry = await resolveName(kind, ref, [...at.path, 'ref'], lookup)
  if (!entry) return undefined
  const {name} = entry.resource.metadata
  const {uri = entry.builtIn ? `chainloop://builtin:${name}` : `chainloop://${name}`} = entry
  return {...entry, provenance: {name, uri, digest: entry.digest, revision: entry.revision}}
}

export async function resolveName<K extends Kind>(
  kind: K,
  ref: string,
  path: Path,
  {library, diagnostics}: Lookup,
): Promise<LibraryEntry<K> | undefined> {
  const reference = parseNameReference(ref)
  if (!reference) {
    diagnostics.push(notAName(kind, ref, path))
    return undefined
  }
  const {name, digest, organization} = reference
  if (library.isBroken({kind, name})) return undefined

  const entry = await library.find(kind, name, digest, ref)
  if (!entry) {
    diagnostics.push({...(await notFound(kind, name, digest, library)), path})
  } else if (organization && library.organization && organization !== library.organization) {
    diagnostics.push({
      code: 'OTHER_ORGANIZATION',
      message: `"${ref}" names another organization; it resolves in "${library.organization}".`,
      path,
      warning: true,
    })
  }
  return entry
}

function notAName(kind: Kind, ref: string, path: Path): Diagnostic {
  const takesFiles = path.includes('policyGroups') || path.length > 4
  const looksLikeFile = /\.(ya?ml|json)$/.test(ref) && !ref.includes('://')
  return {
    code: 'INVALID_REFERENCE',
    message: `"${ref}" is not the name of a ${kindSlug(kind)}.`,
    next:
      looksLikeFile && takesFiles && kind !== 'Requirement'
        ? `For a file, write file://${ref}.`
        : `Apply the ${kindSlug(kind)} and refer to it by its metadata.name.`,
    path,
  }
}

async function notFound(
  kind: Kind,
  name: string,
  digest: string | undefined,
  library: Library,
): Promise<Omit<Diagnostic, 'path'>> {
  const current = digest && (await library.find(kind, name))
  if (current) {
    return {
      code: 'DIGEST_MISMATCH',
      message: `digest mismatch: got ${current.digest}, want ${digest}`,
      next: `"chainloop history ${kindSlug(kind)} ${name}" lists the digest of each revision.`,
    }
  }
  const advice = library.organization
    ? 'Add it to this batch, or apply it first.'
    : 'Add it to this batch. If it is stored already, check with "apply --dry-run" instead.'
  return {
    code: 'UNRESOLVED_REFERENCE',
    message: `There is no ${kindSlug(kind)} named "${name}".`,
    next: didYouMean(name, await library.names(kind)) ?? advice,
  }
}
