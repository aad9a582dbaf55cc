import {createHash} from 'node:crypto'
import {ifFound, notFound} from '../../control-plane/answers.ts'
import type {Artifact, Operations} from '../../control-plane/interface.ts'
import type {Referrer} from '../../model/runs.ts'
import {DIGEST_PATTERN, hexOf} from '../../support/digest.ts'
import {UserError} from '../../support/errors.ts'
import {MIB, tooLarge} from '../../support/files.ts'
import type {Context} from './context.ts'
import {uploadNameOf} from './gob.ts'
import type {Metadata} from './grpc/channel.ts'
import {failedWith} from './grpc/failures.ts'
import type {ReadOf} from './grpc/protobuf.ts'
import {
  DESCRIBE_FILE,
  DISCOVER,
  GRANT,
  GRANT_FOR_RUN,
  READ_FILE,
  WRITE_FILE,
  type WireReferrer,
} from './messages/artifacts.ts'
import {timeOf, type storageGrant} from './messages/common.ts'
import {MAX_PAGE_SIZE} from './workflows.ts'

type Grant = ReadOf<typeof storageGrant>

/** To the run's own storage, which need not be the organization's usual one. */
export async function uploadArtifact(
  context: Context,
  artifact: Artifact,
  open: () => AsyncIterable<Buffer>,
  runId?: string,
): Promise<Artifact> {
  const {digest, size, fileName} = artifact
  const grant = runId
    ? (await context.call(GRANT_FOR_RUN, {id: runId})).grant
    : await grantFor(context, {purpose: 'upload'})
  const maxBytes = grant.backend.limits?.maxBytes
  if (maxBytes && size > maxBytes) throw tooLarge(fileName, maxBytes)

  const resource = uploadNameOf(fileName || hexOf(digest), hexOf(digest))
  async function* requests(): AsyncGenerator<{resource: string; data?: Buffer; isLast?: boolean}> {
    const hash = createHash('sha256')
    for await (const chunk of open()) {
      hash.update(chunk)
      for (let at = 0; at < chunk.length; at += MIB)
        yield {resource, data: chunk.subarray(at, at + MIB)}
    }
    // The CAS would keep whatever it is sent under this digest, for every later build too.
    if (hash.digest('hex') !== hexOf(digest)) {
      const message = `${fileName} changed while it was being read.`
      throw new UserError({code: 'FILE_CHANGED', message})
    }
    yield {resource, isLast: true}
  }
  await context.artifactCas().upload(WRITE_FILE, requests, metadataOf(grant))
  return artifact
}

export async function getArtifact(context: Context, {digest}: {digest: string}): Promise<Artifact> {
  const grant =
    DIGEST_PATTERN.test(digest) && (await grantFor(context, {purpose: 'download', digest}))
  const request = {hex: hexOf(digest)}
  const reply =
    grant && (await ifFound(context.artifactCas().call(DESCRIBE_FILE, request, metadataOf(grant))))
  if (!reply) throw notFound(`There is no artifact with the digest "${digest}".`)
  return {digest, size: reply.file.size, fileName: reply.file.name}
}

export async function downloadArtifact(
  context: Context,
  {digest}: {digest: string},
): Promise<AsyncIterable<Buffer>> {
  const metadata = metadataOf(await grantFor(context, {purpose: 'download', digest}))
  const replies = context.artifactCas().download(READ_FILE, {hex: hexOf(digest)}, metadata)
  async function* chunks(): AsyncGenerator<Buffer> {
    for await (const {data} of replies) yield data
  }
  return chunks()
}

async function grantFor(
  context: Context,
  request: {purpose: 'upload' | 'download'; digest?: string},
): Promise<Grant> {
  try {
    return (await context.call(GRANT, request)).grant
  } catch (error) {
    if (!failedWith(error, 'INVALID_ARGUMENT') || !error.detail.includes('inline')) throw error
    const what = "keeps this organization's files inside its attestations, and none apart"
    const next = '"workflow run describe -o statement" shows them.'
    throw new UserError(context.notSupported(what, next))
  }
}

function metadataOf({token}: Grant): Metadata {
  return {authorization: `Bearer ${token}`}
}

export async function discover(
  context: Context,
  {digest, kind, limit = 20, cursor}: Parameters<Operations['discover']>[0],
): ReturnType<Operations['discover']> {
  const references: Referrer[] = []
  for (let next = cursor; ;) {
    const page = {cursor: next, limit: Math.min(limit - references.length, MAX_PAGE_SIZE)}
    const reply = await context.call(DISCOVER, {digest, kind, page})
    const {references: more = [], ...result} = referrerOf(reply.referrer)
    references.push(...more)
    next = (more.length > 0 && reply.page?.next) || undefined
    if (!next || references.length >= limit) return {result: {...result, references}, next}
  }
}

function referrerOf({createdAt, references, ...rest}: WireReferrer): Referrer {
  return {...rest, createdAt: timeOf(createdAt) ?? '', references: references?.map(referrerOf)}
}
