import type {FastifyReply, FastifyRequest} from 'fastify'
import {UserError} from '../support/errors.ts'
import {describeSize, MIB} from '../support/files.ts'
import type {Limits} from './options.ts'

/** For a route that states no limit of its own, such as one that needs no token. */
export const DEFAULT_BODY_BYTES = MIB
const LINGER_MS = 2000

export function maxBytesOf(request: FastifyRequest): number {
  const {config, bodyLimit} = request.routeOptions
  if (config.isArchive) return Infinity
  return config.isStreamed ? request.server.limits.maxArtifactBytes : bodyLimit
}

export function bodyTooLarge(request: FastifyRequest): UserError {
  const [what, next] = request.routeOptions.config.isStreamed
    ? ['file', 'Raise --max-artifact-size of "chainloop serve".']
    : ['request', 'Send less at once, or see --max-body-size of "chainloop serve".']
  const limit = describeSize(maxBytesOf(request))
  const message = `The ${what} is larger than the server's limit of ${limit}.`
  return new UserError({code: 'BODY_TOO_LARGE', message, next})
}

/** Refuses a body by the length that it announces, before any of it is read. */
export function checkBodySize(request: FastifyRequest): void {
  if (Number(request.headers['content-length']) > maxBytesOf(request)) throw bodyTooLarge(request)
}

/** Ends a connection whose client has stopped sending or reading, or sends what was refused. */
export function watchConnection(
  {raw: request}: FastifyRequest,
  {raw: reply}: FastifyReply,
  {clientTimeoutMs}: Limits,
): void {
  const {socket} = request
  reply.setTimeout(clientTimeoutMs, () => {
    const isStarved = !request.complete && request.readableLength === 0
    if (isStarved || socket.writableLength > 0) socket.destroy()
    // The silence is the server's own.
    else socket.setTimeout(clientTimeoutMs)
  })
  reply.once('finish', () => {
    if (request.complete) return
    // Closing at once would reset the connection, and the client might never read the answer.
    request.resume()
    setTimeout(() => request.complete || socket.destroy(), LINGER_MS).unref()
  })
}
