import {randomBytes, timingSafeEqual} from 'node:crypto'
import {createServer, type IncomingMessage, type ServerResponse} from 'node:http'
import type {AddressInfo} from 'node:net'
import {fastify, type FastifyError, type FastifyRequest} from 'fastify'
import {notFound} from '../control-plane/answers.ts'
import {cannotListen, UserError} from '../support/errors.ts'
import type {Reporter} from '../support/reporter.ts'
import {HEADERS} from './headers.ts'
import type {Visit} from './page.ts'
import {addDashboard, sendFailure} from './routes.ts'

export interface LocalDashboard {
  /** Holds the secret, which is all that a visitor needs. */
  url: string
  close(): Promise<void>
}

const HOST = '127.0.0.1'

/**
 * The pages alone, for whoever started them. The secret is in the path and not in a cookie,
 * because a browser sends a cookie to every port of this machine.
 */
export async function serveLocally(
  plane: Visit['plane'],
  port: number,
  reporter: Reporter,
): Promise<LocalDashboard> {
  const {name: organization} = await plane.getOrganization({})
  const base = `/${randomBytes(24).toString('base64url')}`
  const options = {
    base,
    admit: async () => ({plane, organization}),
    onFailure(error: unknown, {routeOptions}: FastifyRequest) {
      const isOurs = !(error instanceof UserError) && !(error as FastifyError).statusCode
      if (isOurs) reporter.warn(`The page ${routeOptions.url} failed: ${(error as Error).stack}`)
    },
  }
  const app = fastify({
    routerOptions: {maxParamLength: 1024},
    frameworkErrors: (error, _request, reply) => void sendFailure(error, reply, {base}, options),
  })
  addDashboard(app, options)
  app.setNotFoundHandler(() => Promise.reject(notFound('There is no such page.')))
  await app.ready()

  const server = createServer((request, response) => {
    if (!isAddressedHere(request) || !startsWithSecret(request.url ?? '', base))
      return refuse(response)
    request.url = request.url?.slice(base.length).replace(/^\/?/, '/')
    app.routing(request, response)
  })
  await new Promise<void>((resolve, reject) => {
    server.once('error', (error) =>
      reject(cannotListen(`${HOST}:${port}`, error, 'Choose another --port.')),
    )
    server.listen(port, HOST, resolve)
  })
  return {
    url: `http://${HOST}:${(server.address() as AddressInfo).port}${base}/`,
    async close() {
      await new Promise((resolve) => server.close(resolve).closeAllConnections())
      await app.close()
    },
  }
}

/** A site that points its own name at this machine still sends that name. A tunnel may change the port. */
function isAddressedHere({headers}: IncomingMessage): boolean {
  return /^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(headers.host ?? '')
}

function startsWithSecret(url: string, base: string): boolean {
  const given = Buffer.from(/^\/[^/?]*/.exec(url)?.[0] ?? '')
  const wanted = Buffer.from(base)
  return given.length === wanted.length && timingSafeEqual(given, wanted)
}

/** Plain text, since every page has the secret in its links. */
function refuse(response: ServerResponse): void {
  response
    .writeHead(403, {...HEADERS, 'content-type': 'text/plain; charset=utf-8'})
    .end('Open the address that "chainloop dashboard" printed. It changes at every start.\n')
}
