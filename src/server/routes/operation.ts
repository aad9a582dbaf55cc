import type {FastifyInstance} from 'fastify'
import {hasBody, OPERATION_NAMES, ROUTES} from '../../control-plane/routes.ts'
import {API} from '../api/operations.ts'
import {serviceFor} from '../callers.ts'
import type {RequestReader} from '../api/requests.ts'

/** One JSON route for each entry of `ROUTES`. */
export function addOperationRoutes(api: FastifyInstance, reader: RequestReader): void {
  for (const name of OPERATION_NAMES) {
    const route = ROUTES[name]
    const from = hasBody(route) ? 'body' : 'query'
    reader.prepare(API[name], from)
    api.route({
      method: route.method,
      url: route.path,
      bodyLimit: api.limits.maxBodyBytes,
      handler: async (request) => {
        const fields = reader.read(request, API[name], from)
        return (serviceFor(request)[name] as (fields: object) => Promise<object>)(fields)
      },
    })
  }
}
