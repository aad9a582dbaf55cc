import {notFound} from '../../control-plane/answers.ts'
import {MATERIAL_NAME, MATERIAL_STORED} from '../../model/material.ts'
import {DIGEST_PATTERN} from '../../support/digest.ts'
import type {Download, Visit} from '../page.ts'
import {requireVerified} from './attestation.ts'

/** A proof, an attestation's bundle, or any other stored file. */
export async function artifact({
  plane,
  params: {digest},
}: Pick<Visit<'digest'>, 'plane' | 'params'>): Promise<Download> {
  if (!DIGEST_PATTERN.test(digest)) throw notFound(`"${digest}" is not a digest.`)
  const {fileName, size} = await plane.getArtifact({digest})
  return {fileName, size, bytes: await plane.downloadArtifact({digest})}
}

export async function material({
  plane,
  params: {id, name},
}: Visit<'id' | 'name'>): Promise<Download> {
  const {predicate} = await requireVerified(plane, await plane.getRun({id}))
  const found = predicate.materials?.find(({annotations}) => annotations?.[MATERIAL_NAME] === name)
  const fileName = found?.name ?? name
  if (found?.content !== undefined) {
    const bytes = Buffer.from(found.content, 'base64')
    return {fileName, size: bytes.length, bytes}
  }
  if (!found?.annotations?.[MATERIAL_STORED])
    throw notFound(`The run has no stored material named "${name}".`)
  return {
    ...(await artifact({plane, params: {digest: `sha256:${found.digest?.sha256}`}})),
    fileName,
  }
}
