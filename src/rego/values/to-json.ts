import {sortedKeys} from './compare.ts'
import {spend} from './meter.ts'
import {formatNumber} from './numbers.ts'
import {sortedEntries} from './objects.ts'
import {isArray, isSet, setProperty} from './value.ts'
import type {Scalar, Value} from './value.ts'

export type Json = Scalar | Json[] | {[key: string]: Json}

/** A copy as OPA hands it out: sets become sorted arrays, and other keys their JSON text. */
export function toJson(value: Value): Json {
  if (typeof value !== 'object' || value === null) return value
  spend()
  if (isArray(value)) return value.map(toJson)
  if (isSet(value)) return value.sorted().map(toJson)
  const object: Record<string, Json> = {}
  for (const [key, member] of sortedEntries(value)) {
    setProperty(object, typeof key === 'string' ? key : marshal(key), toJson(member))
  }
  return object
}

/** JSON as Go writes it: sorted keys, and `<`, `>` and `&` escaped. */
export function marshal(value: Value, indent?: string): string {
  return write(toJson(value), indent, '\n')
}

function write(value: Json, indent: string | undefined, newline: string): string {
  if (typeof value === 'string') return writeString(value)
  if (typeof value === 'bigint') return formatNumber(value)
  if (typeof value !== 'object' || value === null) return String(value)

  spend()
  const inner = newline + (indent ?? '')
  const colon = indent === undefined ? ':' : ': '
  const parts = Array.isArray(value)
    ? value.map((item) => write(item, indent, inner))
    : sortedKeys(value).map((key) => writeString(key) + colon + write(value[key]!, indent, inner))
  const isOneLine = indent === undefined || parts.length === 0
  const body = isOneLine ? parts.join(',') : inner + parts.join(`,${inner}`) + newline
  return Array.isArray(value) ? `[${body}]` : `{${body}}`
}

function writeString(text: string): string {
  spend(text.length >> 6)
  return JSON.stringify(text).replace(/[<>&\u2028\u2029]|\\\\|\\ud[89a-f]../g, (found) => {
    // A lone surrogate stands for a byte that is not UTF-8.
    if (found.length > 1) return found === '\\\\' ? found : '\\ufffd'
    return `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`
  })
}
