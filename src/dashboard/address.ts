import {UserError} from '../support/errors.ts'
import {hasControls} from '../support/escape.ts'

export type Fields = Record<string, string | number | undefined>

const MAX_VALUE_LENGTH = 1024

/** A path within the dashboard: path`/runs/${id}`. What is put into it stays one segment. */
export function path(fixed: TemplateStringsArray, ...parts: Array<string | number>): string {
  // A round trip through UTF-8 replaces lone surrogates, which cannot be encoded.
  const encoded = parts.map((part) => encodeURIComponent(Buffer.from(String(part)).toString()))
  return fixed.map((piece, index) => piece + (encoded[index] ?? '')).join('')
}

/** Empty fields are left out. */
export function withQuery(to: string, fields: Fields): string {
  const given = Object.entries(fields).filter(([, value]) => value !== undefined && value !== '')
  const query = new URLSearchParams(
    given.map(([name, value]): [string, string] => [name, String(value)]),
  )
  return query.size > 0 ? `${to}?${query}` : to
}

export function checkValue(name: string, value: string): string {
  if (value.length > MAX_VALUE_LENGTH) throw invalid(`"${name}" is too long.`)
  if (hasControls(value)) throw invalid(`"${name}" has a control character.`)
  return value
}

/** Where the visitor is, within the dashboard. */
export class Address {
  readonly path: string
  readonly fields: Readonly<Record<string, string>>
  private readonly query: URLSearchParams

  constructor(pathAndQuery: string) {
    const [start = '', ...rest] = pathAndQuery.split('?')
    this.path = start || '/'
    this.query = new URLSearchParams(rest.join('?'))
    this.fields = Object.fromEntries(this.query)
  }

  /** A form sends its blank fields too, so a blank one is absent. */
  text(name: string): string | undefined {
    const [value = '', ...others] = this.query.getAll(name)
    if (others.length > 0) throw invalid(`"${name}" is given more than once.`)
    return checkValue(name, value.trim()) || undefined
  }

  oneOf<T extends string>(name: string, options: readonly T[]): T | undefined {
    const value = this.text(name) as T | undefined
    if (value === undefined || options.includes(value)) return value
    throw invalid(`"${name}" must be one of: ${options.join(', ')}.`)
  }

  whole(name: string, least = 0): number | undefined {
    const value = this.text(name)
    if (value === undefined) return undefined
    if (/^\d{1,9}$/.test(value) && Number(value) >= least) return Number(value)
    throw invalid(`"${name}" must be a whole number, from ${least} up.`)
  }

  /** This address with some fields changed, or with `undefined` removed. */
  with(changes: Fields): string {
    return withQuery(this.path, {...this.fields, ...changes})
  }
}

function invalid(problem: string): UserError {
  return new UserError({code: 'INVALID_REQUEST', message: `In the address, ${problem}`})
}
