import {createHash} from 'node:crypto'
import {UserError} from '../../support/errors.ts'

/** Files by digest, apart for each organization. Content is streamed, and never held whole. */
export interface ArtifactStore {
  /** A path or an address, without credentials. */
  readonly location: string
  /** Gives the size. The file is stored only if all of it has the digest. */
  put(organizationId: string, digest: string, content: AsyncIterable<Buffer>): Promise<number>
  has(organizationId: string, digest: string): Promise<boolean>
  /** A damaged file fails with ARTIFACT_DAMAGED, before `size` bytes or its last ones are given. */
  read(organizationId: string, digest: string, size?: number): AsyncIterable<Buffer>
  /** Fails unless the store can be reached. It is cheap enough for a readiness probe. */
  check(): Promise<void>
}

/**
 * Passes `content` on, but keeps its last chunk back until the whole is known to have the digest.
 * So a reader that counts bytes, as an HTTP client does, never takes wrong content for complete.
 */
export async function* checked(
  content: AsyncIterable<Buffer>,
  {digest, size}: {digest: string; size?: number},
  onMismatch: (actualDigest: string) => Error | Promise<Error>,
): AsyncGenerator<Buffer> {
  const hash = createHash('sha256')
  let total = 0
  let held: Buffer | undefined
  for await (const chunk of content) {
    if (chunk.length === 0) continue
    hash.update(chunk)
    total += chunk.length
    if (total > (size ?? Infinity)) break
    if (held) yield held
    held = chunk
  }
  const actual = `sha256:${hash.digest('hex')}`
  if (actual !== digest || total !== (size ?? total)) throw await onMismatch(actual)
  if (held) yield held
}

export function wrongUpload(digest: string, actual: string): UserError {
  return new UserError({
    code: 'DIGEST_MISMATCH',
    message: `The content has the digest ${actual}, not ${digest}.`,
    next: 'The file may have changed while it was being read. Add it again.',
  })
}

export function damagedArtifact(digest: string, next: string): UserError {
  const message = `The stored artifact ${digest} is damaged: its content has another digest.`
  return new UserError({code: 'ARTIFACT_DAMAGED', message, next})
}

export function missingArtifact(digest: string): UserError {
  return new UserError({
    code: 'NOT_FOUND',
    message: `The artifact ${digest} is missing from the artifact store.`,
    next: 'Store the file again with `chainloop artifact upload`.',
  })
}
