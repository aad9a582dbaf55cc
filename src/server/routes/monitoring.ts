import type {FastifyInstance} from 'fastify'
import {UserError} from '../../support/errors.ts'
import {callerOf, requireToken} from '../callers.ts'
import type {Readiness} from '../readiness.ts'
import type {Runtime} from '../runtime.ts'

export function addProbes(app: FastifyInstance, readiness: Readiness): void {
  const options = {config: {isProbe: true}}
  app.get('/healthz', options, async () => ({status: 'ok'}))
  app.get('/readyz', options, async (_request, reply) => {
    const verdict = await readiness.verdict()
    return reply.code(verdict.status === 'ok' ? 200 : 503).send(verdict)
  })
}

/** The figures cover every organization, so no organization's token may read them. */
export function addMetrics(app: FastifyInstance, {store, metrics}: Runtime): void {
  app.register(async (scope) => {
    requireToken(scope, store)
    scope.get('/metrics', (request, reply) => {
      if (callerOf(request)?.instance) return metrics.send(reply)
      throw new UserError({
        code: 'FORBIDDEN',
        message: 'Only the instance token may read the metrics on this port.',
        next: 'Give "chainloop serve" a --metrics-port, which needs no token.',
      })
    })
  })
}
