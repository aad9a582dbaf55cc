import {structuredPatch} from 'diff'
import {redactSecrets} from '../support/redact.ts'
import type {Replacement} from './model.ts'
import {linesOf} from './proxy/edits/change.ts'

const MAX_LENGTH = 16_000
const MAX_EDIT_DISTANCE = 500
const CUT_NOTE = '@@ The rest is not kept.'

/** Redacted, and without line numbers, which an agent does not give. */
export function diffOf(replacements: Replacement[]): string | undefined {
  // Part of a private key is not known for one, so redaction comes first.
  const hunks = replacements.flatMap(({before, after}) =>
    hunksOf(linesOf(redactSecrets(before)), linesOf(redactSecrets(after))),
  )
  const text = hunks.map((lines) => lines.join('\n')).join('\n@@\n')
  if (text.length <= MAX_LENGTH) return text || undefined
  return text.slice(0, text.lastIndexOf('\n', MAX_LENGTH) + 1) + CUT_NOTE
}

function hunksOf(before: string[], after: string[]): string[][] {
  const [old = '', fresh = ''] = [before, after].map((lines) =>
    lines.map((line) => `${line}\n`).join(''),
  )
  const options = {context: 3, maxEditLength: MAX_EDIT_DISTANCE}
  const patch = old && fresh ? structuredPatch('', '', old, fresh, '', '', options) : undefined
  if (patch) return patch.hunks.map(({lines}) => lines)
  return [[...before.map((line) => `-${line}`), ...after.map((line) => `+${line}`)]]
}
