import type {FastifyInstance, FastifyRequest} from 'fastify'
import {bodyTooLarge, maxBytesOf} from './body-limits.ts'

/** Routes whose body is left as a stream, whatever type it claims, and never held in memory. */
export function addStreamedRoutes(
  parent: FastifyInstance,
  add: (scope: FastifyInstance) => void,
): void {
  parent.register(async (scope) => {
    scope.removeAllContentTypeParsers()
    scope.addContentTypeParser('*', (_request, _payload, done) => done(null))
    scope.addHook('onRoute', (route) => void (route.config = {...route.config, isStreamed: true}))
    add(scope)
  })
}

/** A failure to store must leave the connection open, so that the client hears why. */
export async function* bodyOf(request: FastifyRequest): AsyncIterable<Buffer> {
  let left = maxBytesOf(request)
  for await (const chunk of request.raw.iterator({destroyOnReturn: false})) {
    left -= chunk.length
    if (left < 0) throw bodyTooLarge(request)
    yield chunk
  }
}
