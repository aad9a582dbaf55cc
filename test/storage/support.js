import {randomUUID} from 'node:crypto'
import {Readable} from 'node:stream'
import {buffer} from 'node:stream/consumers'
import tar from 'tar-stream'
import {buildStatement} from '../../src/attestation/statement.ts'
import {openEmbedded} from '../../src/control-plane/embedded.ts'
import {signStatement} from '../../src/signing/bundle.ts'
import {generateSigningKey, provePossession, publicKeyPem} from '../../src/signing/keys.ts'
import {digestOf, sha256Hex} from '../../src/support/digest.ts'
import {onCleanUp, sandbox} from '../support/sandbox.js'

export const streamOf = (bytes) => Readable.from([Buffer.from(bytes)])

export const failureOf = (answer) =>
  answer.then(
    () => ({code: 'accepted'}),
    (error) => error,
  )

export async function embedded(path = sandbox().path('store.db'), organization = 'default') {
  const plane = await openEmbedded(path, organization)
  onCleanUp(() => plane.close())
  return plane
}

export async function upload(plane, content, fileName = 'file.bin') {
  const bytes = Buffer.from(content)
  const artifact = {digest: digestOf(bytes), size: bytes.length, fileName}
  return plane.uploadArtifact(artifact, () => streamOf(bytes))
}

/** Starts a run and signs its statement with a key that `plane` certifies. Stores nothing more. */
export async function signedRun(plane, materials = []) {
  const id = randomUUID()
  const started = await plane.startRun({id, project: 'shop', workflow: 'empty'})
  const key = generateSigningKey()
  const proof = provePossession(key, id)
  const {certificate} = await plane.certifyKey({id, publicKey: publicKeyPem(key), proof})
  const runner = {type: 'RUNNER_TYPE_UNSPECIFIED', variables: {}, environment: 'unknown'}
  const state = {...started, runner, env: {}, annotations: {}, materials: [], judgements: []}
  const statement = buildStatement(state)
  statement.predicate.materials = materials
  const payload = Buffer.from(JSON.stringify(statement))
  return {id, bundle: signStatement(payload, {key, certificatePem: certificate}).toString('base64')}
}

/** Uploads an AI coding session, and gives the material that names it. */
export async function sessionMaterial(plane) {
  const marks = [{start: 1, end: 2, origin: 'ai', session: 'one'}]
  const version = {commit: 'abc', path: 'a.js', change: 'def', time: 1, prints: ['a ', 'b '], marks}
  const session = {
    agent: {name: 'codex'},
    session: {id: 'one', started_at: '2026-01-01T00:00:00Z'},
    git_context: {repository: 'git@example.com:shop.git', root_commit: 'c0ffee'},
    code_changes: {files: [{path: 'a.js', versions: [version]}]},
  }
  const {digest} = await upload(plane, JSON.stringify(session), 'session.json')
  const annotations = {
    'chainloop.material.name': 'session',
    'chainloop.material.type': 'CHAINLOOP_AI_CODING_SESSION',
    'chainloop.material.cas': true,
  }
  return {name: 'session.json', digest: {sha256: digest.slice(7)}, annotations}
}

export async function exported(plane, request = {}) {
  return buffer(await plane.exportOrganization(request))
}

/** An archive's files, as `[name, bytes]`. */
export async function unpack(archive) {
  const files = []
  for await (const entry of streamOf(archive).pipe(tar.extract())) {
    files.push([entry.header.name, await buffer(entry)])
  }
  return files
}

/** Each of `files` is `[name, bytes, more of its tar header]`. */
export function pack(files) {
  const archive = tar.pack()
  for (const [name, bytes, header] of files) archive.entry({name, ...header}, bytes)
  archive.finalize()
  return buffer(archive)
}

/** Packs edited files with sums that fit them, as someone who knows the format would. */
export function reseal(files) {
  const kept = files.filter(([name]) => name !== 'SHA256SUMS')
  const sums = kept.map(([name, bytes]) => `${sha256Hex(bytes ?? '')}  ${name}\n`).join('')
  return pack([...kept, ['SHA256SUMS', sums]])
}
