import type {FastifyReply, FastifyRequest} from 'fastify'
import {API_HEADER} from '../control-plane/routes.ts'
import {Outage} from '../store/outage.ts'
import {codeOf, messageOf, UserError, type Problem} from '../support/errors.ts'
import {own} from '../support/records.ts'
import {bodyTooLarge} from './body-limits.ts'

/** The HTTP status of a problem's code. Any other code is 422. */
const STATUSES: Record<string, number> = {
  INVALID_REQUEST: 400,
  UNAUTHORIZED: 401,
  FORBIDDEN: 403,
  NOT_PORTABLE: 403,
  NOT_FOUND: 404,
  UNKNOWN_ORGANIZATION: 404,
  UNKNOWN_ROUTE: 404,
  CONFLICT: 409,
  RUN_FINISHED: 409,
  STALE_STATE: 409,
  STILL_REFERENCED: 409,
  BODY_TOO_LARGE: 413,
  RATE_LIMITED: 429,
  ARTIFACT_DAMAGED: 500,
  STORE_DAMAGED: 500,
  STORE_UNAVAILABLE: 503,
  UNWRITABLE_FILE: 507,
}

interface Failure {
  code?: string
  detail?: string
}

const failures = new WeakMap<FastifyRequest, Failure>()

export function unknownRoute(request: FastifyRequest): never {
  const message = `There is no route ${request.method} ${request.url.split('?')[0]}.`
  throw new UserError({
    code: 'UNKNOWN_ROUTE',
    message,
    next: 'The routes are listed at /openapi.json.',
  })
}

/** What the log says of a request that failed. `detail` is for the server's own faults. */
export function failureOf(request: FastifyRequest): Failure | undefined {
  return failures.get(request)
}

/** For a failure that comes too late to be answered. */
export function noteFailure(request: FastifyRequest, error: unknown): void {
  failures.set(request, {code: codeOf(error), detail: messageOf(error)})
}

/** For a failure that is answered with a page. Gives what the API would tell of it. */
export function notePageFailure(error: unknown, request: FastifyRequest): Problem[] {
  const {problems, detail} = answerTo(error, request)
  failures.set(request, {code: problems[0]?.code, detail})
  return problems
}

export function sendFailure(cause: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const error = codeOf(cause) === 'FST_ERR_CTP_BODY_TOO_LARGE' ? bodyTooLarge(request) : cause
  const {status, problems, detail} = answerTo(error, request)
  failures.set(request, {code: problems[0]?.code, detail})
  reply.header(API_HEADER, 'v1')
  if (status === 401) reply.header('www-authenticate', 'Bearer')
  if (error instanceof Outage) reply.header('retry-after', 1)
  // A Chainloop control plane shows its users this key, and no other.
  const reason = request.routeOptions.config?.givesReason ? problems[0]?.message : undefined
  reply.code(status).send({reason, problems})
}

function answerTo(
  error: unknown,
  request: FastifyRequest,
): {status: number; problems: Problem[]; detail?: string} {
  if (error instanceof Outage) {
    // The caller may have no token, so the database's address goes only to the log.
    const message = `The control plane cannot use its database; its log has the details, under the request id ${request.id}.`
    return {status: 503, problems: [{code: 'STORE_UNAVAILABLE', message}], detail: error.message}
  }
  if (error instanceof UserError) {
    const status = own(STATUSES, error.code ?? '') ?? 422
    return {status, problems: error.problems, detail: status >= 500 ? error.message : undefined}
  }
  const status = (error as {statusCode?: number}).statusCode ?? 500
  if (status < 500 || request.raw.readableAborted) {
    const problems = [{code: 'INVALID_REQUEST', message: messageOf(error)}]
    return {status: Math.min(status, 499), problems}
  }
  const message = `The control plane failed; its log has the details, under the request id ${request.id}.`
  const detail = (error as Error).stack ?? messageOf(error)
  return {status: 500, problems: [{code: 'INTERNAL', message}], detail}
}
