import {bytesOf} from '../materials/bytes.ts'
import {MATERIAL_INLINE, MATERIAL_STORED} from '../model/material.ts'
import type {CraftedMaterial, Descriptor} from '../model/material.ts'
import type {RunTerms} from '../model/runs.ts'
import type {Predicate} from '../model/statement.ts'
import {UserError} from '../support/errors.ts'
import {describeSize} from '../support/files.ts'

/** How a statement records what Chainloop's own control plane settled for the run. */
export function recordOfTerms(
  {storage, auth, signingAuthority, timestampUrl}: RunTerms,
  keyless = false,
): Partial<Predicate> {
  return {
    auth,
    casBackend: {
      casBackendID: storage.id,
      casBackendName: storage.name,
      fallback: storage.isFallback,
    },
    signingCA: keyless ? signingAuthority : undefined,
    signingTSA: timestampUrl,
  }
}

/** Where the organization has no store for files, one that is to be stored joins the statement. */
export function inlineIfAsked(
  descriptor: Descriptor,
  crafted: CraftedMaterial,
  terms?: RunTerms,
): Descriptor {
  const {content, size, subjectName: name} = crafted
  const {[MATERIAL_STORED]: isStored, ...annotations} = descriptor.annotations ?? {}
  if (!terms?.storage.isInline || !isStored || !content) return descriptor
  const {maxBytes = Infinity} = terms.storage
  if (size > maxBytes) {
    throw new UserError({
      code: 'FILE_TOO_LARGE',
      message: `${name} has ${describeSize(size)}, but this organization keeps files inside the attestation, which takes ${describeSize(maxBytes)} at most.`,
      next: 'Give the organization a CAS backend, or the material "skip_upload" in the contract.',
    })
  }
  return {
    ...descriptor,
    content: bytesOf(crafted)?.toString('base64'),
    annotations: {...annotations, [MATERIAL_INLINE]: true},
  }
}
