import {readdirSync, rmSync, writeFileSync} from 'node:fs'
import {join} from 'node:path'
import {Readable} from 'node:stream'
import fc from 'fast-check'
import Database from 'libsql'
import {readArchive} from '../../src/store/archive/reader.ts'
import {digestOf, sha256Hex} from '../../src/support/digest.ts'
import {sandbox} from '../support/sandbox.js'
import {
  embedded,
  exported,
  failureOf,
  pack,
  reseal,
  signedRun,
  streamOf,
  unpack,
  upload,
} from './support.js'

const CONTENT = 'the content of a stored file'
const ARTIFACT = `artifacts/sha256/${digestOf(CONTENT).slice(7)}`
const HEADER = 'chainloop-archive.json'
const RUNS = 'tables/runs/000001.jsonl'

async function filled(content = CONTENT) {
  const box = sandbox()
  const plane = await embedded(box.path('store.db'))
  await plane.storeAttestation(await signedRun(plane))
  const {digest} = await upload(plane, content)
  const stored = readdirSync(box.dir, {recursive: true}).find((path) =>
    path.endsWith(digest.slice(7)),
  )
  return {box, plane, digest, storedAt: join(box.dir, stored)}
}

let archive
let files

beforeAll(async () => {
  archive = await exported((await filled()).plane)
  files = await unpack(archive)
})

const without = (prefix) => files.filter(([name]) => !name.startsWith(prefix))
const replacing = (file, edit) =>
  files.map(([name, bytes]) => [name, name === file ? edit(bytes.toString()) : bytes])
const changing = (file, changes) =>
  replacing(file, (text) => `${JSON.stringify({...JSON.parse(text), ...changes})}\n`)

test('an archive ends with the sums of its other files, and their digest is its own', async () => {
  const [name, sums] = files.at(-1)
  const lines = files.slice(0, -1).map(([path, bytes]) => `${sha256Hex(bytes)}  ${path}\n`)
  expect([name, sums.toString()]).toEqual(['SHA256SUMS', lines.join('')])
  expect((await readArchive(streamOf(archive))).digest).toBe(digestOf(sums))
})

describe('an import is refused, and stores nothing, when the archive', () => {
  let plane
  beforeAll(async () => (plane = await embedded()))

  test.each([
    ['is empty', () => Buffer.alloc(0), 'not an archive'],
    ['is text', () => Buffer.from('not a tar file\n'.repeat(100)), 'not an archive'],
    ['is another tar file', () => pack([['notes.txt', 'hello']]), 'not an archive'],
    ['is of a newer format', () => reseal(changing(HEADER, {formatVersion: 2})), 'has format 2'],
    ['has half a header', () => reseal(changing(HEADER, {organization: {}})), 'is incomplete'],
    ['ends between two files', () => pack(without('SHA256SUMS')), 'cut short'],
    ['ends within a file', () => archive.subarray(0, archive.indexOf(CONTENT) + 5), 'cut short'],
    ['goes on after its end', () => pack([...files, files[1]]), 'goes on after'],
    [
      'has an edited row',
      () => pack(changing(RUNS, {state: 'error'})),
      'not those that SHA256SUMS',
    ],
    ['has lost a file', () => pack(without(RUNS)), 'not those that SHA256SUMS'],
    [
      'has an edited artifact',
      () => reseal(replacing(ARTIFACT, (text) => text.toUpperCase())),
      'has another digest',
    ],
    [
      'has an edited bundle',
      () => reseal(changing('tables/attestations/000001.jsonl', {bundle: 'e30='})),
      'does not have its digest',
    ],
    [
      'lacks rows that it states',
      () => reseal(without('tables/attestations')),
      'as many rows of attestations',
    ],
    ['lacks an artifact', () => reseal(without(ARTIFACT)), 'as many artifacts'],
    ['has an artifact with no row', () => reseal(without('tables/artifacts/')), 'no row describes'],
    [
      'has a path for a digest',
      () => reseal(changing('tables/artifacts/000001.jsonl', {digest: 'sha256:../x'})),
      'has no digest',
    ],
    ['names a path', () => reseal([...files, ['artifacts/sha256/../../x', 'x']]), 'unknown file'],
    [
      'holds a link',
      () => reseal([...files, [ARTIFACT, undefined, {type: 'symlink', linkname: '..'}]]),
      'not a plain file',
    ],
    [
      'holds tokens',
      () => reseal([...files, ['tables/api_tokens/000001.jsonl', '{}\n']]),
      'not an exported table',
    ],
    [
      "names a row's organization",
      () => reseal(changing(RUNS, {organization_id: 'other'})),
      "that table's columns",
    ],
    [
      'has text for a number',
      () => reseal(changing(RUNS, {contract_revision: '1'})),
      'no valid contract_revision',
    ],
    [
      'has a run of no workflow',
      () => reseal(changing(RUNS, {workflow_id: 'none'})),
      'refers to one that is absent',
    ],
  ])('%s', async (_name, make, message) => {
    await expect(plane.importOrganization({}, streamOf(await make()))).rejects.toThrow(message)
    const {rows} = await readArchive(await plane.exportOrganization({}))
    expect(Object.entries(rows).filter(([, count]) => count > 0)).toEqual([])
  })

  test('is not the one that was asked for', async () => {
    const importing = plane.importOrganization({digest: digestOf('another')}, streamOf(archive))
    expect((await failureOf(importing)).code).toBe('DIGEST_MISMATCH')
    expect((await plane.listRuns({})).items).toEqual([])
  })

  test("holds an artifact beyond the server's limit", async () => {
    const request = {maxArtifactBytes: CONTENT.length - 1}
    const importing = plane.importOrganization(request, streamOf(archive))
    expect((await failureOf(importing)).code).toBe('BODY_TOO_LARGE')
  })

  test('but after all that, the true one is taken', async () => {
    const {digest} = await readArchive(streamOf(archive))
    await plane.importOrganization({digest}, streamOf(archive))
    expect((await plane.listRuns({})).items).toHaveLength(1)
  })
})

