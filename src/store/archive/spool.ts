import {randomUUID} from 'node:crypto'
import {open, unlink, type FileHandle} from 'node:fs/promises'
import {tmpdir} from 'node:os'
import {join} from 'node:path'
import {fileError} from '../../support/files.ts'

/**
 * Holds rows on disk between the database and the network, so that a slow client never keeps a
 * transaction open. The file has no name, so that not even a crash leaves it behind.
 */
export class Spool {
  private readonly parts: Array<{table: string; position: number; size: number}> = []
  private size = 0

  private constructor(private readonly file: FileHandle) {}

  static async create(): Promise<Spool> {
    const path = join(tmpdir(), `chainloop-${randomUUID()}`)
    const file = await open(path, 'ax+', 0o600).catch(cannotWrite)
    await unlink(path)
    return new Spool(file)
  }

  async add(table: string, lines: Buffer): Promise<void> {
    await this.file.appendFile(lines).catch(cannotWrite)
    this.parts.push({table, position: this.size, size: lines.length})
    this.size += lines.length
  }

  async *partsOf(table: string): AsyncGenerator<Buffer> {
    for (const {position, size} of this.parts.filter((part) => part.table === table)) {
      const lines = Buffer.allocUnsafe(size)
      const {bytesRead} = await this.file.read(lines, 0, size, position)
      if (bytesRead !== size) throw new Error('The spool is shorter than what was written to it.')
      yield lines
    }
  }

  close(): Promise<void> {
    return this.file.close()
  }
}

function cannotWrite(error: unknown): never {
  throw fileError('write', tmpdir(), error)
}
