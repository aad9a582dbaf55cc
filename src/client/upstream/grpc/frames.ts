import {describeSize} from '../../../support/files.ts'
import {MalformedMessage} from './protobuf.ts'

/** A byte that says whether the message is compressed, then its length. */
const HEADER_BYTES = 5

export function frame(message: Buffer): Buffer {
  const header = Buffer.alloc(HEADER_BYTES)
  header.writeUInt32BE(message.length, 1)
  return Buffer.concat([header, message])
}

/** Finds the messages in a stream, however the network has cut it. */
export class FrameReader {
  private chunks: Buffer[] = []
  private held = 0
  /** The length of the message that is arriving, once its header is in. */
  private awaited?: number

  constructor(private readonly maxBytes: number) {}

  get isMidway(): boolean {
    return this.held > 0 || this.awaited !== undefined
  }

  push(chunk: Buffer): Buffer[] {
    this.chunks.push(chunk)
    this.held += chunk.length
    const messages: Buffer[] = []
    while (this.held >= (this.awaited ?? HEADER_BYTES)) {
      if (this.awaited === undefined) {
        this.awaited = this.lengthIn(this.take(HEADER_BYTES))
      } else {
        messages.push(this.take(this.awaited))
        this.awaited = undefined
      }
    }
    return messages
  }

  private lengthIn(header: Buffer): number {
    if (header[0] !== 0) throw new MalformedMessage('it is compressed')
    const length = header.readUInt32BE(1)
    if (length <= this.maxBytes) return length
    throw new MalformedMessage(`it is larger than the limit of ${describeSize(this.maxBytes)}`)
  }

  private take(count: number): Buffer {
    const all = this.chunks.length === 1 ? (this.chunks[0] as Buffer) : Buffer.concat(this.chunks)
    this.chunks = count < all.length ? [all.subarray(count)] : []
    this.held -= count
    return all.subarray(0, count)
  }
}
