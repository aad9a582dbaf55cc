const MINUTE_MS = 60_000

/** A map that forgets whatever was set longest ago, so that clients cannot fill the memory. */
export class BoundedMap<Value> extends Map<string, Value> {
  constructor(private readonly capacity = 10_000) {
    super()
  }

  override set(key: string, value: Value): this {
    this.delete(key)
    if (this.size >= this.capacity) this.delete(this.keys().next().value as string)
    return super.set(key, value)
  }
}

/** A token bucket for each key. It holds a minute's allowance, and refills evenly. */
export class Buckets {
  private readonly levels = new BoundedMap<{left: number; at: number}>()

  constructor(
    readonly perMinute: number,
    private readonly now = (): number => performance.now(),
  ) {}

  /** Takes one request from the allowance, or says how many seconds until there is one. */
  take(key: string): number | undefined {
    if (this.perMinute === Infinity) return undefined
    const left = this.leftFor(key)
    this.levels.set(key, {left: left >= 1 ? left - 1 : left, at: this.now()})
    return left >= 1 ? undefined : Math.ceil(((1 - left) * 60) / this.perMinute)
  }

  giveBack(key: string): void {
    if (this.levels.has(key)) this.levels.set(key, {left: this.leftFor(key) + 1, at: this.now()})
  }

  private leftFor(key: string): number {
    const level = this.levels.get(key)
    if (!level) return this.perMinute
    const refill = ((this.now() - level.at) * this.perMinute) / MINUTE_MS
    return Math.min(this.perMinute, level.left + refill)
  }
}
