import {getHeapStatistics} from 'node:v8'
import type {BuiltinContext, StartRequest} from '../builtins/builtin.ts'
import {asLimitError, RegoError, Suspension} from '../errors.ts'
import type {Location} from '../errors.ts'
import type {Value} from '../values/index.ts'
import {watched} from '../values/meter.ts'
import {Layer} from './layer.ts'

export interface EvaluationOptions {
  /** JSON, where an integer may be a bigint. It is read in place and never changed. */
  input?: unknown
  /** Whether a built-in's error fails the evaluation, instead of making the call undefined. */
  strictBuiltinErrors?: boolean
  print?: (line: string, at: Location) => void
  /** The hosts that `http.send` may contact. None by default. */
  allowedHosts?: readonly string[]
  /** How `http.send` reaches them. Directly by default. */
  startRequest?: StartRequest
  timeoutMs?: number
  /** How far the heap may grow. It is never allowed near Node's own limit. */
  memoryBytes?: number
  /** Passed to built-ins that the caller of `compile` supplied. */
  host?: unknown
}

const DEFAULT_TIMEOUT_MS = 60_000
const LONGEST_TIMER_MS = 2 ** 31 - 1
const MEBIBYTE = 2 ** 20
const DEFAULT_MEMORY_BYTES = 1024 * MEBIBYTE
/** Part of Node's heap limit that holds only new objects. */
const YOUNG_GENERATION_BYTES = 48 * MEBIBYTE

type Outcome = {value: unknown} | {error: unknown}

/** One run of a query: its clock, its limits and the results of its I/O. */
export class Evaluation implements BuiltinContext {
  readonly now = BigInt(Date.now()) * 1_000_000n
  readonly deadline: number
  readonly allowedHosts: readonly string[]
  readonly startRequest?: StartRequest
  readonly host: unknown
  readonly isStrict: boolean
  private readonly timeoutMs: number
  private readonly values = new Map<string, unknown>()
  private readonly outcomes = new Map<string, Outcome>()
  private heap: {start: number; budget: number} | undefined
  private uncheckedBytes = 0
  private linesReached = 0
  private linesPrinted = 0

  constructor(private readonly options: EvaluationOptions) {
    this.timeoutMs = options.timeoutMs ?? DEFAULT_TIMEOUT_MS
    this.deadline = Date.now() + this.timeoutMs
    this.allowedHosts = options.allowedHosts ?? []
    this.startRequest = options.startRequest
    this.host = options.host
    this.isStrict = options.strictBuiltinErrors ?? false
  }

  /** Runs `work` again after each wait for I/O. Rules that were finished stay cached. */
  async run<T>(data: Value, work: (layer: Layer) => T): Promise<T> {
    const start = (): Layer => new Layer(this, this.options.input as Value | undefined, data)
    for (let layer = start(); ;) {
      try {
        return watched(
          () => this.checkLimits(0),
          () => work(layer),
        )
      } catch (error) {
        if (!(error instanceof Suspension)) throw asLimitError(error)
        await error.settled
        this.checkDeadline()
      }
      // Lines are told from those already printed by counting, so all must be reached again.
      if (this.linesReached > 0) layer = start()
      this.linesReached = 0
      // Other work may have used the heap in the meantime.
      this.heap = undefined
    }
  }

  get isPrinting(): boolean {
    return this.options.print !== undefined
  }

  print(line: string, at: Location): void {
    if (++this.linesReached <= this.linesPrinted) return
    this.linesPrinted++
    this.options.print?.(line, at)
  }

  allocate(bytes: number): void {
    this.uncheckedBytes += bytes
    if (this.uncheckedBytes > MEBIBYTE) this.checkLimits(bytes)
  }

  cached<T>(key: string, make: () => T): T {
    if (!this.values.has(key)) this.values.set(key, make())
    return this.values.get(key) as T
  }

  wait<T>(key: string, start: (signal: AbortSignal) => Promise<T>): T {
    const outcome = this.outcomes.get(key)
    if (!outcome) throw new Suspension(this.settle(key, start))
    if ('error' in outcome) throw outcome.error
    return outcome.value as T
  }

  private async settle(
    key: string,
    start: (signal: AbortSignal) => Promise<unknown>,
  ): Promise<void> {
    const controller = new AbortController()
    let timer: NodeJS.Timeout | undefined
    const expiry = new Promise<never>((_, reject) => {
      const expire = (): void => {
        reject(this.timeout())
        controller.abort()
      }
      timer = setTimeout(expire, Math.min(this.deadline - Date.now(), LONGEST_TIMER_MS))
    })
    try {
      this.outcomes.set(key, {value: await Promise.race([expiry, start(controller.signal)])})
    } catch (error) {
      this.outcomes.set(key, {error})
    } finally {
      clearTimeout(timer)
    }
  }

  private timeout(): RegoError {
    return new RegoError(
      'eval_cancel_error',
      `stopped after running for ${this.timeoutMs / 1000} s`,
    )
  }

  private checkDeadline(): void {
    if (Date.now() >= this.deadline) throw this.timeout()
  }

  private checkLimits(comingBytes: number): void {
    this.checkDeadline()
    this.uncheckedBytes = 0
    const {used_heap_size: used, heap_size_limit: limit} = getHeapStatistics()
    // Garbage counts as used, and V8 lets more of it gather the larger the input is.
    const wanted = this.options.memoryBytes ?? Math.max(DEFAULT_MEMORY_BYTES, 3 * used)
    this.heap ??= {
      start: used,
      budget: Math.min(wanted, (limit - YOUNG_GENERATION_BYTES - used) / 2),
    }
    if (used + comingBytes - this.heap.start <= this.heap.budget) return
    const budget = Math.round(this.heap.budget / MEBIBYTE)
    throw new RegoError('eval_limit_error', `stopped for needing more than ${budget} MiB of memory`)
  }
}
