import {randomUUID} from 'node:crypto'
import fs from 'node:fs'
import {dirname, join, resolve} from 'node:path'
import {codeOf, messageOf, UserError} from './errors.ts'

export const KIB = 1024
export const MIB = 1024 * KIB

const REASONS: Record<string, string> = {
  ENOENT: 'no such file or directory',
  ENOTDIR: 'no such file or directory',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'it is a directory',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file size limit was reached',
  EROFS: 'the file system is read-only',
  ELOOP: 'too many symbolic links',
}

export function fileError(verb: 'read' | 'write', file: string, cause: unknown): UserError {
  const reason = REASONS[codeOf(cause) ?? ''] ?? messageOf(cause)
  const code = verb === 'read' ? 'UNREADABLE_FILE' : 'UNWRITABLE_FILE'
  return new UserError({code, message: `Cannot ${verb} ${file}: ${reason}.`}, {cause})
}

export function describeSize(bytes: number): string {
  const units = ['B', 'KiB', 'MiB', 'GiB']
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1)
  return `${Number((bytes / KIB ** power).toFixed(1))} ${units[power]}`
}

export function tooLarge(file: string, maxBytes: number): UserError {
  return new UserError({
    code: 'FILE_TOO_LARGE',
    message: `The file is larger than the limit of ${describeSize(maxBytes)}.`,
    at: {file, line: 1, column: 1},
  })
}

/** Reads a file or a pipe, and stops as soon as it is known to exceed `maxBytes`. */
export function readBounded(path: string, maxBytes: number, shownAs = path): Buffer {
  let descriptor: number | undefined
  try {
    descriptor = fs.openSync(path, 'r')
    const stats = fs.fstatSync(descriptor)
    if (stats.size > maxBytes) throw tooLarge(shownAs, maxBytes)
    return stats.isFile() ? fs.readFileSync(descriptor) : readPipe(descriptor, maxBytes, shownAs)
  } catch (error) {
    throw error instanceof UserError ? error : fileError('read', shownAs, error)
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor)
  }
}

function readPipe(descriptor: number, maxBytes: number, shownAs: string): Buffer {
  const chunks: Buffer[] = []
  for (let total = 0; total <= maxBytes;) {
    const chunk = Buffer.allocUnsafe(64 * KIB)
    const length = fs.readSync(descriptor, chunk)
    if (length === 0) return Buffer.concat(chunks)
    chunks.push(chunk.subarray(0, length))
    total += length
  }
  throw tooLarge(shownAs, maxBytes)
}

export async function readStream(
  stream: AsyncIterable<Buffer>,
  maxBytes: number,
  shownAs: string,
): Promise<Buffer> {
  const chunks: Buffer[] = []
  let total = 0
  for await (const chunk of stream) {
    total += chunk.length
    if (total > maxBytes) throw tooLarge(shownAs, maxBytes)
    chunks.push(chunk)
  }
  return Buffer.concat(chunks)
}

/**
 * Writes a file that only its owner can read. A reader, or a crash, sees all of it or none.
 * With `exclusive`, an existing file is kept and the result is false.
 */
export function writePrivateFile(
  path: string,
  content: string | Uint8Array,
  {exclusive = false} = {},
): boolean {
  const draft = `${path}.${randomUUID()}.tmp`
  try {
    fs.mkdirSync(dirname(path), {recursive: true, mode: 0o700})
    fs.writeFileSync(draft, content, {mode: 0o600, flush: true})
    if (exclusive) fs.linkSync(draft, path)
    else fs.renameSync(draft, path)
    return true
  } catch (error) {
    if (exclusive && codeOf(error) === 'EEXIST' && fs.existsSync(path)) return false
    throw fileError('write', path, error)
  } finally {
    if (fs.existsSync(draft)) fs.rmSync(draft)
  }
}

export function isFile(path: string): boolean {
  try {
    return fs.statSync(path).isFile()
  } catch {
    return false
  }
}

/** The nearest directory, from `start` upward, that holds `.git`. */
export function findGitRoot(start: string): string | undefined {
  for (let directory = resolve(start); ; directory = dirname(directory)) {
    if (fs.existsSync(join(directory, '.git'))) return directory
    if (dirname(directory) === directory) return undefined
  }
}
