import type {FastifyInstance} from 'fastify'
import {API_PREFIX} from '../control-plane/routes.ts'
import type {Store} from '../store/store.ts'
import {addArchiveRoutes} from './routes/archive.ts'
import {addArtifactRoutes} from './routes/artifact.ts'
import {createBaseApp} from './base-app.ts'
import {requireRole, requireToken} from './callers.ts'
import {addDashboardRoutes, sendUnrouted} from './routes/dashboard.ts'
import {unknownRoute} from './failures.ts'
import {addMetrics, addProbes} from './routes/monitoring.ts'
import {addOperationRoutes} from './routes/operation.ts'
import {addProviderRoutes} from './routes/provider.ts'
import {addApiDescription} from './routes/public.ts'
import {RequestReader} from './api/requests.ts'
import type {Runtime} from './runtime.ts'

export function createApp(runtime: Runtime): FastifyInstance {
  const {store, options, readiness} = runtime
  const app = createBaseApp(runtime, sendUnrouted)
  addProbes(app, readiness)
  addMetrics(app, runtime)
  addApiDescription(app)
  app.register(async (api) => addApi(api, store), {prefix: API_PREFIX})
  app.register(async (pages) => addDashboardRoutes(pages, store))
  addProviderRoutes(app, store, options.provider)
  return app
}

/** For --metrics-port: plain HTTP without tokens, as scrapers and probes expect. */
export function createMetricsApp(runtime: Runtime): FastifyInstance {
  const app = createBaseApp({...runtime, tls: undefined})
  addProbes(app, runtime.readiness)
  app.get('/metrics', {config: {isProbe: true}}, (_request, reply) => runtime.metrics.send(reply))
  return app
}

/** Everything in this scope needs a token. */
function addApi(api: FastifyInstance, store: Store): void {
  const reader = new RequestReader()
  requireToken(api, store)
  requireRole(api)
  api.setNotFoundHandler(unknownRoute)
  addOperationRoutes(api, reader)
  addArtifactRoutes(api, reader)
  addArchiveRoutes(api, reader)
}
