import type {Store} from '../store/store.ts'
import {Metrics} from './metrics.ts'
import type {ServeOptions} from './options.ts'
import {Readiness} from './readiness.ts'
import type {TlsPair} from './tls.ts'
import {Traffic} from './traffic.ts'

/** What the parts of one running server share. */
export interface Runtime {
  store: Store
  options: ServeOptions
  tls?: TlsPair
  traffic: Traffic
  readiness: Readiness
  metrics: Metrics
}

export function createRuntime(store: Store, options: ServeOptions, tls?: TlsPair): Runtime {
  const traffic = new Traffic(options.reporter)
  const pings = {database: () => store.ping(), artifacts: () => store.artifacts.check()}
  const readiness = new Readiness(pings, options.reporter)
  return {store, options, tls, traffic, readiness, metrics: new Metrics(traffic, readiness)}
}
