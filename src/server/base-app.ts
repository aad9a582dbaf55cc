import {randomUUID} from 'node:crypto'
import {createServer, type RequestListener, type Server} from 'node:http'
import {createServer as createTlsServer} from 'node:https'
import {fastify, type FastifyInstance} from 'fastify'
import {API_HEADER} from '../control-plane/routes.ts'
import {checkBodySize, DEFAULT_BODY_BYTES, watchConnection} from './body-limits.ts'
import {sendFailure, unknownRoute} from './failures.ts'
import type {Limits} from './options.ts'
import {RateLimits} from './rate-limits.ts'
import type {Runtime} from './runtime.ts'

declare module 'fastify' {
  interface FastifyInstance {
    limits: Limits
    rateLimits: RateLimits
  }
  interface FastifyContextConfig {
    /** A monitor asks for it every few seconds: it has no rate limit, and is logged as `debug`. */
    isProbe?: boolean
    /** Its body is a file. */
    isStreamed?: boolean
    /** Its failures also have a `reason`. */
    givesReason?: boolean
    /** Its body is a file of many files, and so of any size. */
    isArchive?: boolean
  }
}

/** Longer than the minute for which load balancers keep an idle connection. */
const KEEP_ALIVE_MS = 72_000

/**
 * An app without routes. Whatever is added to it is logged, counted and held to the limits.
 * `sendUnrouted` answers a request that no route takes.
 */
export function createBaseApp(runtime: Runtime, sendUnrouted = sendFailure): FastifyInstance {
  const {traffic, readiness} = runtime
  const {limits, trustedProxies} = runtime.options
  const app = fastify({
    serverFactory: (handler) => createHttpServer(runtime, handler),
    genReqId: () => randomUUID(),
    trustProxy: trustedProxies.length > 0 && trustedProxies,
    bodyLimit: DEFAULT_BODY_BYTES,
    routerOptions: {maxParamLength: 1024},
    // `__proto__` is an ordinary key in users' documents, and nothing here merges them.
    onProtoPoisoning: 'ignore',
    onConstructorPoisoning: 'ignore',
    frameworkErrors(error, request, reply) {
      traffic.follow(request, reply)
      watchConnection(request, reply, limits)
      sendUnrouted(error, request, reply)
    },
  })
  app.decorate('limits', limits)
  app.decorate('rateLimits', new RateLimits(limits))
  app.addHook('onRequest', async (request, reply) => {
    reply.header(API_HEADER, 'v1')
    if (readiness.isStopping) reply.header('connection', 'close')
    traffic.follow(request, reply)
    watchConnection(request, reply, limits)
    app.rateLimits.arrive(request, reply)
  })
  app.addHook('preParsing', async (request) => checkBodySize(request))
  app.setErrorHandler((error, request, reply) =>
    (request.is404 ? sendUnrouted : sendFailure)(error, request, reply),
  )
  app.setNotFoundHandler(unknownRoute)
  return app
}

function createHttpServer({tls, options}: Runtime, handler: RequestListener): Server {
  const {clientTimeoutMs} = options.limits
  const timeouts = {
    headersTimeout: clientTimeoutMs,
    connectionsCheckingInterval: Math.ceil(clientTimeoutMs / 4),
    // A large upload may take any time, as long as it keeps moving.
    requestTimeout: 0,
    keepAliveTimeout: KEEP_ALIVE_MS,
  }
  return tls
    ? createTlsServer({...timeouts, ...tls, handshakeTimeout: clientTimeoutMs}, handler)
    : createServer(timeouts, handler)
}
