import type {FindingType} from '../model/resources.ts'
import {
  entriesOf,
  isObject,
  isPlainObject,
  lookup,
  RegoSet,
  toJson,
  typeName,
} from '../rego/values/index.ts'
import type {Json, Value} from '../rego/values/index.ts'
import {isRecord} from '../support/records.ts'
import {checkFinding, ResultError} from './findings.ts'

export interface Violation {
  message: string
  suppress?: boolean
  /** The checked object, when the policy declares a finding type. */
  finding?: Record<string, unknown>
}

export interface ScriptResult {
  violations: Violation[]
  skipped: boolean
  skipReason: string
  ignore: boolean
  /** With `showsRules`: the value of every rule, under the package's name. */
  rules?: Record<string, Json>
}

/** Reads a policy's `result`. Whatever is misshapen is a `ResultError`, never a pass. */
export function interpretResult(result: Value, findingType: FindingType | undefined): ScriptResult {
  if (!isPlainObject(result)) throw misshapen('result', 'an object', result)
  const raw = toJson(result) as Record<string, Json>
  const skipped = flag(raw, 'skipped', 'result.skipped')
  const ignore = flag(raw, 'ignore', 'result.ignore')
  const skipReason = raw.skip_reason ?? ''
  if (typeof skipReason !== 'string') throw misshapen('result.skip_reason', 'a string', skipReason)

  const [findings, violations] = ['findings', 'violations'].map((name) => {
    const value = lookup(result, name)
    if (value === undefined) return undefined
    return Array.isArray(raw[name]) ? raw[name] : keysOfTrues(value, name)
  })
  if (!findings && !violations && !skipped && !ignore) {
    throw new ResultError('result has neither violations nor findings')
  }
  const items = findings?.length ? findings : (violations ?? [])
  return {
    violations: items.map((item) => toViolation(item, findingType)),
    skipped,
    skipReason,
    ignore,
  }
}

/** In Rego v1, `violations[message] if {…}` makes an object that maps each message to true. */
function keysOfTrues(value: Value, name: string): Json[] {
  const entries = isObject(value) ? entriesOf(value) : undefined
  if (!entries?.every(([, member]) => member === true))
    throw misshapen(name, 'a set or an array', value)
  return toJson(new RegoSet(entries.map(([key]) => key))) as Json[]
}

function toViolation(item: Json, findingType: FindingType | undefined): Violation {
  if (typeof item === 'string') return {message: item}
  if (!isRecord(item)) throw misshapen('each violation', 'a string or an object', item)
  const {message} = item
  if (typeof message !== 'string') {
    const keys = Object.keys(item).join(', ') || 'no keys'
    throw new ResultError(
      `a violation that is an object needs a string "message", but one has ${keys}`,
    )
  }
  const violation: Violation = {message}
  if (flag(item, 'suppress', "a violation's suppress")) violation.suppress = true
  if (findingType) violation.finding = checkFinding(item, findingType)
  return violation
}

function flag(object: Record<string, Json>, key: string, label: string): boolean {
  const value = object[key] ?? false
  if (typeof value !== 'boolean') throw misshapen(label, 'true or false', value)
  return value
}

function misshapen(what: string, expected: string, value: Value): ResultError {
  return new ResultError(`${what} must be ${expected}, but its type is ${typeName(value)}`)
}
