import {join} from 'node:path'
import {parseReference} from '../../registry/reference.ts'
import {DIGEST_PATTERN, digestOf, hexOf} from '../../support/digest.ts'
import {UserError} from '../../support/errors.ts'
import {isFile, MIB, readBounded} from '../../support/files.ts'
import {invalidMaterial} from '../craft-file.ts'
import {MaterialFault} from '../fault.ts'
import {MaterialFile} from '../file.ts'
import {listAt, textAt, valueAt} from '../formats/document.ts'
import {readJson} from '../formats/json.ts'
import * as is from '../formats/shape.ts'
import {
  artifactTypeOf,
  cosignTag,
  type ResolvedImage,
  type Signature,
  signatureProviderOf,
} from './manifest.ts'
import type {LayoutReference} from './layout-reference.ts'
import {parseOrUndefined} from '../../support/fields.ts'

const MAX_MANIFEST_BYTES = 4 * MIB
const REF_NAME = 'org.opencontainers.image.ref.name'

/** A line of `index.json`, with the manifest that it points to when the layout holds that. */
interface Entry {
  descriptor: unknown
  digest: string
  bytes?: Buffer
  manifest?: unknown
}

export function readLayout(layout: LayoutReference): ResolvedImage {
  const entries = readIndex(layout)
  const image = select(entries, layout)
  const name =
    annotationOf(image, REF_NAME) ?? annotationOf(image, 'org.opencontainers.image.base.name')
  const tag = tagOf(image)
  return {
    name: `oci-layout:${name ?? 'unknown'}`,
    digest: image.digest,
    size: Number(valueAt(image.descriptor, 'size')),
    artifactType: artifactTypeOf(image.descriptor) ?? artifactTypeOf(image.manifest),
    tag,
    isLatest: tag === 'latest',
    signature: entries.map((entry) => signatureIn(entry, image.digest)).find(Boolean),
  }
}

/** A ref name is a tag alone, or a whole reference. */
function tagOf(image: Entry): string | undefined {
  const refName = annotationOf(image, REF_NAME) ?? ''
  return (
    parseReference(annotationOf(image, 'io.containerd.image.name') ?? '')?.tag ??
    (/^\w[\w.-]*$/.test(refName) ? refName : parseReference(refName)?.tag)
  )
}

function readIndex({directory, shownAs}: LayoutReference): Entry[] {
  const descriptor = is.record({
    digest: is.matching(DIGEST_PATTERN, 'a SHA-256 digest'),
    size: is.count,
  })
  try {
    const file = MaterialFile.open(join(directory, 'index.json'), join(shownAs, 'index.json'))
    const index = readJson(file)
    index.require(is.record({manifests: is.list(descriptor)}))
    const entries = listAt(index.value, 'manifests').map((item) => entryOf(item, directory))
    const altered = entries.find(({digest, bytes}) => bytes && digestOf(bytes) !== digest)
    if (altered) throw file.fault(`the blob ${altered.digest} does not have that digest`)
    if (entries.length === 0) throw file.fault('it lists no image')
    return entries
  } catch (error) {
    throw error instanceof MaterialFault ? invalidMaterial('OCI layout', error) : error
  }
}

function entryOf(descriptor: unknown, directory: string): Entry {
  const digest = textAt(descriptor, 'digest') ?? ''
  const blob = join(directory, 'blobs', 'sha256', hexOf(digest))
  if (!isFile(blob)) return {descriptor, digest}
  const bytes = readBounded(blob, MAX_MANIFEST_BYTES)
  return {descriptor, digest, bytes, manifest: parseOrUndefined(bytes)}
}

function select(entries: Entry[], {digest, shownAs}: LayoutReference): Entry {
  const images = entries.filter((entry) => !providerOf(entry))
  const digests = [...new Set(images.map((entry) => entry.digest))]
  const wanted = digest ?? (digests.length === 1 ? digests[0] : undefined)
  const image = entries.find((entry) => entry.digest === wanted)
  if (image) return image
  throw new UserError({
    code: digest === undefined ? 'AMBIGUOUS_IMAGE' : 'IMAGE_NOT_FOUND',
    message:
      digest === undefined
        ? `The OCI layout ${shownAs} holds ${digests.length} images.`
        : `The OCI layout ${shownAs} has no image ${digest}.`,
    next: `Name one as ${shownAs}@DIGEST: ${digests.join(', ')}.`,
  })
}

function annotationOf({descriptor}: Entry, key: string): string | undefined {
  return textAt(descriptor, 'annotations', key)
}

function providerOf({descriptor, manifest}: Entry): Signature['provider'] | undefined {
  return signatureProviderOf(descriptor) ?? signatureProviderOf(manifest)
}

function signatureIn(entry: Entry, imageDigest: string): Signature | undefined {
  const provider = providerOf(entry)
  const signsImage =
    textAt(entry.manifest, 'subject', 'digest') === imageDigest ||
    annotationOf(entry, 'org.opencontainers.image.base.digest') === imageDigest ||
    annotationOf(entry, REF_NAME)?.endsWith(cosignTag(imageDigest))
  if (!provider || !signsImage) return undefined
  const manifest = entry.bytes ?? Buffer.from(JSON.stringify(entry.descriptor))
  return {provider, digest: entry.digest, manifest}
}
