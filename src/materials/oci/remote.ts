import type {Reference} from '../../registry/reference.ts'
import {DIGEST_PATTERN} from '../../support/digest.ts'
import {UserError} from '../../support/errors.ts'
import {listAt, textAt} from '../formats/document.ts'
import type {CraftRequest} from '../request.ts'
import {
  artifactTypeOf,
  cosignTag,
  referrersTag,
  type ResolvedImage,
  type Signature,
  signatureProviderOf,
} from './manifest.ts'
import {Repository} from './repository.ts'

/** A multi-platform image is pinned by its index, which covers every platform. */
export async function fetchImage(
  reference: Reference,
  request: CraftRequest,
): Promise<ResolvedImage> {
  const {name, tag, digest} = reference
  request.reporter.progress(`Resolving ${name}`)
  const repository = new Repository(reference, request)
  const manifest = await repository.manifest(digest ?? tag ?? 'latest')
  if (!manifest) {
    throw new UserError({
      code: 'IMAGE_NOT_FOUND',
      message: `The registry has no ${name}${digest ? `@${digest}` : `:${tag}`}.`,
      next: 'Push it before you add it.',
    })
  }

  // The image is pinned either way, and a policy that wants a signature still fails without one.
  const orWarn = <T>(lookUp: Promise<T>, what: string): Promise<T | undefined> =>
    lookUp.catch((error: unknown) => {
      if (!(error instanceof UserError)) throw error
      request.reporter.warn(`Could not look up ${what}. ${error.message}`)
      return undefined
    })
  const [latest, tagged, referred] = await Promise.all([
    tag === 'latest' && !digest
      ? manifest
      : orWarn(repository.manifest('latest'), 'the latest tag'),
    orWarn(taggedSignature(repository, manifest.digest), 'a cosign signature'),
    orWarn(referredSignature(repository, manifest.digest), 'signatures among the referrers'),
  ])
  return {
    name,
    digest: manifest.digest,
    size: manifest.bytes.length,
    artifactType: artifactTypeOf(manifest.value),
    // Beside a digest, a tag is only a comment: nothing says that it names this image.
    tag: digest ? undefined : tag,
    isLatest: latest?.digest === manifest.digest,
    signature: tagged ?? referred,
  }
}

async function taggedSignature(
  repository: Repository,
  digest: string,
): Promise<Signature | undefined> {
  const found = await repository.manifest(cosignTag(digest))
  return found && {provider: 'cosign', digest: found.digest, manifest: found.bytes}
}

async function referredSignature(
  repository: Repository,
  digest: string,
): Promise<Signature | undefined> {
  const index =
    (await repository.referrers(digest)) ?? (await repository.manifest(referrersTag(digest)))?.value
  for (const descriptor of listAt(index, 'manifests')) {
    const provider = signatureProviderOf(descriptor)
    const target = textAt(descriptor, 'digest') ?? ''
    const found = provider && DIGEST_PATTERN.test(target) && (await repository.manifest(target))
    if (found) return {provider, digest: found.digest, manifest: found.bytes}
  }
  return undefined
}
