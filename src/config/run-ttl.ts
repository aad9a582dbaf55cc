import {UserError} from '../support/errors.ts'
import {parseMilliseconds} from '../support/quantities.ts'

const LONGEST_MS = 3650 * 86_400_000

/** How long a run may stay unfinished: `Infinity` for "off", and nothing for the default. */
export function runTtlOf(text: string | undefined, setting: string): number | undefined {
  if (!text) return undefined
  if (text === 'off') return Infinity
  const ttlMs = parseMilliseconds(text.trim())
  if (ttlMs && ttlMs <= LONGEST_MS) return ttlMs
  throw new UserError({
    code: 'INVALID_CONFIG',
    message: `${setting} cannot be "${text}".`,
    next: 'Give a duration such as 12h or 7d, up to ten years, or "off".',
  })
}
