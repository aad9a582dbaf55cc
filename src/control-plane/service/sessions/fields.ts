import {MAX_PARSED_BYTES} from '../../../materials/limits.ts'
import {
  MATERIAL_NAME,
  MATERIAL_STORED,
  MATERIAL_TYPE,
  type Descriptor,
} from '../../../model/material.ts'
import {parseMoment} from '../../../model/moments.ts'
import type {Statement} from '../../../model/statement.ts'
import type {ArtifactStore} from '../../../store/artifacts/store.ts'
import {parseOrUndefined, valueAt} from '../../../support/fields.ts'
import {readStream} from '../../../support/files.ts'
import {decodeText} from '../../../support/text.ts'

const MAX_NAME_LENGTH = 256
/** Far above any real figure, and low enough that sums stay within 64 bits. */
const MAX_COUNT = 1e12
const MAX_COST_USD = 1e6

export interface StoredMaterial {
  /** Its place among the statement's materials. */
  index: number
  name: string
  digest: string
  /** Undefined if the file is not JSON. */
  data: unknown
}

/** One at a time, since a transcript may be large. */
export async function* storedMaterials(
  artifacts: ArtifactStore,
  organizationId: string,
  {predicate}: Statement,
  kind: string,
): AsyncGenerator<StoredMaterial> {
  for (const [index, material] of (predicate.materials ?? []).entries()) {
    const {annotations = {}} = material
    if (annotations[MATERIAL_TYPE] !== kind || annotations[MATERIAL_STORED] !== true) continue
    const name = String(annotations[MATERIAL_NAME])
    const digest = `sha256:${material.digest?.sha256}`
    const bytes = await readStream(artifacts.read(organizationId, digest), MAX_PARSED_BYTES, name)
    const document = parse(bytes, name)
    yield {index, name, digest, data: valueAt(document, 'data') ?? document}
  }
}

function parse(bytes: Buffer, name: string): unknown {
  try {
    return parseOrUndefined(decodeText(bytes, name))
  } catch {
    return undefined
  }
}

export function headOf({subject}: Statement): (Descriptor & {sha: string}) | undefined {
  const head = subject.find(({name}) => name === 'git.head')
  const [sha] = Object.values(head?.digest ?? {})
  return sha ? {...head, sha} : undefined
}

export function isText(value: unknown): value is string {
  return typeof value === 'string'
}

export function isStorable(value: unknown): value is string {
  return isText(value) && !value.includes('\0')
}

export function textAt(document: unknown, ...path: string[]): string | undefined {
  const value = valueAt(document, ...path)
  return isStorable(value) && value !== '' ? value : undefined
}

/** Text for a column of its own: short, and without half a character. */
export function nameAt(document: unknown, ...path: string[]): string | undefined {
  const name = textAt(document, ...path)?.slice(0, MAX_NAME_LENGTH)
  return name && Buffer.from(name).toString()
}

/** In UTC, so that times sort as text. */
export function momentAt(document: unknown, ...path: string[]): string | undefined {
  return parseMoment(textAt(document, ...path) ?? '')
}

export function numberAt(document: unknown, ...path: string[]): number | undefined {
  const value = valueAt(document, ...path)
  return typeof value === 'number' ? value : undefined
}

export function countAt(document: unknown, ...path: string[]): number | undefined {
  const value = numberAt(document, ...path) ?? -1
  return Number.isInteger(value) && value >= 0 && value <= MAX_COUNT ? value : undefined
}

export function costAt(document: unknown, ...path: string[]): number | undefined {
  const value = numberAt(document, ...path) ?? -1
  return value >= 0 && value <= MAX_COST_USD ? value : undefined
}
