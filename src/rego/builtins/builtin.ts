import type {ClientRequest} from 'node:http'
import type {RequestOptions} from 'node:https'
import type {RegoNumber, RegoObject, RegoSet, Value} from '../values/index.ts'

interface ValueOfType {
  any: Value
  null: null
  boolean: boolean
  number: RegoNumber
  string: string
  array: readonly Value[]
  object: RegoObject
  set: RegoSet
}

/**
 * A type name or several joined by `|`. An array or set may name its elements' type:
 * `string|array<string>|set<string>`.
 */
export type TypeSpec = string

type Operand<Spec> = Spec extends `${infer First}|${infer Rest}`
  ? Operand<First> | Operand<Rest>
  : Spec extends `${infer Container}<${string}>`
    ? Operand<Container>
    : ValueOfType[Spec & keyof ValueOfType]

type Operands<Specs> = {-readonly [Index in keyof Specs]: Operand<Specs[Index]>}

export type StartRequest = (url: URL, options: RequestOptions) => Promise<ClientRequest>

/** What a built-in may know of the evaluation that calls it. */
export interface BuiltinContext {
  /** Nanoseconds since 1970, the same throughout an evaluation. */
  readonly now: bigint
  /** When the evaluation is stopped, on the clock of `Date.now()`. */
  readonly deadline: number
  /** The only hosts that may be contacted. */
  readonly allowedHosts: readonly string[]
  readonly startRequest?: StartRequest
  /** Whatever the evaluation's caller passed for its own built-ins. */
  readonly host?: unknown
  /** Call before making something large. Stops the evaluation if its memory budget is spent. */
  allocate(bytes: number): void
  /** One value per key and evaluation. Start the key with the built-in's name. */
  cached<T>(key: string, make: () => T): T
  /**
   * The outcome of I/O, started once per key and evaluation. The first call unwinds the evaluation
   * by throwing, so never catch around it; when the promise settles the evaluation runs again, and
   * the call returns the value or throws the rejection. The signal aborts at the deadline.
   */
  wait<T>(key: string, start: (signal: AbortSignal) => Promise<T>): T
}

export interface BuiltinTraits {
  /** Does I/O, so it is never called ahead of its turn. */
  impure?: boolean
  /** Takes one or two operands, never refuses them and costs so little that caching would not pay. */
  quick?: boolean
  /** Dropped from Rego v1, and kept for older policies. */
  deprecated?: boolean
}

export interface Builtin extends BuiltinTraits {
  operands: readonly TypeSpec[]
  result: TypeSpec
  /** Takes the operands, then the context. */
  run: (...operands: never[]) => Value | undefined
}

export type Builtins = Readonly<Record<string, Builtin>>

/** Built-ins that are loaded when a module being compiled calls one of them. */
export interface Family {
  names: readonly string[]
  load: () => Promise<Builtins>
}

/**
 * Declares a built-in. Before `run`, the evaluator has checked each operand's type, though not its
 * elements'. `run` returns undefined for "undefined" and throws `BuiltinError` to refuse. A long
 * loop calls `spend()`, so that the deadline can stop it. Within one evaluation, equal operands
 * must give equal results, because calls are cached and replayed.
 *
 *     'hex.encode': builtin(['string'], 'string', (text) => Buffer.from(text).toString('hex'))
 */
export function builtin<const Specs extends readonly TypeSpec[]>(
  operands: Specs,
  result: TypeSpec,
  run: (...operands: [...Operands<Specs>, BuiltinContext]) => Value | undefined,
  traits?: BuiltinTraits,
): Builtin {
  return {operands, result, run: run as unknown as Builtin['run'], ...traits}
}
