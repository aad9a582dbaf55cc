import {pipeline} from 'node:stream/promises'
import tar from 'tar-stream'
import {digestOf} from '../../support/digest.ts'
import {HEADER_FILE, sumLine, SUMS_FILE, type Header} from './format.ts'

export interface OutgoingFile {
  name: string
  size: number
  digest: string
  content: Iterable<Buffer> | AsyncIterable<Buffer>
}

export function fileOf(name: string, bytes: Buffer): OutgoingFile {
  return {name, size: bytes.length, digest: digestOf(bytes), content: [bytes]}
}

/** The bytes of an archive. A file is read only as fast as they are taken. */
export async function* writeArchive(
  header: Header,
  files: AsyncIterable<OutgoingFile>,
): AsyncGenerator<Buffer> {
  const pack = tar.pack()
  const sums: string[] = []

  async function add({name, size, digest, content}: OutgoingFile): Promise<void> {
    sums.push(sumLine(name, digest))
    await pipeline(
      content,
      pack.entry({name, size, mode: 0o600, mtime: new Date(header.createdAt)}),
    )
  }

  async function fill(): Promise<void> {
    await add(fileOf(HEADER_FILE, Buffer.from(`${JSON.stringify(header, null, 2)}\n`)))
    for await (const file of files) await add(file)
    await add(fileOf(SUMS_FILE, Buffer.from(sums.join(''))))
    pack.finalize()
  }

  const filling = fill().catch((error: Error) => pack.destroy(error))
  try {
    yield* pack as AsyncIterable<Buffer>
  } finally {
    pack.destroy()
    await filling
  }
}
