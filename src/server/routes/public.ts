import type {FastifyInstance} from 'fastify'
import {API_PREFIX} from '../../control-plane/routes.ts'
import {openApiDocument} from '../api/openapi.ts'

export function addApiDescription(app: FastifyInstance): void {
  app.get('/openapi.json', async () => openApiDocument())
  app.get(`${API_PREFIX}/openapi.json`, async () => openApiDocument())
}
