import {Readable} from 'node:stream'
import {MAX_PARSED_BYTES} from '../../materials/limits.ts'
import {MATERIAL_TYPE} from '../../model/material.ts'
import type {Statement} from '../../model/statement.ts'
import {SESSION_KIND} from '../../model/trace.ts'
import type {ArtifactStore} from '../../store/artifacts/store.ts'
import {readStream} from '../../support/files.ts'
import type {Artifact} from '../interface.ts'

/** The kinds whose files are opened when an attestation is stored. */
const INDEXED_KINDS: unknown[] = [SESSION_KIND, 'CHAINLOOP_PR_INFO']

/**
 * The artifact store, with those files in memory as far as they fit. A slow registry then keeps
 * one push waiting, and not every writer of the organization.
 */
export async function readAhead(
  artifacts: ArtifactStore,
  organizationId: string,
  {statement, files}: {statement: Statement; files: Artifact[]},
): Promise<ArtifactStore> {
  const wanted = new Set(
    (statement.predicate.materials ?? [])
      .filter(({annotations}) => INDEXED_KINDS.includes(annotations?.[MATERIAL_TYPE]))
      .map(({digest}) => `sha256:${digest?.sha256}`),
  )
  const held = new Map<string, Buffer>()
  let room = MAX_PARSED_BYTES
  for (const {digest, size} of files) {
    if (!wanted.has(digest) || size > room) continue
    held.set(digest, await readStream(artifacts.read(organizationId, digest, size), room, digest))
    room -= size
  }
  return {
    location: artifacts.location,
    put: (...parameters) => artifacts.put(...parameters),
    has: (...parameters) => artifacts.has(...parameters),
    check: () => artifacts.check(),
    read(owner, digest, size) {
      const bytes = owner === organizationId && held.get(digest)
      return bytes ? Readable.from([bytes]) : artifacts.read(owner, digest, size)
    },
  }
}
