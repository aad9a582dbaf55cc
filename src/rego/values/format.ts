import {spend} from './meter.ts'
import {formatNumber} from './numbers.ts'
import {sortedEntries} from './objects.ts'
import {isArray, isNumber, isSet} from './value.ts'
import type {Value} from './value.ts'

const ESCAPES: Record<string, string> = {
  '\x07': '\\a',
  '\b': '\\b',
  '\f': '\\f',
  '\n': '\\n',
  '\r': '\\r',
  '\t': '\\t',
  '\v': '\\v',
  '"': '\\"',
  '\\': '\\\\',
}

const NOT_PLAIN_ASCII = /["\\]|[^ -~]/gu

/** A value as Rego source, the way OPA prints it: `{"a": [1, {2}]}`. */
export function formatValue(value: Value): string {
  if (typeof value === 'string') return quote(value)
  if (isNumber(value)) return formatNumber(value)
  if (typeof value !== 'object' || value === null) return String(value)
  spend()
  if (isArray(value)) return `[${value.map(formatValue).join(', ')}]`
  if (isSet(value)) {
    return value.size === 0 ? 'set()' : `{${value.sorted().map(formatValue).join(', ')}}`
  }
  const members = sortedEntries(value).map((entry) => entry.map(formatValue).join(': '))
  return `{${members.join(', ')}}`
}

/** Like `formatValue`, but a string stands for itself. */
export function displayValue(value: Value): string {
  return typeof value === 'string' ? value : formatValue(value)
}

/** Go's `strconv.Quote`, or `QuoteToASCII`. */
export function quote(text: string, asciiOnly = false): string {
  spend(text.length >> 6)
  return `"${text.replace(NOT_PLAIN_ASCII, (character) => escape(character, asciiOnly))}"`
}

function escape(character: string, asciiOnly: boolean): string {
  const short = ESCAPES[character]
  if (short) return short
  if (!asciiOnly && !/[\p{C}\p{Z}]/u.test(character)) return character
  const code = character.codePointAt(0)!
  const hex = code.toString(16)
  if (code < 0x80) return `\\x${hex.padStart(2, '0')}`
  // These stand for bytes that are not UTF-8.
  if (code >= 0xdc80 && code <= 0xdcff) return `\\x${hex.slice(2)}`
  return code > 0xffff ? `\\U${hex.padStart(8, '0')}` : `\\u${hex.padStart(4, '0')}`
}
