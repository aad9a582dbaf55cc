import type {FastifyInstance, FastifyReply, FastifyRequest} from 'fastify'
import {notFound} from '../../control-plane/answers.ts'
import {forbidden, requireAccess} from '../../control-plane/authorization.ts'
import type {Caller} from '../../control-plane/interface.ts'
import {API_PREFIX} from '../../control-plane/routes.ts'
import {Address, checkValue} from '../../dashboard/address.ts'
import {refuseForeignForm} from '../../dashboard/headers.ts'
import {PAGE_SIZE} from '../../dashboard/paging.ts'
import {addDashboard, sendContent, sendFailure as sendFailurePage} from '../../dashboard/routes.ts'
import type {Visitor} from '../../dashboard/visitor.ts'
import type {Store} from '../../store/store.ts'
import {codeOf, UserError, type Problem} from '../../support/errors.ts'
import {hashOfToken} from '../../support/token.ts'
import {authenticate, callerWithToken} from '../authentication.ts'
import {admit} from '../callers.ts'
import {beginSession, callerOfSession, endSession, sessionOf} from '../dashboard-sessions.ts'
import {notePageFailure, sendFailure} from '../failures.ts'

const MAX_FORM_BYTES = 16 * 1024

const forms = (): Promise<typeof import('../../dashboard/sign-in.tsx')> =>
  import('../../dashboard/sign-in.tsx')

export function addDashboardRoutes(app: FastifyInstance, store: Store): void {
  addDashboard(app, {
    base: '',
    admit: (reply) => admitVisitor(store, reply),
    onFailure: notePageFailure,
  })
  app.removeAllContentTypeParsers()
  app.addContentTypeParser(
    'application/x-www-form-urlencoded',
    {parseAs: 'string', bodyLimit: MAX_FORM_BYTES},
    (_request, body, done) => done(null, new URLSearchParams(String(body))),
  )
  const addForm = (
    path: string,
    act: (store: Store, reply: FastifyReply) => Promise<FastifyReply>,
  ): unknown =>
    app.post(
      path,
      {onRequest: async ({headers, host}) => refuseForeignForm(headers, host)},
      (_request, reply) => act(store, reply),
    )

  app.get('/sign-in', (_request, reply) => sendSignIn(reply, '/'))
  app.get('/organizations', (_request, reply) => sendOrganizations(store, reply))
  addForm('/sign-in', signIn)
  addForm('/sign-out', signOut)
  addForm('/organizations', switchOrganization)
}

/** A browser gets a page, unless it asks the API. */
export function sendUnrouted(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const isForPage =
    request.headers.accept?.includes('text/html') && !request.url.startsWith(API_PREFIX)
  if (!isForPage) return sendFailure(error, request, reply)
  const cause = codeOf(error) === 'UNKNOWN_ROUTE' ? notFound('There is no such page.') : error
  sendFailurePage(cause, reply, {base: ''}, {onFailure: notePageFailure}).catch(() =>
    sendFailure(error, request, reply),
  )
}

/** By a bearer token or a session. Anyone else gets the form, which then leads back here. */
async function admitVisitor(store: Store, reply: FastifyReply): Promise<Visitor | undefined> {
  const {request} = reply
  try {
    // A proxy in front may have credentials of its own in that header.
    if (/^Bearer /i.test(request.headers.authorization ?? ''))
      return visitorFor(store, request, await authenticate(store, request.headers))
    const session = await sessionOf(store, request)
    if (session) {
      const caller = await callerOfSession(store, session)
      return {
        ...visitorFor(store, request, caller),
        signedInAs: caller.actor,
        canSwitch: caller.instance,
      }
    }
    await sendSignIn(challenge(reply), request.url)
  } catch (error) {
    await refuse(reply, error, request.url)
  }
  return undefined
}

function visitorFor(store: Store, request: FastifyRequest, caller: Caller): Visitor {
  const plane = admit(request, store, caller)
  // Some of what pages ask for is open to an attester too, so the service alone would not stop one.
  requireAccess(caller, 'read', 'The dashboard')
  return {plane, organization: caller.organization.name}
}

async function signIn(store: Store, reply: FastifyReply): Promise<FastifyReply> {
  const next = pathWithin(fieldOf(reply.request, 'next'))
  try {
    const hash = hashOfToken(fieldOf(reply.request, 'token'))
    const caller = await callerWithToken(store, hash, '')
    visitorFor(store, reply.request, caller)
    await beginSession(store, reply, caller, {token_hash: hash})
    return reply.redirect(next, 303)
  } catch (error) {
    return refuse(reply, error, next)
  }
}

async function signOut(store: Store, reply: FastifyReply): Promise<FastifyReply> {
  await endSession(store, reply)
  return reply.redirect('/sign-in', 303)
}

async function sendOrganizations(store: Store, reply: FastifyReply): Promise<FastifyReply> {
  const visitor = await admitVisitor(store, reply)
  if (!visitor) return reply
  const cursor = new Address(reply.request.url).text('cursor')
  const page = await visitor.plane.listOrganizations({cursor, limit: PAGE_SIZE})
  return sendContent(reply, {base: '', visitor}, (await forms()).organizations(page, visitor))
}

/** Any token but the instance's is refused here as the API would refuse it. */
async function switchOrganization(store: Store, reply: FastifyReply): Promise<FastifyReply> {
  const session = await sessionOf(store, reply.request)
  if (!session) throw forbidden('Sign in before you choose an organization.')
  const name = checkValue('name', fieldOf(reply.request, 'name'))
  const caller = await callerWithToken(store, session.token_hash, name)
  visitorFor(store, reply.request, caller)
  await beginSession(store, reply, caller, session)
  return reply.redirect('/', 303)
}

/** Shows the form again, with the reason, if another token might do. */
function refuse(reply: FastifyReply, error: unknown, next: string): Promise<FastifyReply> {
  if (!(error instanceof UserError) || !['UNAUTHORIZED', 'FORBIDDEN'].includes(error.code ?? ''))
    throw error
  notePageFailure(error, reply.request)
  return sendSignIn(
    error.code === 'FORBIDDEN' ? reply.code(403) : challenge(reply),
    next,
    error.problems[0],
  )
}

function challenge(reply: FastifyReply): FastifyReply {
  return reply.code(401).header('www-authenticate', 'Bearer')
}

async function sendSignIn(
  reply: FastifyReply,
  next: string,
  problem?: Problem,
): Promise<FastifyReply> {
  return sendContent(reply, {base: ''}, (await forms()).signIn(pathWithin(next), problem))
}

/** To a browser, `//host` and `/\host` are other sites, and it drops tabs and line breaks first. */
function pathWithin(next: string): string {
  return /^\/(?![/\\])[!-~]*$/.test(next) ? next : '/'
}

function fieldOf({body}: FastifyRequest, name: string): string {
  return (body as URLSearchParams | undefined)?.get(name)?.trim() ?? ''
}
