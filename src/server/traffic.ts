import {EventEmitter} from 'node:events'
import type {FastifyReply, FastifyRequest} from 'fastify'
import {addressOf} from './addresses.ts'
import {callerOf} from './callers.ts'
import {failureOf} from './failures.ts'
import type {Log} from './log.ts'
import type {LogLevel} from './options.ts'

/** As nginx has it: the connection ended before the answer did. */
const CUT_SHORT = 499

/** A request that is over. Each text is one of a fixed few, whatever the client sent. */
export interface Exchange {
  method: string
  route: string
  status: number
  seconds: number
}

/** Follows each request to its end, however that comes, and logs it. */
export class Traffic extends EventEmitter<{exchange: [Exchange]; idle: []}> {
  underWay = 0

  constructor(private readonly log: Log) {
    super()
  }

  follow(request: FastifyRequest, reply: FastifyReply): void {
    const started = performance.now()
    // A closed socket no longer knows it.
    const address = addressOf(request)
    let isAnswered = false
    this.underWay++
    reply.header('x-request-id', request.id)
    reply.raw.once('finish', () => (isAnswered = true))
    reply.raw.once('close', () => {
      const exchange = {
        method: request.method,
        // The pattern, never the URL: a path or a query may hold a secret.
        route: request.routeOptions.url ?? 'unknown',
        status: isAnswered ? reply.statusCode : CUT_SHORT,
        seconds: (performance.now() - started) / 1000,
      }
      this.record(request, exchange, address)
      this.emit('exchange', exchange)
      if (--this.underWay === 0) this.emit('idle')
    })
  }

  private record(request: FastifyRequest, exchange: Exchange, address: string): void {
    const {method, route, status, seconds} = exchange
    const caller = callerOf(request)
    const failure = failureOf(request)
    this.log.event(levelOf(request, status), 'request', {
      method,
      route,
      status,
      durationMs: Number((seconds * 1000).toFixed(1)),
      organization: caller?.organization.name,
      actor: caller?.actor,
      address,
      requestId: request.id,
      code: failure?.code,
      error: failure?.detail && this.log.withoutSecrets(failure.detail),
    })
  }
}

function levelOf(request: FastifyRequest, status: number): LogLevel {
  if (request.routeOptions.config?.isProbe) return 'debug'
  if (status >= 500) return 'error'
  return [401, 403, 413, 429, CUT_SHORT].includes(status) ? 'warn' : 'info'
}
