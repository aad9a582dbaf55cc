import type {ArchiveSummary} from '../../model/archive.ts'
import {hexOf} from '../../support/digest.ts'
import {UserError} from '../../support/errors.ts'
import {parseOrUndefined, textAt, valueAt} from '../../support/fields.ts'
import {isRecord} from '../../support/records.ts'

// docs/storage.md describes the format.
export const ARCHIVE_FORMAT = 'chainloop-organization'
export const ARCHIVE_VERSION = 1
export const HEADER_FILE = 'chainloop-archive.json'
export const SUMS_FILE = 'SHA256SUMS'

export interface Header {
  format: typeof ARCHIVE_FORMAT
  formatVersion: number
  /** Random, so that a repeated import is known from its first bytes. */
  id: string
  createdAt: string
  organization: {name: string; settings: Record<string, unknown>}
  rows: ArchiveSummary['rows']
  artifacts: ArchiveSummary['artifacts']
}

export function rowsFile(table: string, part: number): string {
  return `tables/${table}/${String(part).padStart(6, '0')}.jsonl`
}

export function artifactFile(digest: string): string {
  return `artifacts/sha256/${hexOf(digest)}`
}

/** A name in an archive is only ever matched here. It never becomes a path. */
export function meaningOf(name: string): {table: string} | {digest: string} | undefined {
  const [, table] = /^tables\/([a-z_]+)\/\d+\.jsonl$/.exec(name) ?? []
  const [, hex] = /^artifacts\/sha256\/([0-9a-f]{64})$/.exec(name) ?? []
  if (table) return {table}
  return hex ? {digest: `sha256:${hex}`} : undefined
}

/** A line of SHA256SUMS, as `sha256sum` writes it. */
export function sumLine(name: string, digest: string): string {
  return `${hexOf(digest)}  ${name}\n`
}

export function parseHeader(bytes: Buffer): Header {
  const header = parseOrUndefined(bytes)
  const version = valueAt(header, 'formatVersion')
  if (valueAt(header, 'format') !== ARCHIVE_FORMAT || !isCount(version) || version === 0) {
    throw damagedArchive(`${HEADER_FILE} does not state its format`)
  }
  if (version > ARCHIVE_VERSION) {
    throw new UserError({
      code: 'ARCHIVE_TOO_NEW',
      message: `The archive has format ${version}; this program reads up to ${ARCHIVE_VERSION}.`,
      next: 'Upgrade chainloop, on the control plane too. Nothing was imported.',
    })
  }
  const rows = valueAt(header, 'rows')
  const isComplete =
    /^[\w-]{1,64}$/.test(textAt(header, 'id') ?? '') &&
    !Number.isNaN(Date.parse(textAt(header, 'createdAt') ?? '')) &&
    textAt(header, 'organization', 'name') &&
    isRecord(valueAt(header, 'organization', 'settings')) &&
    isRecord(rows) &&
    Object.values(rows).every(isCount) &&
    ['count', 'bytes', 'missing'].every((key) => isCount(valueAt(header, 'artifacts', key)))
  if (!isComplete) throw damagedArchive(`${HEADER_FILE} is incomplete`)
  return header as Header
}

export function summaryOf(header: Header, digest: string): ArchiveSummary {
  const {organization, createdAt, rows} = header
  const {count, bytes, missing} = header.artifacts
  return {
    digest,
    organization: organization.name,
    createdAt,
    rows,
    artifacts: {count, bytes, missing},
  }
}

export function checkExpected({digest}: ArchiveSummary, expected = digest): void {
  if (digest === expected) return
  const message = `The archive has the digest ${digest}, not ${expected}. Nothing was imported.`
  throw new UserError({code: 'DIGEST_MISMATCH', message})
}

export function damagedArchive(reason: string): UserError {
  return new UserError({
    code: 'INVALID_ARCHIVE',
    message: `The archive is damaged or was altered: ${reason}.`,
    next: 'Copy or export it again.',
  })
}

export function notAnArchive(): UserError {
  return new UserError({
    code: 'INVALID_ARCHIVE',
    message: 'This is not an archive that `chainloop export` wrote.',
    next: 'If it is compressed, unpack it on the way in: gunzip < FILE | chainloop import -',
  })
}

function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0
}
