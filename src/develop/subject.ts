import {descriptorOf} from '../attestation/stage.ts'
import {bytesOf} from '../materials/bytes.ts'
import {craftFile} from '../materials/craft-file.ts'
import {craftMaterial, type CraftRequest} from '../materials/craft.ts'
import {looksLikeJson, tryJson} from '../materials/formats/json.ts'
import {openValue} from '../materials/open.ts'
import {
  MATERIAL_INLINE,
  MATERIAL_NAME,
  MATERIAL_STORED,
  MATERIAL_TYPE,
  type CraftedMaterial,
} from '../model/material.ts'
import type {MaterialKindName, Policy} from '../model/resources.ts'
import type {Subject} from '../policy/evaluate.ts'
import {kindsOf, readsKind} from '../policy/selection.ts'
import {UserError, type Problem} from '../support/errors.ts'
import {isRecord} from '../support/records.ts'
import {withScratchDirectory} from '../support/scratch.ts'

/** No contract names the material, so it has the name that Chainloop gives it. */
const NAME = 'material'
const FLAGS = [MATERIAL_STORED, MATERIAL_INLINE, 'chainloop.material.image.is_latest_tag']

export type MaterialRequest = Omit<CraftRequest, 'scratchDirectory'>

/** What `attestation add` would show a policy or, for a bare statement, what `push` would. */
export async function subjectOfMaterial(
  policy: Policy,
  request: MaterialRequest,
): Promise<Subject> {
  const implied = request.kind ? undefined : soleKindOf(policy)
  const kind = request.kind ?? implied
  if (kind) checkReads(policy, kind)
  try {
    const subject = await withScratchDirectory((scratchDirectory) =>
      readSubject(policy, {...request, kind, scratchDirectory}),
    )
    checkReads(policy, subject.kind)
    return subject
  } catch (error) {
    if (!implied || !(error instanceof UserError) || error.code !== 'INVALID_MATERIAL') throw error
    throw new UserError([...error.problems, noBranch(policy, 'this material')])
  }
}

/** For an input that is written out, and not checked as its kind. */
export function subjectOfDocument(
  policy: Policy,
  document: Record<string, unknown>,
  kind = soleKindOf(policy),
): Subject {
  if (!kind) {
    const message = 'The policy does not read exactly one kind, so the case must give its "kind".'
    throw new UserError({code: 'MISSING_KEY', message})
  }
  checkReads(policy, kind)
  const annotations = {[MATERIAL_NAME]: NAME, [MATERIAL_TYPE]: kind}
  return {kind, document, metadata: kind === 'ATTESTATION' ? {} : {annotations}}
}

/** Unlike `attestation add`, this may set any annotation, to stand in for a real material's. */
export function withAnnotations(subject: Subject, given: Record<string, string> = {}): Subject {
  const entries = Object.entries(given).map(([key, text]) => [
    key,
    FLAGS.includes(key) ? text === 'true' : text,
  ])
  if (entries.length === 0) return subject
  const annotations = {...subject.metadata.annotations, ...Object.fromEntries(entries)}
  return {...subject, metadata: {...subject.metadata, annotations}}
}

export function noBranch(policy: Policy, what: string): Problem {
  return {
    code: 'NO_SCRIPT_APPLIES',
    message: `no execution branch matched, or all of them were ignored, for ${what}`,
    next: `The policy reads ${kindsOf(policy).join(', ') || 'every kind'}.`,
  }
}

function checkReads(policy: Policy, kind: MaterialKindName): void {
  if (!readsKind(policy, kind)) throw new UserError(noBranch(policy, `kind ${kind}`))
}

function soleKindOf(policy: Policy): MaterialKindName | undefined {
  const kinds = kindsOf(policy)
  return kinds.length === 1 ? kinds[0] : undefined
}

async function readSubject(policy: Policy, request: CraftRequest): Promise<Subject> {
  const {kind} = request
  const takesStatements = kind ? kind === 'ATTESTATION' : kindsOf(policy).includes('ATTESTATION')
  const file = takesStatements ? await openValue(request) : undefined
  if (!file) return subjectOfCrafted(await craftMaterial(request))
  const statement = looksLikeJson(file) ? asStatement(tryJson(file)) : undefined
  if (statement) return subjectOfDocument(policy, statement, 'ATTESTATION')
  return subjectOfCrafted(await craftFile(file, request))
}

async function subjectOfCrafted(crafted: CraftedMaterial): Promise<Subject> {
  const document = await crafted.policyInput()
  const metadata = descriptorOf(NAME, crafted)
  return {kind: crafted.kind, document, metadata, bytes: async () => bytesOf(crafted)}
}

/** `workflow run describe -o statement` spells two keys in its own way. */
function asStatement(value: unknown): Record<string, unknown> | undefined {
  if (!isRecord(value) || !isRecord(value.predicate)) return undefined
  const {type, predicate_type: predicateType, ...rest} = value
  if (typeof predicateType === 'string') return {_type: type, predicateType, ...rest}
  return typeof value.predicateType === 'string' ? value : undefined
}
