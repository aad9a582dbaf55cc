import {randomUUID} from 'node:crypto'
import fs from 'node:fs'
import {open as openFile, rename, rm} from 'node:fs/promises'
import type {Writable} from 'node:stream'
import type {ArchiveSource, ImportRequest} from '../control-plane/interface.ts'
import type {ArchiveSummary} from '../model/archive.ts'
import {checkExpected} from '../store/archive/format.ts'
import {readArchive} from '../store/archive/reader.ts'
import {UserError} from '../support/errors.ts'
import {describeSize, fileError, isFile, MIB} from '../support/files.ts'
import type {Reporter} from '../support/reporter.ts'

type Archive = () => Promise<AsyncIterable<Buffer>>

/** The file appears, private to its owner, only once all of it has been checked. */
export async function saveArchive(
  archive: Archive,
  path: string,
  reporter: Reporter,
): Promise<ArchiveSummary> {
  const cannotWrite = (error: unknown): Promise<never> =>
    Promise.reject(fileError('write', path, error))
  // A link is followed, and a device or a named pipe is written to: a rename would replace them.
  const target = fs.existsSync(path) ? fs.statSync(path) : undefined
  const isInPlace = target !== undefined && !target.isFile()
  const final = target?.isFile() ? fs.realpathSync(path) : path
  const draft = isInPlace ? path : `${final}.${randomUUID()}.tmp`
  const file = await openFile(draft, isInPlace ? 'w' : 'wx', 0o600).catch(cannotWrite)
  try {
    const write = (chunk: Buffer): Promise<void> => file.writeFile(chunk).catch(cannotWrite)
    const summary = await copyChecked(archive, write, reporter)
    if (isInPlace) return summary
    await file.datasync().catch(cannotWrite)
    await rename(draft, final).catch(cannotWrite)
    return summary
  } finally {
    await file.close()
    if (!isInPlace) await rm(draft, {force: true})
  }
}

export function pipeArchive(
  archive: Archive,
  output: Writable,
  reporter: Reporter,
): Promise<ArchiveSummary> {
  const write = (chunk: Buffer): Promise<void> =>
    new Promise((resolve, reject) => {
      output.write(chunk, (error) =>
        error ? reject(fileError('write', 'the archive', error)) : resolve(),
      )
    })
  return copyChecked(archive, write, reporter)
}

/** A file is checked here first, so that nothing of a bad one is sent. A pipe can be read only once. */
export async function sourceOfFile(
  path: string,
  {digest}: ImportRequest,
  reporter: Reporter,
): Promise<ArchiveSource> {
  const open = (): AsyncIterable<Buffer> => chunksOf(path, 'Importing', reporter)
  if (fs.existsSync(path) && !isFile(path) && !fs.statSync(path).isDirectory()) return open()
  checkExpected(await readArchive(chunksOf(path, 'Checking', reporter)), digest)
  return open
}

async function* chunksOf(path: string, label: string, reporter: Reporter): AsyncGenerator<Buffer> {
  try {
    const total = fs.statSync(path).size
    let done = 0
    for await (const chunk of fs.createReadStream(path, {highWaterMark: MIB})) {
      done += (chunk as Buffer).length
      reporter.progress(label, total > 0 ? {done, total} : undefined)
      yield chunk as Buffer
    }
  } catch (error) {
    throw error instanceof UserError ? error : fileError('read', path, error)
  }
}

async function copyChecked(
  archive: Archive,
  write: (chunk: Buffer) => Promise<void>,
  reporter: Reporter,
): Promise<ArchiveSummary> {
  reporter.progress('Taking a snapshot')
  const content = await archive()
  async function* written(): AsyncGenerator<Buffer> {
    let done = 0
    for await (const chunk of content) {
      await write(chunk)
      reporter.progress(`Exporting (${describeSize((done += chunk.length))})`)
      yield chunk
    }
  }
  return readArchive(written())
}
