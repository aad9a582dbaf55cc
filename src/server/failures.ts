import type {FastifyReply, FastifyRequest} from 'fastify'
import {API_HEADER} from '../control-plane/routes.ts'
import {messageOf, UserError} from '../support/errors.ts'
import {own} from '../support/records.ts'
import type {Reporter} from '../support/reporter.ts'

/** The HTTP status of a problem's code. Any other code is 422. */
const STATUSES: Record<string, number> = {
  INVALID_REQUEST: 400,
  UNAUTHORIZED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  UNKNOWN_ROUTE: 404,
  CONFLICT: 409,
  RUN_FINISHED: 409,
  STALE_STATE: 409,
  STILL_REFERENCED: 409,
  STORE_UNAVAILABLE: 503,
  UNWRITABLE_FILE: 507,
}

export function unknownRoute(request: FastifyRequest): never {
  const message = `There is no route ${request.method} ${request.url.split('?')[0]}.`
  throw new UserError({
    code: 'UNKNOWN_ROUTE',
    message,
    next: 'The routes are listed at /openapi.json.',
  })
}

export function sendFailure(
  error: unknown,
  request: FastifyRequest,
  reply: FastifyReply,
  reporter: Reporter,
): void {
  reply.header(API_HEADER, 'v1')
  if (error instanceof UserError) {
    const status = own(STATUSES, error.code ?? '') ?? 422
    if (status === 401) reply.header('www-authenticate', 'Bearer')
    if (status >= 500) reporter.warn(error.message)
    reply.code(status).send({problems: error.problems})
    return
  }
  const status = (error as {statusCode?: number}).statusCode ?? 500
  if (status < 500 || request.raw.readableAborted) {
    reply
      .code(Math.min(status, 499))
      .send({problems: [{code: 'INVALID_REQUEST', message: messageOf(error)}]})
    return
  }
  reporter.warn(`${request.method} ${request.routeOptions.url} failed: ${(error as Error).stack}`)
  const message = 'The control plane failed; its log has the details.'
  reply.code(500).send({problems: [{code: 'INTERNAL', message}]})
}
