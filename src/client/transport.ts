// Loading a general HTTP library would take a third of a short command's time, and the control
// plane's client wants none of what it adds: no redirects, and retries of its own.
import type {ClientRequest, IncomingMessage} from 'node:http'
import {Readable} from 'node:stream'
import {codeOf, messageOf} from '../support/errors.ts'
import {ProxyError} from '../support/outbound/choice.ts'
import {startRequest} from '../support/outbound/request.ts'

const CONNECT_TIMEOUT_MS = 5000

export interface HttpRequest {
  url: URL
  method: string
  headers: Record<string, string>
  body?: Buffer | AsyncIterable<Buffer>
  certificateAuthority?: string
  /** How long the server may stay silent. */
  timeoutMs: number
}

export interface HttpReply extends Pick<IncomingMessage, 'headers'> {
  statusCode: number
  content: AsyncIterable<Buffer>
}

/** A fault of the network, as against one of the body that was being sent. */
export class TransportError extends Error {
  readonly code: string

  constructor(cause: unknown) {
    super(messageOf(cause), {cause})
    this.code = codeOf(cause) ?? ''
  }
}

/** Resolves once the reply's headers have come, which may be before all of the body has gone. */
export async function send(request: HttpRequest): Promise<HttpReply> {
  const {url, method, headers, body, certificateAuthority: ca, timeoutMs} = request
  const outgoing = await startRequest(url, {method, headers, ca}).catch((error: unknown) => {
    throw error instanceof ProxyError ? new TransportError(error) : error
  })
  limitWaits(outgoing, timeoutMs)
  return new Promise((resolve, reject) => {
    let failure: unknown
    outgoing.on('error', (error) => reject((failure ??= new TransportError(error))))
    outgoing.on('response', (incoming) => {
      const content = contentOf(incoming, outgoing, () => failure)
      resolve({statusCode: incoming.statusCode ?? 0, headers: incoming.headers, content})
    })
    if (body === undefined || Buffer.isBuffer(body)) {
      outgoing.end(body)
      return
    }
    const source = Readable.from(body, {objectMode: false})
    source.on('error', (error) => outgoing.destroy((failure ??= error) as Error))
    outgoing.on('close', () => source.destroy())
    source.pipe(outgoing)
  })
}

function limitWaits(outgoing: ClientRequest, timeoutMs: number): void {
  const giveUp = (): void => {
    outgoing.destroy(Object.assign(new Error('Timed out.'), {code: 'ETIMEDOUT'}))
  }
  outgoing.setTimeout(timeoutMs, giveUp)
  outgoing.once('socket', (socket) => {
    const isSecure = 'encrypted' in socket
    // A plain connection to a proxy is made before it is handed over.
    if (outgoing.reusedSocket || !(isSecure || socket.connecting)) return
    const timer = setTimeout(giveUp, Math.min(CONNECT_TIMEOUT_MS, timeoutMs))
    socket.once(isSecure ? 'secureConnect' : 'connect', () => clearTimeout(timer))
    outgoing.once('close', () => clearTimeout(timer))
  })
}

async function* contentOf(
  incoming: IncomingMessage,
  outgoing: ClientRequest,
  earlierFailure: () => unknown,
): AsyncGenerator<Buffer> {
  try {
    yield* incoming
  } catch (error) {
    throw earlierFailure() ?? new TransportError(error)
  } finally {
    // A server that has answered wants no more of the body.
    if (!outgoing.writableFinished) outgoing.destroy()
  }
}
