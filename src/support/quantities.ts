import {KIB} from './files.ts'

const UNIT_MS: Record<string, number> = {ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000}
const DURATION_TERM = /(\d+(?:\.\d+)?)(ms|[smhd])/g

/** Milliseconds in a text such as `30s`, `1h30m` or `7d`. Only zero needs no unit. */
export function parseMilliseconds(text: string): number | undefined {
  if (text === '0') return 0
  if (!text || text.replace(DURATION_TERM, '') !== '') return undefined
  const terms = Array.from(
    text.matchAll(DURATION_TERM),
    ([, amount, unit = '']) => Number(amount) * (UNIT_MS[unit] as number),
  )
  return Math.round(terms.reduce((sum, term) => sum + term))
}

/** `500MB` and `500MiB` are both powers of 1024, as in Chainloop. */
export function parseBytes(text: string): number | undefined {
  const [, amount, unit = ''] =
    /^(\d+(?:\.\d+)?)\s*(?:([KMGT])I?)?B?$/.exec(text.toUpperCase()) ?? []
  if (!Number(amount)) return undefined
  return Math.floor(Number(amount) * KIB ** ['', 'K', 'M', 'G', 'T'].indexOf(unit))
}
