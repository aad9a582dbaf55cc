import {randomUUID} from 'node:crypto'
import {
  ARCHIVE_FORMAT,
  ARCHIVE_VERSION,
  artifactFile,
  rowsFile,
  type Header,
} from '../../store/archive/format.ts'
import {describeTables, pagesOf, storedSettings} from '../../store/archive/queries.ts'
import {encodeRows, hasItsDigest, type Row, type Table} from '../../store/archive/rows.ts'
import {Spool} from '../../store/archive/spool.ts'
import {fileOf, writeArchive, type OutgoingFile} from '../../store/archive/writer.ts'
import type {Store} from '../../store/store.ts'
import type {Scope} from '../../store/tables.ts'
import {UserError} from '../../support/errors.ts'
import type {Caller, ExportRequest} from '../interface.ts'

const CHECKS_AT_ONCE = 16
const MISSING_NAMED = 5

interface StoredFile {
  digest: string
  size: number
}

interface Snapshot extends Pick<Header, 'createdAt' | 'rows'> {
  settings: Record<string, unknown>
  files: StoredFile[]
}

/** Whatever can be foreseen fails here, before a byte is sent. */
export async function exportOrganization(
  store: Store,
  caller: Caller,
  request: ExportRequest,
): Promise<AsyncIterable<Buffer>> {
  const archive = archiveOf(store, caller, request)
  await archive.next()
  return archive
}

/** Its first chunk is empty, and says that the snapshot has been taken. */
async function* archiveOf(
  store: Store,
  {organization: {id, name}}: Caller,
  {skipMissingArtifacts}: ExportRequest,
): AsyncGenerator<Buffer> {
  const tables = await describeTables(store)
  const spool = await Spool.create()
  try {
    const snapshot = await store.read(id, (scope) => takeSnapshot(scope, tables, spool))
    const missing = await findMissing(store, id, snapshot.files)
    if (missing.size > 0 && !skipMissingArtifacts) throw lostArtifacts([...missing])
    const present = snapshot.files.filter(({digest}) => !missing.has(digest))
    const bytes = present.reduce((total, {size}) => total + size, 0)
    const header: Header = {
      format: ARCHIVE_FORMAT,
      formatVersion: ARCHIVE_VERSION,
      id: randomUUID(),
      createdAt: snapshot.createdAt,
      organization: {name, settings: snapshot.settings},
      rows: snapshot.rows,
      artifacts: {count: present.length, bytes, missing: missing.size},
    }
    yield Buffer.alloc(0)

    async function* files(): AsyncGenerator<OutgoingFile> {
      for (const table of tables) {
        let part = 0
        for await (const lines of spool.partsOf(table.name)) {
          yield fileOf(rowsFile(table.name, ++part), lines)
        }
      }
      // A stored file never changes, so these belong to the snapshot whenever they are read.
      for (const {digest, size} of present) {
        const content = store.artifacts.read(id, digest, size)
        yield {name: artifactFile(digest), digest, size, content}
      }
    }
    yield* writeArchive(header, files())
  } finally {
    await spool.close()
  }
}

async function takeSnapshot(scope: Scope, tables: Table[], spool: Spool): Promise<Snapshot> {
  const rows: Header['rows'] = {}
  const files: StoredFile[] = []
  for (const table of tables) {
    let count = 0
    for await (const page of pagesOf(scope, table)) {
      for (const row of page) {
        checkDigest(table, row)
        if (table.name === 'artifacts')
          files.push({digest: String(row.digest), size: Number(row.size)})
      }
      await spool.add(table.name, encodeRows(table, page))
      count += page.length
    }
    rows[table.name] = count
  }
  return {createdAt: scope.now, settings: await storedSettings(scope), rows, files}
}

/** An import would refuse it, and by then the store may be gone. */
function checkDigest(table: Table, row: Row): void {
  if (hasItsDigest(table, row)) return
  throw new UserError({
    code: 'STORE_DAMAGED',
    message: `The row ${String(row.digest)} of ${table.name} is damaged: its content has another digest.`,
    next: 'Restore the database from a backup.',
  })
}

async function findMissing(
  store: Store,
  organizationId: string,
  files: StoredFile[],
): Promise<Set<string>> {
  const missing = new Set<string>()
  for (let start = 0; start < files.length; start += CHECKS_AT_ONCE) {
    const checks = files.slice(start, start + CHECKS_AT_ONCE).map(async ({digest}) => {
      if (!(await store.artifacts.has(organizationId, digest))) missing.add(digest)
    })
    await Promise.all(checks)
  }
  return missing
}

function lostArtifacts(digests: string[]): UserError {
  const more = digests.length > MISSING_NAMED ? `, and ${digests.length - MISSING_NAMED} more` : ''
  return new UserError({
    code: 'ARTIFACTS_MISSING',
    message: `The artifact store has lost ${digests.slice(0, MISSING_NAMED).join(', ')}${more}.`,
    next: 'Store each again with `chainloop artifact upload`, or export the rest with --skip-missing-artifacts.',
  })
}
