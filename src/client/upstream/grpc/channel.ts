import http2, {type ClientHttp2Session, type ClientHttp2Stream} from 'node:http2'
import type {Socket} from 'node:net'
import tls from 'node:tls'
import {codeOf, messageOf} from '../../../support/errors.ts'
import {MIB} from '../../../support/files.ts'
import {hostOf, ProxyError, proxyFor} from '../../../support/outbound/choice.ts'
import {openTunnel, serverNameOf} from '../../../support/outbound/tunnel.ts'
import {frame, FrameReader} from './frames.ts'
import {CallFailure, failureIn} from './status.ts'

export interface ChannelOptions {
  /** `host:port`. */
  address: string
  insecure: boolean
  /** PEM. It is trusted besides the usual authorities. */
  certificateAuthority?: string
  /** How long the server may stay silent in one call. */
  timeoutMs: number
}

export type Metadata = Record<string, string | undefined>

const CONNECT_TIMEOUT_MS = 5000
const MAX_MESSAGE_BYTES = 256 * MIB
const WINDOW_BYTES = 4 * MIB
/** What a proxy answers while the server behind it is away. */
const BUSY_STATUSES = [429, 502, 503, 504]

/** gRPC calls over one HTTP/2 connection, which is made when needed and made again if lost. */
export class Channel {
  private connection?: Promise<ClientHttp2Session>

  constructor(private readonly options: ChannelOptions) {}

  /** One attempt. It ends normally only if the server says that all went well. */
  async *call(
    path: string,
    metadata: Metadata,
    requests: Buffer | AsyncIterable<Buffer>,
  ): AsyncGenerator<Buffer> {
    const stream = await this.open(path, metadata)
    const ending = watch(stream, this.options.timeoutMs)
    const frames = new FrameReader(MAX_MESSAGE_BYTES)
    let sourceFault: Error | undefined
    if (Buffer.isBuffer(requests)) stream.end(frame(requests))
    else {
      sendAll(stream, requests).catch((error: Error) => {
        sourceFault = error
        stream.destroy(error)
      })
    }
    try {
      for await (const chunk of chunksOf(stream)) {
        if (!ending.isGrpc) break
        yield* frames.push(chunk)
      }
      const failure = sourceFault ?? ending.failure()
      if (failure) throw failure
      if (frames.isMidway) throw new CallFailure('CONNECTION_LOST', 'the reply was cut short')
    } finally {
      stream.destroy()
    }
  }

  async close(): Promise<void> {
    const session = await this.connection?.catch(() => undefined)
    session?.destroy()
  }

  private async open(path: string, metadata: Metadata): Promise<ClientHttp2Stream> {
    const connection = (this.connection ??= connect(this.options))
    const forget = (): void => {
      if (this.connection === connection) this.connection = undefined
    }
    const session = await connection.catch((error: unknown) => {
      forget()
      throw error
    })
    if (session.closed || session.destroyed) {
      forget()
      throw new CallFailure('NOT_CONNECTED', 'it closed the connection')
    }
    const headers = {'content-type': 'application/grpc', te: 'trailers', ...metadata}
    return session.request({':method': 'POST', ':path': path, ...headers})
  }
}

