import type {ArchiveSummary, ImportedArchive} from '../../model/archive.ts'
import {checkExpected, damagedArchive, type Header} from '../../store/archive/format.ts'
import {
  describeTables,
  findImport,
  insertRows,
  occupiedTables,
  recordImport,
} from '../../store/archive/queries.ts'
import {discard, readArchive, type Visitor} from '../../store/archive/reader.ts'
import {decodeRows, type Table} from '../../store/archive/rows.ts'
import {Spool} from '../../store/archive/spool.ts'
import {audit} from '../../store/audit.ts'
import type {Store} from '../../store/store.ts'
import type {Scope} from '../../store/tables.ts'
import {DIGEST_PATTERN} from '../../support/digest.ts'
import {UserError} from '../../support/errors.ts'
import {describeSize} from '../../support/files.ts'
import {own} from '../../support/records.ts'
import type {ArchiveSource, Caller, ImportRequest} from '../interface.ts'
import type {Context} from './context.ts'

/**
 * Files go to the artifact store as they arrive, where nothing finds them without their rows. The
 * rows wait on disk until the whole archive has proved good, and are stored in one transaction.
 */
export async function importOrganization(
  store: Store,
  caller: Caller,
  request: ImportRequest,
  source: ArchiveSource,
): Promise<ImportedArchive> {
  const tables = await describeTables(store)
  const spool = await Spool.create()
  try {
    const arrival = new Arrival(store, caller, tables, spool, request.maxArtifactBytes)
    const summary = await readArchive(typeof source === 'function' ? source() : source, arrival)
    checkExpected(summary, request.digest)
    const header = arrival.finish()
    return await store.write(caller.organization.id, async (scope) => {
      // Asked again as the only writer: a write, or this same import, may have come in between.
      const earlier = await findImport(scope, header.id)
      if (earlier === summary.digest) return {...summary, alreadyImported: true}
      if (earlier) throw damagedArchive('it differs from the copy of it that was imported here')
      await checkEmpty(scope, caller)
      for (const table of tables) {
        for await (const lines of spool.partsOf(table.name)) {
          await insertRows(scope, table, decodeRows(table, lines))
        }
      }
      await record({...scope, caller}, header, summary)
      return {...summary, alreadyImported: false}
    })
  } finally {
    await spool.close()
  }
}

/** Takes in an archive's files, and holds them against its header and each other. */
class Arrival implements Visitor {
  private stated?: Header
  private isRepeat = false
  private readonly counts = new Map<string, number>()
  /** The sizes of the artifacts that have a row, and whose file is still to come. */
  private readonly awaited = new Map<string, number>()

  constructor(
    private readonly store: Store,
    private readonly caller: Caller,
    private readonly tables: Table[],
    private readonly spool: Spool,
    private readonly maxArtifactBytes = Infinity,
  ) {}

  async header(header: Header): Promise<void> {
    this.stated = header
    await this.store.read(this.caller.organization.id, async (scope) => {
      this.isRepeat = (await findImport(scope, header.id)) !== undefined
      if (!this.isRepeat) await checkEmpty(scope, this.caller)
    })
  }

  async rows(name: string, lines: Buffer): Promise<void> {
    const table = this.tables.find((one) => one.name === name)
    if (!table) throw damagedArchive(`it holds rows of ${name}, which is not an exported table`)
    const rows = decodeRows(table, lines)
    this.counts.set(name, (this.counts.get(name) ?? 0) + rows.length)
    for (const {digest, size} of name === 'artifacts' ? rows : []) {
      if (!DIGEST_PATTERN.test(String(digest))) throw damagedArchive('an artifact has no digest')
      if (Number(size) > this.maxArtifactBytes)
        throw tooLarge(String(digest), this.maxArtifactBytes)
      this.awaited.set(String(digest), Number(size))
    }
    if (!this.isRepeat) await this.spool.add(name, lines)
  }

  async artifact(digest: string, size: number, content: AsyncIterable<Buffer>): Promise<void> {
    if (this.awaited.get(digest) !== size)
      throw damagedArchive(`no row describes the artifact ${digest}`)
    this.awaited.delete(digest)
    if (this.isRepeat) await discard(content)
    else await this.store.artifacts.put(this.caller.organization.id, digest, content)
  }

  finish(): Header {
    const header = this.stated as Header
    for (const name of new Set([
      ...this.tables.map((table) => table.name),
      ...Object.keys(header.rows),
    ])) {
      if (own(header.rows, name) === (this.counts.get(name) ?? 0)) continue
      throw damagedArchive(`it does not hold as many rows of ${name.slice(0, 64)} as it states`)
    }
    if (this.awaited.size === header.artifacts.missing) return header
    throw damagedArchive('it does not hold as many artifacts as it states')
  }
}

function tooLarge(digest: string, limit: number): UserError {
  return new UserError({
    code: 'BODY_TOO_LARGE',
    message: `The artifact ${digest} is larger than the server's limit of ${describeSize(limit)}.`,
    next: 'Raise --max-artifact-size of "chainloop serve".',
  })
}

async function checkEmpty(scope: Scope, {organization}: Caller): Promise<void> {
  const occupied = await occupiedTables(scope)
  if (occupied.length === 0) return
  const held = occupied.slice(0, 4).map((name) => name.replaceAll('_', ' '))
  throw new UserError({
    code: 'CONFLICT',
    message: `The organization "${organization.name}" is not empty (it has ${held.join(', ')}), and an import never merges.`,
    next: 'Make one with `chainloop org create --name NAME`, and import with --org NAME.',
  })
}

async function record(context: Context, header: Header, summary: ArchiveSummary): Promise<void> {
  await recordImport(context, {
    id: header.id,
    digest: summary.digest,
    settings: header.organization.settings,
  })
  const {digest, organization: from, createdAt: exportedAt, rows} = summary
  const details = {digest, from, exportedAt, resources: rows.resources, runs: rows.runs}
  const subject = `organization/${context.caller.organization.name}`
  await audit(context, [{action: 'organization.import', subject, details}])
}
