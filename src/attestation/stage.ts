import {createReadStream} from 'node:fs'
import {targetTypeOf} from '../config/target.ts'
import {ifFound} from '../control-plane/answers.ts'
import type {ControlPlane} from '../control-plane/interface.ts'
import {bytesOf} from '../materials/bytes.ts'
import {
  MATERIAL_NAME,
  MATERIAL_STORED,
  MATERIAL_TYPE,
  type CraftedMaterial,
  type Descriptor,
  type MaterialContent,
} from '../model/material.ts'
import {declarationOf} from '../policy/selection.ts'
import {hexOf} from '../support/digest.ts'
import {UserError} from '../support/errors.ts'
import {fileError, MIB} from '../support/files.ts'
import type {Reporter} from '../support/reporter.ts'
import {fixedAnnotations, mergeAnnotations} from './annotations.ts'
import {judgeMaterial} from './judge.ts'
import {inlineIfAsked} from './run-terms.ts'
import type {RuntimeInput} from './runtime-inputs.ts'
import {controlPlaneOf, type Session} from './session.ts'
import type {AddedMaterial, CraftingState} from './state/crafting-state.ts'

export interface Candidate {
  name: string
  crafted: CraftedMaterial
  annotations?: Record<string, string>
  inputs?: RuntimeInput[]
  judgedAs?: string[]
}

/** Judges the materials and stores their files. They are not yet part of the run. */
export async function stage(
  session: Session,
  state: CraftingState,
  addedAs: string,
  candidates: Candidate[],
): Promise<AddedMaterial[]> {
  const staged: AddedMaterial[] = []
  for (const candidate of candidates) {
    const {name, crafted, inputs, judgedAs} = candidate
    const {kind, policyInput: document} = crafted
    const descriptor = describe(state, candidate, session.reporter)
    const isStored = descriptor.annotations?.[MATERIAL_STORED]
    const controlPlane = isStored ? await controlPlaneOf(session, state) : undefined
    // The disk works while the policies do. A server would only see a client that has gone quiet.
    const isLocal = targetTypeOf(state.controlPlane) === 'embedded'
    const store = async (): Promise<void> =>
      controlPlane && storeContent(controlPlane, crafted, session.reporter, state.run.id)
    const judging = judgeMaterial(
      session,
      state,
      {name, kind, judgedAs, descriptor, document, bytes: async () => bytesOf(crafted)},
      inputs,
    )
    const storing = isLocal ? store() : judging.then(store)
    await Promise.allSettled([judging, storing])
    const judgements = await judging
    await storing
    staged.push({name, kind, descriptor, judgements, addedAs})
  }
  return staged
}

export function descriptorOf(name: string, crafted: CraftedMaterial, uploads = true): Descriptor {
  const {kind, content, subjectName} = crafted
  const isInline = kind === 'STRING' && content && 'bytes' in content
  return {
    ...(subjectName && {name: subjectName}),
    digest: {sha256: hexOf(crafted.digest)},
    ...(isInline && {content: content.bytes.toString('base64')}),
    annotations: {
      ...crafted.annotations,
      [MATERIAL_NAME]: name,
      [MATERIAL_TYPE]: kind,
      ...(uploads && content && !isInline && {[MATERIAL_STORED]: true}),
    },
  }
}

/** Stores a file, unless the control plane has it already. */
export async function storeContent(
  controlPlane: ControlPlane,
  {digest, size, subjectName: fileName = '', content}: CraftedMaterial,
  reporter: Reporter,
  runId?: string,
): Promise<void> {
  if (!content) return
  const open = async function* (): AsyncGenerator<Buffer> {
    let done = 0
    for await (const chunk of chunksOf(content)) {
      reporter.progress(`Storing ${fileName}`, {done, total: size})
      done += chunk.length
      if (done > size) break
      yield chunk
    }
    if (done !== size) {
      throw new UserError({
        code: 'FILE_CHANGED',
        message: `${fileName} changed while it was being read.`,
      })
    }
  }
  const artifact = {digest, size, fileName}
  if (controlPlane.uploadUnlessStored) await controlPlane.uploadUnlessStored(artifact, open, runId)
  else if (!(await ifFound(controlPlane.getArtifact({digest}))))
    await controlPlane.uploadArtifact(artifact, open)
}

async function* chunksOf(content: MaterialContent): AsyncGenerator<Buffer> {
  if ('bytes' in content) return yield content.bytes
  try {
    yield* createReadStream(content.path, {highWaterMark: 4 * MIB})
  } catch (error) {
    throw fileError('read', content.path, error)
  }
}

function describe(
  {plan, dryRun, terms}: CraftingState,
  candidate: Candidate,
  reporter: Reporter,
): Descriptor {
  const {name, crafted, annotations: given = {}} = candidate
  const declared = declarationOf(plan, name)
  if (declared && !declared.prefix && declared.type !== crafted.kind) {
    const message = `The contract's material "${name}" is a ${declared.type}, not a ${crafted.kind}.`
    throw new UserError({code: 'WRONG_KIND', message, next: 'Choose another --name.'})
  }
  const uploads = !declared?.skip_upload && !dryRun
  const descriptor = inlineIfAsked(descriptorOf(name, crafted, uploads), crafted, terms)
  const settled = {
    ...(descriptor.annotations as CraftedMaterial['annotations']),
    ...fixedAnnotations(declared?.annotations),
  }
  const options = {declared: declared?.annotations, material: name, reporter}
  return {...descriptor, annotations: mergeAnnotations(settled, given, options)}
}
