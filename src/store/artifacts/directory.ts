import {createHash, randomUUID} from 'node:crypto'
import fs from 'node:fs'
import {access, mkdir, open, rename, rm, type FileHandle} from 'node:fs/promises'
import {dirname, join} from 'node:path'
import {hexOf} from '../../support/digest.ts'
import {codeOf, UserError} from '../../support/errors.ts'
import {fileError, MIB} from '../../support/files.ts'
import {
  checked,
  damagedArtifact,
  missingArtifact,
  wrongUpload,
  type ArtifactStore,
} from './store.ts'

const WRITE_BYTES = 4 * MIB
const SYNC_EVERY = 256 * MIB

/** Files by digest, one folder for each organization. */
export class ArtifactDirectory implements ArtifactStore {
  constructor(readonly location: string) {}

  /** The file appears under its digest only once all of it is on disk and has that digest. */
  async put(
    organizationId: string,
    digest: string,
    content: AsyncIterable<Buffer>,
  ): Promise<number> {
    const path = this.pathOf(organizationId, digest)
    const draft = `${path}.${randomUUID()}.tmp`
    const onDisk = async <T>(step: Promise<T>): Promise<T> => {
      return step.catch((error: unknown) =>
        Promise.reject(fileError('write', this.location, error)),
      )
    }
    await onDisk(mkdir(dirname(path), {recursive: true, mode: 0o700}))
    const file = await onDisk(open(draft, 'wx', 0o600))
    try {
      const written = await copy(content, file, onDisk)
      if (written.digest !== digest) throw wrongUpload(digest, written.digest)
      await onDisk(file.datasync())
      await onDisk(rename(draft, path))
      return written.size
    } finally {
      await file.close()
      await rm(draft, {force: true})
    }
  }

  async has(organizationId: string, digest: string): Promise<boolean> {
    return fs.existsSync(this.pathOf(organizationId, digest))
  }

  async *read(organizationId: string, digest: string, size?: number): AsyncGenerator<Buffer> {
    const path = this.pathOf(organizationId, digest)
    try {
      const file = fs.createReadStream(path, {highWaterMark: MIB})
      yield* checked(file, {digest, size}, (actual) => setAside(path, digest, actual))
    } catch (error) {
      if (error instanceof UserError) throw error
      throw codeOf(error) === 'ENOENT' ? missingArtifact(digest) : fileError('read', path, error)
    }
  }

  async check(): Promise<void> {
    try {
      await mkdir(this.location, {recursive: true, mode: 0o700})
      await access(this.location, fs.constants.R_OK | fs.constants.W_OK)
    } catch (error) {
      throw fileError('write', this.location, error)
    }
  }

  private pathOf(organizationId: string, digest: string): string {
    const hex = hexOf(digest)
    if (!/^[0-9a-f]{64}$/.test(hex)) throw new Error(`Not a digest: ${digest}`)
    return join(this.location, organizationId, hex.slice(0, 2), hex)
  }
}

/** Clients skip the upload of a file that is stored, so a damaged one must stop counting as that. */
async function setAside(path: string, digest: string, actual: string): Promise<UserError> {
  if (actual !== digest) await rename(path, `${path}.damaged`).catch(() => {})
  return damagedArtifact(digest, 'Store the file again with `chainloop artifact upload`.')
}

/** Hashes each chunk while it is being written, and has the disk catch up as the copy goes on. */
async function copy(
  content: AsyncIterable<Buffer>,
  file: FileHandle,
  onDisk: (step: Promise<void>) => Promise<void>,
): Promise<{digest: string; size: number}> {
  const hash = createHash('sha256')
  let size = 0
  let writing: Promise<void> | undefined
  let syncing: Promise<void> | undefined
  // A failure is thrown where the step is awaited, which may be some chunks later.
  const inBackground = (step: Promise<void>): Promise<void> => {
    const guarded = onDisk(step)
    guarded.catch(() => {})
    return guarded
  }
  for await (const chunk of coalesced(content)) {
    hash.update(chunk)
    await writing
    if (Math.floor((size + chunk.length) / SYNC_EVERY) > Math.floor(size / SYNC_EVERY)) {
      await syncing
      syncing = inBackground(file.datasync())
    }
    writing = inBackground(writeAll(file, chunk))
    size += chunk.length
  }
  await Promise.all([writing, syncing])
  return {digest: `sha256:${hash.digest('hex')}`, size}
}

/** A socket gives small chunks, and each write has a cost. A result is valid until the next but one. */
async function* coalesced(content: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let [filling, spare] = [Buffer.allocUnsafe(WRITE_BYTES), Buffer.allocUnsafe(WRITE_BYTES)]
  let used = 0
  for await (const chunk of content) {
    if (used === 0 && chunk.length >= MIB) {
      yield chunk
      continue
    }
    for (let copied = 0; copied < chunk.length;) {
      const length = chunk.copy(filling, used, copied)
      copied += length
      used += length
      if (used < filling.length) break
      yield filling
      ;[filling, spare, used] = [spare, filling, 0]
    }
  }
  if (used > 0) yield filling.subarray(0, used)
}

/** `writeFile` would go back to the event loop for every half mebibyte. */
async function writeAll(file: FileHandle, bytes: Buffer): Promise<void> {
  for (let done = 0; done < bytes.length;) done += (await file.write(bytes, done)).bytesWritten
}
