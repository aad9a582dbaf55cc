import type {FastifyInstance, FastifyRequest} from 'fastify'
import type {Caller, ControlPlane} from '../control-plane/interface.ts'
import {createService} from '../control-plane/service/service.ts'
import type {Store} from '../store/store.ts'
import {authenticate, authorizeRoute} from './authentication.ts'

export type Service = Omit<ControlPlane, 'close'>

const admitted = new WeakMap<FastifyRequest, {caller: Caller; service: Service}>()

/** Makes every route of `scope` need a token, which is checked before any body is read. */
export function requireToken(scope: FastifyInstance, store: Store): void {
  scope.addHook('onRequest', async (request) => {
    admit(request, store, await authenticate(store, request.headers))
  })
}

/** Follows `requireToken` in the scope whose routes the route table lists. */
export function requireRole(scope: FastifyInstance): void {
  scope.addHook('onRequest', async (request) => {
    authorizeRoute(callerOf(request) as Caller, request.method, request.routeOptions.url)
  })
}

/** Records who is behind a request, for its handler, the log and the rate limit. */
export function admit(request: FastifyRequest, store: Store, caller: Caller): Service {
  const service = createService(store, caller, request.server.limits.runTtlMs)
  admitted.set(request, {caller, service})
  request.server.rateLimits.admit(request, caller)
  return service
}

export function callerOf(request: FastifyRequest): Caller | undefined {
  return admitted.get(request)?.caller
}

export function serviceFor(request: FastifyRequest): Service {
  const service = admitted.get(request)?.service
  if (!service) throw new Error(`${request.routeOptions.url} was reached without a caller.`)
  return service
}
