import {Readable} from 'node:stream'
import type {FastifyInstance, FastifyReply, FastifyRequest} from 'fastify'
import {bodyTooLarge, maxBytesOf} from './body-limits.ts'
import {noteFailure} from './failures.ts'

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

/** Once an answer has begun, a failure can only cut the connection, so the log must say why. */
export function sendStream(reply: FastifyReply, content: AsyncIterable<Buffer>): FastifyReply {
  const stream = Readable.from(content, {objectMode: false})
  stream.on('error', (error) => noteFailure(reply.request, error))
  return reply.header('x-content-type-options', 'nosniff').send(stream)
}
