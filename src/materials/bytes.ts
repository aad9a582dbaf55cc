import type {CraftedMaterial} from '../model/material.ts'
import {digestOf} from '../support/digest.ts'
import {UserError} from '../support/errors.ts'
import {readBounded} from '../support/files.ts'
import {MAX_PARSED_BYTES} from './limits.ts'

/** The bytes that the material's digest covers. An image has none. */
export function bytesOf({content, digest}: CraftedMaterial): Buffer | undefined {
  if (!content || 'bytes' in content) return content?.bytes
  const bytes = readBounded(content.path, MAX_PARSED_BYTES)
  if (digestOf(bytes) === digest) return bytes
  const message = `${content.path} changed while it was being read.`
  throw new UserError({code: 'FILE_CHANGED', message})
}
