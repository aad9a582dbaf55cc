import {createHash} from 'node:crypto'
import {Readable} from 'node:stream'
import tar from 'tar-stream'
import type {ArchiveSummary} from '../../model/archive.ts'
import {digestOf} from '../../support/digest.ts'
import {UserError} from '../../support/errors.ts'
import {describeSize, MIB, readStream} from '../../support/files.ts'
import {checked} from '../artifacts/store.ts'
import {
  damagedArchive,
  HEADER_FILE,
  meaningOf,
  notAnArchive,
  parseHeader,
  summaryOf,
  sumLine,
  SUMS_FILE,
  type Header,
} from './format.ts'

/** A file of rows is held whole. The largest is one bundle at its own limit, in base64. */
const MAX_ROWS_FILE_BYTES = 256 * MIB

/** Rows are not known to be as they were written until the whole archive has been read. */
export interface Visitor {
  header?(header: Header): Promise<void>
  rows?(table: string, lines: Buffer): Promise<void>
  /** `content` must be read to its end, where it fails unless it has the digest. */
  artifact?(digest: string, size: number, content: AsyncIterable<Buffer>): Promise<void>
}

interface IncomingFile {
  name: string
  size: number
  content: AsyncIterable<Buffer>
}

/** Reads an archive in one pass. Returns only if it is complete, and each file has its digest. */
export async function readArchive(
  bytes: AsyncIterable<Buffer>,
  visitor: Visitor = {},
): Promise<ArchiveSummary> {
  const sums = createHash('sha256')
  let header: Header | undefined
  let summary: ArchiveSummary | undefined
  for await (const file of filesOf(bytes)) {
    if (summary) throw damagedArchive(`it goes on after ${SUMS_FILE}`)
    if (!header) {
      if (file.name !== HEADER_FILE || file.size > MIB) throw notAnArchive()
      const text = await readStream(file.content, MIB, file.name)
      header = parseHeader(text)
      sums.update(sumLine(file.name, digestOf(text)))
      await visitor.header?.(header)
    } else if (file.name === SUMS_FILE) {
      summary = summaryOf(header, await digestOfStream(file.content))
    } else {
      sums.update(sumLine(file.name, await visit(file, visitor)))
    }
  }
  if (!header) throw notAnArchive()
  if (!summary) throw damagedArchive('it is cut short')
  if (summary.digest === `sha256:${sums.digest('hex')}`) return summary
  throw damagedArchive(`its files are not those that ${SUMS_FILE} lists`)
}

/** Gives the file's digest. */
async function visit({name, size, content}: IncomingFile, visitor: Visitor): Promise<string> {
  const meaning = meaningOf(name)
  if (!meaning)
    throw damagedArchive(`it holds the unknown file ${JSON.stringify(name.slice(0, 200))}`)
  if ('table' in meaning) {
    if (size > MAX_ROWS_FILE_BYTES) {
      throw damagedArchive(
        `${name} is larger than the limit of ${describeSize(MAX_ROWS_FILE_BYTES)}`,
      )
    }
    const lines = await readStream(content, size, name)
    await visitor.rows?.(meaning.table, lines)
    return digestOf(lines)
  }
  const good = checked(content, meaning, () => damagedArchive(`${name} has another digest`))
  await (visitor.artifact ? visitor.artifact(meaning.digest, size, good) : discard(good))
  return meaning.digest
}

async function* filesOf(bytes: AsyncIterable<Buffer>): AsyncGenerator<IncomingFile> {
  const source = Readable.from(bytes, {objectMode: false})
  const extractor = tar.extract()
  let faultOfSource: unknown
  let hasBegun = false
  source.on('error', (error) => extractor.destroy((faultOfSource = error))).pipe(extractor)

  async function* explained<T>(items: AsyncIterable<T>): AsyncGenerator<T> {
    try {
      yield* items
    } catch (error) {
      if (faultOfSource || error instanceof UserError) throw faultOfSource ?? error
      throw hasBegun
        ? damagedArchive('it is cut short, or is no longer a tar file')
        : notAnArchive()
    }
  }

  try {
    for await (const entry of explained(extractor)) {
      const {name, type, size = 0} = entry.header
      if (type !== 'file')
        throw hasBegun ? damagedArchive('it holds what is not a plain file') : notAnArchive()
      hasBegun = true
      yield {name, size, content: explained(entry as AsyncIterable<Buffer>)}
    }
  } finally {
    source.destroy()
  }
}

async function digestOfStream(content: AsyncIterable<Buffer>): Promise<string> {
  const hash = createHash('sha256')
  for await (const chunk of content) hash.update(chunk)
  return `sha256:${hash.digest('hex')}`
}

export async function discard(content: AsyncIterable<Buffer>): Promise<void> {
  for await (const chunk of content) void chunk
}
