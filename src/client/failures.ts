import type {IncomingHttpHeaders} from 'node:http'
import {API_HEADER} from '../control-plane/routes.ts'
import {UserError, type Problem} from '../support/errors.ts'
import {isRecord} from '../support/records.ts'
import {parseOrUndefined} from '../support/fields.ts'

interface Reply {
  statusCode: number
  headers: IncomingHttpHeaders
  body: string
}

const UNTRUSTED = 'its certificate is not from a trusted CA; name that CA with --control-plane-ca.'

const REASONS: Record<string, string> = {
  CERT_HAS_EXPIRED: 'its certificate has expired.',
  CERT_SIGNATURE_FAILURE: UNTRUSTED,
  DEPTH_ZERO_SELF_SIGNED_CERT: UNTRUSTED,
  SELF_SIGNED_CERT_IN_CHAIN: UNTRUSTED,
  UNABLE_TO_GET_ISSUER_CERT_LOCALLY: UNTRUSTED,
  UNABLE_TO_VERIFY_LEAF_SIGNATURE: UNTRUSTED,
  ERR_TLS_CERT_ALTNAME_INVALID: 'its certificate is for another host name.',
  ECONNREFUSED: 'the connection was refused; is "chainloop serve" running there?',
  ECONNRESET: 'the connection was closed before it answered.',
  EPIPE: 'the connection was closed before it answered.',
  ETIMEDOUT: 'it did not answer in time.',
  ENOTFOUND: 'the host name does not resolve.',
  EAI_AGAIN: 'the host name does not resolve.',
  EPROTO: 'it does not speak TLS; try http://.',
}

export function answerOf(url: string, reply: Reply): unknown {
  const answer = reply.statusCode === 200 && parseReply(reply)
  if (!answer) throw failureOf(url, reply)
  return answer
}

export function failureOf(url: string, reply: Reply): UserError {
  const problems = parseReply(reply)?.problems
  if (!Array.isArray(problems)) {
    const {location} = reply.headers
    const what = location ? `redirects to ${location}` : `answered ${reply.statusCode}`
    const message = `${url} ${what}, which is not a reply from "chainloop serve"; check --control-plane.`
    return new UserError({code: 'UNREACHABLE', message})
  }
  if ((problems as Problem[])[0]?.code === 'UNKNOWN_ROUTE')
    return unknownRoute(url, problems as Problem[])
  if (reply.statusCode !== 401) return new UserError(problems as Problem[])
  const reasons = (problems as Problem[]).map((problem) => problem.message).join(' ')
  const message = `The control plane at ${url} refused the token; check --token or CHAINLOOP_TOKEN. ${reasons}`
  return new UserError({code: 'UNAUTHORIZED', message})
}

/** The server's own advice, to read its list of routes, is for those who call the API by hand. */
function unknownRoute(url: string, problems: Problem[]): UserError {
  const {origin} = new URL(url)
  const next =
    url === origin
      ? `Check that ${url} is the server's own port, not its metrics port, and that it is not older than this program.`
      : `Check the path in --control-plane; unless a proxy needs one, write ${origin}.`
  return new UserError(problems.map((problem) => ({...problem, next})))
}

export function unreachable(url: string, cause: Error & {code: string}): UserError {
  const reason = REASONS[cause.code] ?? `${cause.message.split('\n')[0]}.`
  const mayWantTls = cause.code === 'ECONNRESET' && url.startsWith('http:')
  const advice = mayWantTls ? ' If it uses TLS, write https://.' : ''
  const message = `Cannot reach the control plane at ${url}: ${reason}${advice}`
  return new UserError({code: 'UNREACHABLE', message}, {cause})
}

export function brokeOff(url: string, cause: Error): UserError {
  const message = `The download from ${url} broke off.`
  const next =
    'Try again. A server also breaks off on finding a stored file damaged, and logs that.'
  return new UserError({code: 'UNREACHABLE', message, next}, {cause})
}

function parseReply({headers, body}: Reply): Record<string, unknown> | undefined {
  if (!headers[API_HEADER]) return undefined
  const value = parseOrUndefined(body)
  return isRecord(value) ? value : undefined
}
