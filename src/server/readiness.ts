import {setTimeout as sleep} from 'node:timers/promises'
import {messageOf} from '../support/errors.ts'
import type {Reporter} from '../support/reporter.ts'

/** Anyone may ask, so the dependencies are asked at most this often. */
const FRESH_MS = 1000
const PING_TIMEOUT_MS = 3000

export interface Verdict {
  status: 'ok' | 'unavailable' | 'stopping'
  checks: Record<string, 'ok' | 'failed'>
}

/** Whether this replica should get requests. Why a check fails goes only to the log. */
export class Readiness {
  isStopping = false
  private latest?: Promise<Verdict>
  private readonly failing = new Set<string>()

  constructor(
    private readonly pings: Record<string, () => Promise<unknown>>,
    private readonly reporter: Reporter,
  ) {}

  async verdict(): Promise<Verdict> {
    if (this.isStopping) return {status: 'stopping', checks: {}}
    this.latest ??= this.checkAll().finally(() => {
      setTimeout(() => (this.latest = undefined), FRESH_MS).unref()
    })
    return this.latest
  }

  private async checkAll(): Promise<Verdict> {
    const results = await Promise.all(
      Object.entries(this.pings).map(async ([name, ping]) => [name, await this.check(name, ping)]),
    )
    const status = this.failing.size === 0 ? 'ok' : 'unavailable'
    return {status, checks: Object.fromEntries(results)}
  }

  private async check(name: string, ping: () => Promise<unknown>): Promise<'ok' | 'failed'> {
    try {
      await Promise.race([ping(), timeOut()])
      if (this.failing.delete(name)) this.reporter.info(`The ${name} check passes again.`)
      return 'ok'
    } catch (error) {
      if (!this.failing.has(name))
        this.reporter.warn(`The ${name} check fails: ${messageOf(error)}`)
      this.failing.add(name)
      return 'failed'
    }
  }
}

async function timeOut(): Promise<never> {
  await sleep(PING_TIMEOUT_MS, undefined, {ref: false})
  throw new Error('it did not answer in time.')
}
