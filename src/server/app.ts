import {fastify, type FastifyInstance, type FastifyReply, type FastifyRequest} from 'fastify'
import {API_HEADER, API_PREFIX, MAX_JSON_BODY_BYTES} from '../control-plane/routes.ts'
import type {Store} from '../store/store.ts'
import {addArtifactRoutes} from './artifact-routes.ts'
import {requireRole, requireToken} from './callers.ts'
import {addDashboardRoutes} from './dashboard-routes.ts'
import {sendFailure, unknownRoute} from './failures.ts'
import {addOperationRoutes} from './operation-routes.ts'
import type {ServeOptions} from './options.ts'
import {addPublicRoutes} from './public-routes.ts'
import {RequestReader} from './requests.ts'

export function createApp(store: Store, options: ServeOptions): FastifyInstance {
  const app = createEmptyApp(options)
  addPublicRoutes(app)
  app.register(async (api) => addApi(api, store), {prefix: API_PREFIX})
  app.register(async (pages) => addDashboardRoutes(pages, store, options))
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
}

function createEmptyApp({reporter}: ServeOptions): FastifyInstance {
  const onFailure = (error: unknown, request: FastifyRequest, reply: FastifyReply): void =>
    sendFailure(error, request, reply, reporter)
  const app = fastify({
    bodyLimit: MAX_JSON_BODY_BYTES,
    routerOptions: {maxParamLength: 1024},
    // `__proto__` is an ordinary key in users' documents, and nothing here merges them.
    onProtoPoisoning: 'ignore',
    onConstructorPoisoning: 'ignore',
    forceCloseConnections: 'idle',
    frameworkErrors: onFailure,
  })
  app.addHook('onRequest', async (_request, reply) => void reply.header(API_HEADER, 'v1'))
  app.setErrorHandler(onFailure)
  app.setNotFoundHandler(unknownRoute)
  return app
}
