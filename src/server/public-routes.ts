import type {FastifyInstance} from 'fastify'
import {API_PREFIX} from '../control-plane/routes.ts'
import {openApiDocument} from './openapi.ts'

/** What anyone may read. */
export function addPublicRoutes(app: FastifyInstance): void {
  app.get('/healthz', async () => ({status: 'ok'}))
  app.get('/openapi.json', async () => openApiDocument())
  app.get(`${API_PREFIX}/openapi.json`, async () => openApiDocument())
}
