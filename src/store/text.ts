import {sha256Hex} from '../support/digest.ts'

// PostgreSQL refuses NUL in text, and libsql cuts a value short at it. So it is stored as a pair of
// characters, chosen so that stored values sort as the originals do.
const ESCAPE = '\u0001'
const STORED_NUL = `${ESCAPE}\u0001`
const STORED_ESCAPE = `${ESCAPE}\u0002`
const PAIRS = new RegExp(`${STORED_NUL}|${STORED_ESCAPE}`, 'g')

export function toStored(value: unknown): unknown {
  if (typeof value !== 'string') return value
  return value.replaceAll(ESCAPE, STORED_ESCAPE).replaceAll('\0', STORED_NUL)
}

/** Changes the rows in place. */
export function fromStored<Row>(rows: unknown[]): Row[] {
  for (const row of rows as Array<Record<string, unknown>>) {
    for (const column in row) {
      const value = row[column]
      if (typeof value !== 'string' || !value.includes(ESCAPE)) continue
      row[column] = value.replace(PAIRS, (pair) => (pair === STORED_NUL ? '\0' : ESCAPE))
    }
  }
  return rows as Row[]
}

const MAX_KEY_BYTES = 512
const KEPT_CHARACTERS = 100

/**
 * For unbounded text in an indexed column, when writing and when searching: an entry of a
 * PostgreSQL index holds about 2,700 bytes. Every valid name stays as it is.
 */
export function asKey(text: string): string {
  if (Buffer.byteLength(text) <= MAX_KEY_BYTES) return text
  return `${text.slice(0, KEPT_CHARACTERS)}…${sha256Hex(text)}`
}
