import {setTimeout as sleep} from 'node:timers/promises'
import {codeOf} from '../../../support/errors.ts'
import {Channel, type ChannelOptions, type Metadata} from './channel.ts'
import {explain, type Server} from './failures.ts'
import {MalformedMessage, type Message} from './protobuf.ts'
import {CallFailure} from './status.ts'

export interface Method<Request, Reply> {
  path: string
  request: Message<unknown, Request>
  reply: Message<Reply, never>
  /** Sending it twice would do its work twice, so it is repeated only if it never left. */
  once?: boolean
}

const RETRY_DELAYS_MS = [200, 600, 1500]
const PASSING_FAULTS = ['CONNECTION_LOST', 'UNAVAILABLE', 'DEADLINE_EXCEEDED']
const LASTING_CONNECT_FAULTS = /CERT|SIGNATURE|ENOTFOUND|ERR_TLS/

/** Typed calls to one server. Whatever fails comes out as a `ServerError`. */
export class Client {
  private readonly channel: Channel

  constructor(private readonly server: Server & ChannelOptions) {
    this.channel = new Channel(server)
  }

  call<Request, Reply>(
    method: Method<Request, Reply>,
    request: NoInfer<Request>,
    metadata: Metadata,
  ): Promise<Reply> {
    // The server then gives up when we do, so a write that timed out does not land much later.
    const timed = {...metadata, 'grpc-timeout': `${Math.ceil(this.server.timeoutMs)}m`}
    const encoded = method.request.encode(request)
    return this.withRetries(method, () => this.single(method, timed, encoded))
  }

  /** `requests` is called again for each attempt. */
  upload<Request, Reply>(
    method: Method<Request, Reply>,
    requests: () => AsyncIterable<NoInfer<Request>>,
    metadata: Metadata,
  ): Promise<Reply> {
    async function* encoded(): AsyncGenerator<Buffer> {
      for await (const request of requests()) yield method.request.encode(request)
    }
    return this.withRetries(method, () => this.single(method, metadata, encoded()))
  }

  async *download<Request, Reply>(
    method: Method<Request, Reply>,
    request: NoInfer<Request>,
    metadata: Metadata,
  ): AsyncGenerator<Reply> {
    try {
      const replies = this.channel.call(method.path, metadata, method.request.encode(request))
      for await (const reply of replies) yield method.reply.decode(reply)
    } catch (error) {
      throw await explain(error, this.server)
    }
  }

  close(): Promise<void> {
    return this.channel.close()
  }

  private async single<Reply>(
    {path, reply}: Method<never, Reply>,
    metadata: Metadata,
    requests: Buffer | AsyncIterable<Buffer>,
  ): Promise<Reply> {
    let only: Buffer | undefined
    for await (const message of this.channel.call(path, metadata, requests)) {
      if (only) throw new MalformedMessage('there are several')
      only = message
    }
    if (!only) throw new MalformedMessage('it is missing')
    return reply.decode(only)
  }

  private async withRetries<T>({once}: {once?: boolean}, attempt: () => Promise<T>): Promise<T> {
    let mayHaveLanded = false
    for (let retries = 0; ; retries++) {
      try {
        return await attempt()
      } catch (error) {
        const delay = RETRY_DELAYS_MS[retries]
        if (delay === undefined || !mayRepeat(error, once))
          throw await explain(error, this.server, mayHaveLanded)
        mayHaveLanded ||= error.isUncertain
        await sleep(delay * (0.75 + Math.random() / 2))
      }
    }
  }
}

function mayRepeat(error: unknown, once = false): error is CallFailure {
  if (!(error instanceof CallFailure)) return false
  if (error.outcome !== 'NOT_CONNECTED') return !once && PASSING_FAULTS.includes(error.outcome)
  return !LASTING_CONNECT_FAULTS.test(codeOf(error.cause) ?? '')
}
