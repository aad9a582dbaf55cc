import {once} from 'node:events'
import {setTimeout as sleep} from 'node:timers/promises'
import type {Listener} from './listener.ts'
import type {ShutdownOptions} from './options.ts'
import type {Runtime} from './runtime.ts'

/** Fails readiness, stops listening and waits for requests. Gives how many outlasted the deadline. */
export async function drain(
  listeners: Listener[],
  {readiness, traffic}: Runtime,
  {delayMs, timeoutMs}: ShutdownOptions,
): Promise<number> {
  readiness.isStopping = true
  await sleep(delayMs)
  for (const listener of listeners) listener.stopAccepting()
  if (traffic.underWay > 0) {
    await Promise.race([once(traffic, 'idle'), sleep(timeoutMs, undefined, {ref: false})])
  }
  return traffic.underWay
}
