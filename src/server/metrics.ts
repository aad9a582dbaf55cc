import type {FastifyReply} from 'fastify'
import {collectDefaultMetrics, Counter, Gauge, Histogram, Registry} from 'prom-client'
import type {Readiness} from './readiness.ts'
import type {Traffic} from './traffic.ts'

const DURATION_BUCKETS = [0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 60]

/** This replica's figures. No label holds anything that a client chose, or names an organization. */
export class Metrics {
  private readonly registry = new Registry()

  constructor(traffic: Traffic, readiness: Readiness) {
    const registers = [this.registry]
    collectDefaultMetrics({register: this.registry, eventLoopMonitoringPrecision: 100})
    const requests = new Counter({
      name: 'chainloop_http_requests_total',
      help: 'Requests that have ended. Status 499 means that the connection ended first.',
      labelNames: ['method', 'route', 'status'],
      registers,
    })
    const durations = new Histogram({
      name: 'chainloop_http_request_duration_seconds',
      help: "From a request's headers to the end of its answer.",
      labelNames: ['method', 'route'],
      buckets: DURATION_BUCKETS,
      registers,
    })
    new Gauge({
      name: 'chainloop_http_requests_in_flight',
      help: 'Requests under way.',
      registers,
      collect() {
        this.set(traffic.underWay)
      },
    })
    new Gauge({
      name: 'chainloop_dependency_up',
      help: 'Whether a check behind /readyz passes.',
      labelNames: ['dependency'],
      registers,
      async collect() {
        for (const [dependency, result] of Object.entries((await readiness.verdict()).checks)) {
          this.set({dependency}, result === 'ok' ? 1 : 0)
        }
      },
    })

    traffic.on('exchange', ({method, route, status, seconds}) => {
      const labels = {method: route === 'unknown' ? 'any' : method, route}
      requests.inc({...labels, status})
      durations.observe(labels, seconds)
    })
  }

  async send(reply: FastifyReply): Promise<FastifyReply> {
    return reply.type(this.registry.contentType).send(await this.registry.metrics())
  }
}
