import {isRecord, own} from './records.ts'

/** Follows keys and indexes into JSON from elsewhere, whatever shape it turned out to have. */
export function valueAt(document: unknown, ...path: Array<string | number>): unknown {
  let found = document
  for (const step of path) {
    if (Array.isArray(found) && typeof step === 'number') found = found[step]
    else found = isRecord(found) ? own(found, String(step)) : undefined
  }
  return found
}

export function listAt(document: unknown, ...path: Array<string | number>): unknown[] {
  const found = valueAt(document, ...path)
  return Array.isArray(found) ? found : []
}

/** Undefined unless it is text, and not empty. */
export function textAt(document: unknown, ...path: Array<string | number>): string | undefined {
  const found = valueAt(document, ...path)
  return typeof found === 'string' && found !== '' ? found : undefined
}

/** Undefined for what is absent or is not JSON. */
export function parseOrUndefined(json: string | Buffer | undefined): unknown {
  try {
    return JSON.parse(json?.toString() ?? '')
  } catch {
    return undefined
  }
}
