import {codeOf, UserError, type Problem} from '../../../support/errors.ts'
import type {ChannelOptions} from './channel.ts'
import {MalformedMessage} from './protobuf.ts'
import {CallFailure, type Outcome} from './status.ts'

export interface Server extends ChannelOptions {
  noun: 'control plane' | 'artifact CAS'
  /** The flag that names it. */
  flag: string
}

/** A call that failed, in words for the user, and with what a caller needs to recover. */
export class ServerError extends UserError {
  readonly outcome: Outcome
  /** What the server itself said. */
  readonly detail: string

  constructor(
    problem: Problem,
    cause: CallFailure,
    /** Whether the server may have done the work all the same. */
    readonly isUncertain: boolean,
  ) {
    super(problem, {cause})
    this.outcome = cause.outcome
    this.detail = cause.message
  }
}

export function failedWith(error: unknown, ...outcomes: Outcome[]): error is ServerError {
  return error instanceof ServerError && outcomes.includes(error.outcome)
}

const REFUSALS: Partial<Record<Outcome, {code: string; what: string; next?: string}>> = {
  UNAUTHENTICATED: {
    code: 'UNAUTHORIZED',
    what: 'refused the token',
    next: "Check --token or CHAINLOOP_TOKEN. A login in config.toml is renewed with Chainloop's own CLI.",
  },
  PERMISSION_DENIED: {
    code: 'FORBIDDEN',
    what: 'does not allow this',
    next: 'Check --org, and the role and scope of the token.',
  },
  NOT_FOUND: {code: 'NOT_FOUND', what: 'found nothing', next: 'Check the name, and --org.'},
  INVALID_ARGUMENT: {code: 'INVALID_REQUEST', what: 'refused the request'},
  OUT_OF_RANGE: {code: 'INVALID_REQUEST', what: 'refused the request'},
  ALREADY_EXISTS: {code: 'CONFLICT', what: 'has that already'},
  FAILED_PRECONDITION: {code: 'CONFLICT', what: 'cannot do this now'},
  ABORTED: {code: 'CONFLICT', what: 'was changed meanwhile', next: 'Try again.'},
  RESOURCE_EXHAUSTED: {
    code: 'LIMIT_EXCEEDED',
    what: 'has reached a limit',
    next: 'Send less, or ask its operator to raise the limit.',
  },
  UNIMPLEMENTED: {
    code: 'NOT_SUPPORTED',
    what: 'does not offer this',
    next: 'Check that --control-plane and --artifact-cas each name the right server.',
  },
  UNAVAILABLE: {code: 'UNREACHABLE', what: 'is unavailable', next: 'Try again later.'},
  DEADLINE_EXCEEDED: {
    code: 'UNREACHABLE',
    what: 'took too long',
    next: 'Try again, or allow more seconds with CHAINLOOP_API_TIMEOUT.',
  },
}

const SERVER_FAULT = {code: 'SERVER_ERROR', what: 'failed', next: 'Its log has the cause.'}

const CONNECT_FAULTS: Record<string, string> = {
  ECONNREFUSED: 'the connection was refused',
  ENOTFOUND: 'the host name does not resolve',
  EAI_AGAIN: 'the host name does not resolve',
}

/** Anything that is not the call's own failure passes through. */
export async function explain(
  error: unknown,
  server: Server,
  mayHaveLanded = false,
): Promise<unknown> {
  const failure =
    error instanceof MalformedMessage
      ? new CallFailure('UNKNOWN', `its reply cannot be read, as ${error.message}`, {cause: error})
      : error
  if (!(failure instanceof CallFailure)) return error
  const problem = await problemOf(failure, server)
  return new ServerError(problem, failure, mayHaveLanded || failure.isUncertain)
}

async function problemOf(failure: CallFailure, server: Server): Promise<Problem> {
  const {outcome} = failure
  const name = `${server.noun} at ${server.address}`
  const detail = failure.message.trim().replace(/\.$/, '')
  if (outcome === 'NOT_GRPC') return notGrpc(failure, server)
  if (outcome === 'NOT_CONNECTED' || outcome === 'CONNECTION_LOST') {
    const fault = codeOf(failure.cause) ?? ''
    const message = `Cannot reach the ${name}: ${CONNECT_FAULTS[fault] ?? detail}.`
    return {code: 'UNREACHABLE', message, next: adviceFor(fault, server)}
  }
  const {code, what, next} = REFUSALS[outcome] ?? SERVER_FAULT
  return {code, message: `The ${name} ${what}: ${detail || outcome}.`, next}
}

function adviceFor(fault: string, {flag}: Server): string {
  if (fault.startsWith('PROXY_')) return 'To reach it without the proxy, add its host to NO_PROXY.'
  return /CERT|SIGNATURE/.test(fault)
    ? `Give the CA of its certificate with ${flag}-ca, and use a host name that the certificate has.`
    : `Check ${flag}, and that the server is running.`
}

async function notGrpc(failure: CallFailure, server: Server): Promise<Problem> {
  const {address, insecure, flag} = server
  const {findOwnServer} = await import('./own-server.ts')
  const url = await findOwnServer(server)
  if (url) {
    const message = `${address} is a "chainloop serve", but a bare host:port means Chainloop's own gRPC server.`
    return {code: 'WRONG_CONTROL_PLANE', message, next: `Write --control-plane ${url}.`}
  }
  const port = `${flag} names its gRPC port and not its HTTP one`
  const lacksTls = /WRONG_VERSION|PACKET_LENGTH/.test(codeOf(failure.cause) ?? '')
  const reason = lacksTls ? 'it does not speak TLS' : failure.message.split('\n')[0]
  const tls = insecure
    ? 'If it uses TLS, leave --insecure out.'
    : 'If it has no TLS, pass --insecure.'
  const stalled = codeOf(failure.cause) === 'ETIMEDOUT' ? 'It may be stalled; try again. ' : ''
  return {
    code: 'UNREACHABLE',
    message: `${address} does not answer as a gRPC server: ${reason}.`,
    next: `${stalled}${tls} Otherwise check that ${port}.`,
  }
}
