import {resolve} from 'node:path'
import type {CraftedMaterial} from '../../model/material.ts'
import {OCI_SCHEME, parseReference} from '../../registry/reference.ts'
import {UserError} from '../../support/errors.ts'
import {isFile} from '../../support/files.ts'
import {describeValue} from '../fault.ts'
import {annotationsOf} from '../inspection.ts'
import type {CraftRequest} from '../request.ts'
import {findLayout} from './layout-reference.ts'
import {readLayout} from './layout.ts'
import type {ResolvedImage} from './manifest.ts'

const HELM_CONFIG_TYPE = 'application/vnd.cncf.helm.config.v1+json'

/** Pins an image or an OCI Helm chart to its digest. No layer is fetched and nothing is stored. */
export async function resolveImage(request: CraftRequest): Promise<CraftedMaterial> {
  const hasScheme = request.value.startsWith(OCI_SCHEME)
  const value = hasScheme ? request.value.slice(OCI_SCHEME.length) : request.value
  const layout = findLayout(value, request.cwd)
  const image = layout ? readLayout(layout) : await lookUp(value, request)

  const isChart = image.artifactType === HELM_CONFIG_TYPE
  if (request.kind === 'HELM_CHART' && !isChart) {
    throw new UserError({
      code: 'INVALID_MATERIAL',
      message: `${value} is not a Helm chart: its type is ${image.artifactType ?? 'not stated'}.`,
    })
  }
  return {
    kind: request.kind ?? (hasScheme && isChart ? 'HELM_CHART' : 'CONTAINER_IMAGE'),
    subjectName: image.name,
    digest: image.digest,
    size: image.size,
    annotations: annotationsOf({
      'image.tag': image.tag,
      'image.is_latest_tag': image.isLatest,
      signature: image.signature?.manifest.toString('base64'),
      'signature.digest': image.signature?.digest,
      'signature.provider': image.signature?.provider,
    }),
    policyInput: async () => ({}),
  }
}

async function lookUp(value: string, request: CraftRequest): Promise<ResolvedImage> {
  const reference = parseReference(value)
  const isTarball = /\.(tar|tgz|gz)$/.test(value) && isFile(resolve(request.cwd, value))
  if (!reference || isTarball) {
    throw new UserError({
      code: 'INVALID_IMAGE_REFERENCE',
      message: `${describeValue(value)} is neither an image reference nor an OCI layout directory.`,
      next: 'Write [host[:port]/]name[:tag][@sha256:digest], with the name in lower case.',
    })
  }
  const {fetchImage} = await import('./remote.ts')
  try {
    return await fetchImage(reference, request)
  } catch (error) {
    if (request.kind || !(error instanceof UserError)) throw error
    const hint = 'If the value is only text, pass --kind STRING.'
    throw new UserError(
      error.problems.map((problem) => ({...problem, next: `${problem.next ?? ''} ${hint}`.trim()})),
    )
  }
}
