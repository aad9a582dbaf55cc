import type {FastifyInstance} from 'fastify'
import {addDashboard} from '../dashboard/routes.ts'
import type {Store} from '../store/store.ts'
import {authenticate} from './authentication.ts'
import {admit} from './callers.ts'
import type {ServeOptions} from './options.ts'

export function addDashboardRoutes(
  app: FastifyInstance,
  store: Store,
  options: ServeOptions,
): void {
  addDashboard(app, {
    base: '',
    async admit(request) {
      const caller = await authenticate(store, request.headers)
      return {plane: admit(request, store, caller), organization: caller.organization.name}
    },
    onFault: (error, request) =>
      options.reporter.warn(
        `The page ${request.routeOptions.url} failed: ${(error as Error).stack}`,
      ),
  })
}
