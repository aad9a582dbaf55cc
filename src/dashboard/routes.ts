import {Readable} from 'node:stream'
import type {FastifyInstance, FastifyReply, FastifyRequest} from 'fastify'
import {UserError, type Problem} from '../support/errors.ts'
import {own} from '../support/records.ts'
import {Address, checkValue} from './address.ts'
import {attachmentHeaders, HEADERS, refuseEmbedding} from './headers.ts'
import type {Frame} from './layout.tsx'
import type {Content, PageEntry} from './page.ts'
import {PAGES} from './pages.ts'
import {ICON, ICON_PATH, stylesheet, STYLESHEET_PATH} from './style/assets.ts'
import type {Visitor} from './visitor.ts'

export interface DashboardOptions {
  /** What every path starts with, as the browser sees it. Requests arrive without it. */
  base: string
  /** Gives the visitor, or answers the request itself and gives nothing. */
  admit(reply: FastifyReply): Promise<Visitor | undefined>
  /** For the log. It may give what a visitor is told, should the fault be on our side. */
  onFailure(error: unknown, request: FastifyRequest): Problem[] | void
}

const STATUSES: Record<string, number> = {
  INVALID_REQUEST: 400,
  INVALID_TIME: 400,
  UNAUTHORIZED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  UNKNOWN_ORGANIZATION: 404,
  BODY_TOO_LARGE: 413,
  RATE_LIMITED: 429,
  STORE_UNAVAILABLE: 503,
}

const FAULT = {
  code: 'INTERNAL',
  message: 'Something failed; the log of the server has the details.',
}

/** Adds the pages to a scope of their own, since it sets that scope's headers and error pages. */
export function addDashboard(app: FastifyInstance, options: DashboardOptions): void {
  const {base} = options
  app.addHook('onRequest', async (request, reply) => {
    reply.headers(HEADERS)
    refuseEmbedding(request.headers)
  })
  app.setErrorHandler((error, request, reply) => sendFailure(error, reply, {base}, options))

  const addAsset = (path: string, type: string, content: string): unknown =>
    app.get(path, async (_request, reply) =>
      reply.type(type).header('cache-control', 'private, max-age=86400').send(content),
    )
  addAsset(STYLESHEET_PATH, 'text/css; charset=utf-8', stylesheet())
  addAsset(ICON_PATH, 'image/svg+xml', ICON)

  for (const entry of PAGES) {
    app.get(entry.path, async (_request, reply) => {
      const visitor = await options.admit(reply)
      if (!visitor) return reply
      const frame = {base, visitor, section: entry.section}
      return show(entry, reply, frame, options).catch((error) =>
        sendFailure(error, reply, frame, options),
      )
    })
  }
}

type Framing = Pick<Frame, 'base' | 'visitor' | 'section'>

export async function sendContent(
  reply: FastifyReply,
  framing: Framing,
  content: Content,
): Promise<FastifyReply> {
  const {renderPage} = await import('./layout.tsx')
  const frame = {...framing, address: new Address(reply.request.url), now: new Date()}
  return reply.headers(HEADERS).type('text/html; charset=utf-8').send(renderPage(frame, content))
}

async function show(
  entry: PageEntry,
  reply: FastifyReply,
  framing: Framing & {visitor: Visitor},
  {onFailure}: DashboardOptions,
): Promise<FastifyReply> {
  const {url, params: given} = reply.request
  const params = given as Record<string, string>
  for (const [name, value] of Object.entries(params)) checkValue(name, value)
  const page = await entry.load()
  const {plane} = framing.visitor
  const answer = await page({plane, params, address: new Address(url), now: new Date()})
  if (!('bytes' in answer)) return sendContent(reply, framing, answer)
  // Once a download has begun, a failure can only cut it short, so the log must say why.
  const stream = Readable.from(answer.bytes, {objectMode: false})
  stream.on('error', (error) => onFailure(error, reply.request))
  return reply.headers(attachmentHeaders(answer)).send(stream)
}

export async function sendFailure(
  error: unknown,
  reply: FastifyReply,
  framing: Framing,
  {onFailure}: Pick<DashboardOptions, 'onFailure'>,
): Promise<FastifyReply> {
  const isUsers = error instanceof UserError
  const status = isUsers
    ? (own(STATUSES, error.code ?? '') ?? 422)
    : ((error as {statusCode?: number}).statusCode ?? 500)
  const told = onFailure(error, reply.request)
  const unread = {code: 'INVALID_REQUEST', message: 'The request could not be read.'}
  const plain = isUsers ? error.problems : [status < 500 ? unread : FAULT]
  const problems = told && status >= 500 ? told : plain
  const {failure} = await import('./failure.tsx')
  reply.removeHeader('content-disposition').removeHeader('content-length')
  return sendContent(reply.code(status), framing, failure(status, problems))
}