test('a cut anywhere is refused, and a changed byte is refused unless it was padding', async () => {
  const sums = files.at(-1)[1]
  const place = fc.integer({min: 0, max: archive.lastIndexOf(sums) + sums.length - 1})
  const isRefused = async (bytes) =>
    (await failureOf(readArchive(streamOf(bytes)))).code === 'INVALID_ARCHIVE'
  const property = fc.asyncProperty(place, async (at) => {
    expect(await isRefused(archive.subarray(0, at))).toBe(true)
    const changed = Buffer.from(archive)
    changed[at] ^= 0x40
    if (!(await isRefused(changed))) expect(await unpack(changed)).toEqual(files)
  })
  await fc.assert(property, {seed: 1, numRuns: 80})
})

test('an archive is imported once, however often and however closely it is sent', async () => {
  const plane = await embedded()
  const send = () => plane.importOrganization({}, streamOf(archive))
  const answers = [...(await Promise.all([send(), send()])), await send()]
  expect(answers.map(({alreadyImported}) => alreadyImported).sort()).toEqual([false, true, true])
  const {items} = await plane.listAuditEntries({action: 'organization.import'})
  expect(items).toMatchObject([
    {actor: 'local', details: {digest: answers[0].digest, from: 'default', runs: 1}},
  ])
  const edited = await reseal(changing(RUNS, {state: 'error'}))
  await expect(plane.importOrganization({}, streamOf(edited))).rejects.toThrow(
    'differs from the copy',
  )
})

test('an organization that holds anything is refused, even if that came during the import', async () => {
  const plane = await embedded()
  async function* slowly() {
    yield archive.subarray(0, -3000)
    await plane.updateOrganization({autoMatch: false})
    yield archive.subarray(-3000)
  }
  for (const source of [slowly(), streamOf(archive)]) {
    await expect(plane.importOrganization({}, source)).rejects.toThrow('it has setting changes')
  }
  expect((await plane.listRuns({})).items).toEqual([])
})

test('an export is of one moment, and keeps no one waiting while it is read', async () => {
  const {plane} = await filled()
  const unread = await plane.exportOrganization({})
  await plane.storeAttestation(await signedRun(plane))
  await upload(plane, 'later')
  expect(await readArchive(unread)).toMatchObject({
    rows: {runs: 1, attestations: 1},
    artifacts: {count: 1},
  })
})

test('an export that is abandoned midway ends', async () => {
  const {plane} = await filled(Buffer.alloc(8_000_000))
  const chunks = await plane.exportOrganization({})
  for (let taken = 0; taken < 1_000_000;) taken += (await chunks.next()).value.length
  expect(await chunks.return()).toMatchObject({done: true})
})

test('a damaged artifact stops an export; a missing one is left out only when that is asked', async () => {
  const {plane, digest, storedAt} = await filled()
  writeFileSync(storedAt, CONTENT.toUpperCase())
  expect((await failureOf(exported(plane))).code).toBe('ARTIFACT_DAMAGED')
  rmSync(storedAt, {force: true})
  await expect(plane.exportOrganization({})).rejects.toThrow(`has lost ${digest}`)

  const other = await embedded()
  const rest = Readable.from(await plane.exportOrganization({skipMissingArtifacts: true}))
  expect((await other.importOrganization({}, rest)).artifacts).toEqual({
    count: 0,
    bytes: 0,
    missing: 1,
  })
  expect((await failureOf(other.getArtifact({digest}))).code).toBe('NOT_FOUND')
})

test('a damaged bundle stops an export, since no import would take it', async () => {
  const {box, plane} = await filled()
  new Database(box.path('store.db')).exec("update attestations set bundle = x'7b7d'")
  expect((await failureOf(plane.exportOrganization({}))).code).toBe('STORE_DAMAGED')
})