/** Waits for the server's settings: nothing, least of all a token, goes to one that has none. */
async function connect(options: ChannelOptions): Promise<ClientHttp2Session> {
  const {address, insecure, certificateAuthority: extra, timeoutMs} = options
  const ca = extra ? [...tls.rootCertificates, extra] : undefined
  const tunnel = await tunnelFor(options, ca)
  const session = http2.connect(`${insecure ? 'http' : 'https'}://${address}`, {
    ca,
    createConnection: tunnel && (() => tunnel),
    settings: {enablePush: false, initialWindowSize: WINDOW_BYTES},
  })
  return new Promise((resolve, reject) => {
    let hasSocket = false
    const fail = (cause: unknown): void => {
      clearTimeout(timer)
      session.destroy()
      const speaksOtherwise = hasSocket || codeOf(cause)?.startsWith('ERR_SSL_')
      const outcome = speaksOtherwise ? 'NOT_GRPC' : 'NOT_CONNECTED'
      reject(new CallFailure(outcome, messageOf(cause), {cause}))
    }
    const timer = setTimeout(
      () => fail(Object.assign(new Error('it did not answer in time'), {code: 'ETIMEDOUT'})),
      Math.min(CONNECT_TIMEOUT_MS, timeoutMs),
    )
    session.on('error', fail)
    session.once('close', () => fail(new Error('it closed the connection')))
    session.once('connect', () => {
      hasSocket = true
      if (!session.destroyed) session.setLocalWindowSize(WINDOW_BYTES)
    })
    session.once('remoteSettings', () => {
      clearTimeout(timer)
      resolve(session)
    })
  })
}

/** As with Chainloop's CLI, gRPC goes through HTTPS_PROXY even without TLS. */
async function tunnelFor(
  {address, insecure}: ChannelOptions,
  ca: string[] | undefined,
): Promise<Socket | undefined> {
  const url = new URL(`https://${address}`)
  try {
    const proxy = proxyFor(url, process.env)
    const socket = proxy && (await openTunnel(proxy, address))
    if (!socket || insecure) return socket
    const name = {host: hostOf(url), servername: serverNameOf(url)}
    return tls.connect({...name, socket, ca, ALPNProtocols: ['h2']})
  } catch (cause) {
    if (!(cause instanceof ProxyError)) throw cause
    throw new CallFailure('NOT_CONNECTED', cause.message, {cause})
  }
}

interface Ending {
  isGrpc: boolean
  /** Asked once the stream has ended. */
  failure(): CallFailure | undefined
}

function watch(stream: ClientHttp2Stream, timeoutMs: number): Ending {
  let verdict: {failure?: CallFailure} | undefined
  const ending: Ending = {
    isGrpc: true,
    failure() {
      if (verdict) return verdict.failure
      const wasRefused = stream.rstCode === http2.constants.NGHTTP2_REFUSED_STREAM
      const outcome = wasRefused ? 'NOT_CONNECTED' : 'CONNECTION_LOST'
      return new CallFailure(outcome, 'the connection was closed before it answered')
    },
  }
  const takeStatus = (headers: http2.IncomingHttpHeaders): void => {
    const status = headers['grpc-status']
    if (status !== undefined) verdict ??= {failure: failureIn(status, headers['grpc-message'])}
  }
  stream.on('response', (headers) => {
    const {':status': status = 0, 'content-type': type = ''} = headers
    ending.isGrpc = status === 200 && /^application\/grpc($|[+;])/.test(type)
    if (ending.isGrpc) return takeStatus(headers)
    const outcome = BUSY_STATUSES.includes(status) ? 'UNAVAILABLE' : 'NOT_GRPC'
    verdict = {failure: new CallFailure(outcome, `it answered HTTP ${status}`)}
  })
  stream.on('trailers', takeStatus)
  // The status, or the lack of one, says what an error would.
  stream.on('error', () => {})
  stream.setTimeout(timeoutMs, () => {
    verdict ??= {failure: new CallFailure('DEADLINE_EXCEEDED', 'it did not answer in time')}
    stream.destroy()
  })
  return ending
}

async function* chunksOf(stream: ClientHttp2Stream): AsyncGenerator<Buffer> {
  try {
    yield* stream
  } catch {
    // A server that has heard enough resets the stream after its status.
  }
}

/** Stops early if the server has finished the call. */
async function sendAll(stream: ClientHttp2Stream, requests: AsyncIterable<Buffer>): Promise<void> {
  for await (const request of requests) {
    if (stream.destroyed || !stream.writable) return
    if (!stream.write(frame(request))) await drainOf(stream)
  }
  stream.end()
}

function drainOf(stream: ClientHttp2Stream): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      stream.off('drain', done).off('close', done)
      resolve()
    }
    stream.on('drain', done).on('close', done)
  })
}
