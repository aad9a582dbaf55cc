import type {FastifyInstance, FastifyRequest} from 'fastify'

/** Routes whose body is left as a stream, whatever type it claims, and never held in memory. */
export function addStreamedRoutes(
  parent: FastifyInstance,
  add: (scope: FastifyInstance) => void,
): void {
  parent.register(async (scope) => {
    scope.removeAllContentTypeParsers()
    scope.addContentTypeParser('*', (_request, _payload, done) => done(null))
    add(scope)
  })
}

/** A failure to store must leave the connection open, so that the client hears why. */
export function bodyOf(request: FastifyRequest): AsyncIterable<Buffer> {
  return request.raw.iterator({destroyOnReturn: false})
}
