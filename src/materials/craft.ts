import {resolve} from 'node:path'
import type {CraftedMaterial} from '../model/material.ts'
import type {MaterialKindName} from '../model/resources.ts'
import {OCI_SCHEME} from '../registry/reference.ts'
import {digestOf} from '../support/digest.ts'
import {UserError} from '../support/errors.ts'
import type {Reporter} from '../support/reporter.ts'
import {craftFile} from './craft-file.ts'
import {MaterialFile} from './file.ts'
import {archiveFormat} from './formats/sniff.ts'
import {annotationsOf} from './inspection.ts'
import {looksLikeImage, looksLikePath, mightBeImage, missingFile} from './intent.ts'
import {materialKinds} from './kinds.ts'
import type {ArchiveLimits} from './limits.ts'
import {findLayout} from './oci/layout-reference.ts'
import {openValue, statIfPresent, textOf} from './open.ts'
import type {CraftRequest} from './request.ts'

export type {CraftRequest}

/** So that trying `craftArchive` and then `craftMaterial` downloads, or drains a pipe, only once. */
const openedFiles = new WeakMap<CraftRequest, MaterialFile>()

/** Checks a value as its kind, detecting the kind when none is given. */
export async function craftMaterial(request: CraftRequest): Promise<CraftedMaterial> {
  const {value, kind} = request
  if (value === '') {
    throw new UserError({
      code: 'EMPTY_MATERIAL',
      message: 'The value is empty.',
      next: 'Check the variable that it comes from.',
    })
  }
  if (kind === 'STRING') return craftString(textOf(request))
  if (kind === 'CONTAINER_IMAGE') return craftImage(request)
  if (value.startsWith(OCI_SCHEME) && (!kind || kind === 'HELM_CHART')) return craftImage(request)

  const file = openedFiles.get(request) ?? (await openValue(request))
  openedFiles.delete(request)
  if (file) return craftFile(file, request)
  if (kind) throw missingFile(request)
  return craftUnnamedKind(request)
}

/**
 * Expands an archive of SBOMs or SARIF reports into one material for each entry, in path order.
 * For any other value it gives undefined: pass the same request object on to `craftMaterial`.
 */
export async function craftArchive(
  request: CraftRequest,
  limits: ArchiveLimits,
): Promise<{archive: CraftedMaterial; entries: CraftedMaterial[]} | undefined> {
  const {kind} = request
  if (!kind || !materialKinds[kind].expands) return undefined
  const file = await openValue(request)
  if (!file) return undefined
  if (!archiveFormat(file)) {
    openedFiles.set(request, file)
    return undefined
  }
  const {expandArchive} = await import('./expand.ts')
  return expandArchive(file, {...request, kind}, limits)
}

/** For a document that a collector made. */
export async function craftFromBytes(
  kind: MaterialKindName,
  fileName: string,
  bytes: Buffer,
  reporter: Reporter,
): Promise<CraftedMaterial> {
  if (kind === 'STRING') return craftString(bytes.toString())
  return craftFile(MaterialFile.of(fileName, bytes), {kind, strict: true, reporter})
}

async function craftUnnamedKind(request: CraftRequest): Promise<CraftedMaterial> {
  const {value, cwd, reporter} = request
  if (findLayout(value, cwd) || looksLikeImage(value, cwd)) return craftImage(request)
  if (statIfPresent(resolve(cwd, value), value) || looksLikePath(value, cwd)) {
    throw missingFile(request)
  }
  if (mightBeImage(value)) {
    reporter.warn(`${value} is recorded as a STRING. For an image, pass --kind CONTAINER_IMAGE.`)
  } else if (/^[a-z][\w.-]*$/i.test(value)) {
    reporter.info(`There is no file ${value}, so it is recorded as a STRING.`)
  }
  return craftString(value)
}

async function craftImage(request: CraftRequest): Promise<CraftedMaterial> {
  const {resolveImage} = await import('./oci/image.ts')
  return resolveImage({...request, value: textOf(request)})
}

function craftString(value: string): CraftedMaterial {
  const bytes = Buffer.from(value)
  return {
    kind: 'STRING',
    digest: digestOf(bytes),
    size: bytes.length,
    content: {bytes},
    annotations: annotationsOf({size: String(bytes.length)}),
    policyInput: async () => ({}),
  }
}
