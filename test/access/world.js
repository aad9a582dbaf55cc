import {randomUUID} from 'node:crypto'
import {Readable} from 'node:stream'
import {buildStatement} from '../../src/attestation/statement.ts'
import {createService} from '../../src/control-plane/service/service.ts'
import {authenticate} from '../../src/server/authentication.ts'
import {ensureInstanceToken} from '../../src/server/instance-token.ts'
import {signStatement} from '../../src/signing/bundle.ts'
import {generateSigningKey, provePossession, publicKeyPem} from '../../src/signing/keys.ts'
import {ARCHIVE_TABLES} from '../../src/store/archive/tables.ts'
import {Store} from '../../src/store/store.ts'
import {digestOf, hexOf} from '../../src/support/digest.ts'
import {contract, framework, policy, product, requirement} from '../support/resources.js'
import {onCleanUp, sandbox} from '../support/sandbox.js'
import {ADMIN_TOKEN} from '../support/server.js'
import {createToken} from '../support/tokens.js'

const TOKENS = {
  viewer: {role: 'viewer'},
  attester: {role: 'attester'},
  shopAttester: {role: 'attester', project: 'shop'},
  blogAttester: {role: 'attester', project: 'blog'},
  editor: {role: 'editor'},
  admin: {role: 'admin'},
  expired: {role: 'admin', expiresInSeconds: 1},
  revoked: {role: 'admin'},
}

export const REPOSITORY = {rootCommit: 'c0ffee'}

export const unique = (prefix) => `${prefix}-${randomUUID()}`
export const batch = (...documents) => ({resources: documents.map((document) => ({document}))})
export const bytesOf = (content) => () => Readable.from([Buffer.from(content)])
export const fileOf = (text) => ({digest: digestOf(text), size: text.length, fileName: 'file'})

export const codeOf = (answer) =>
  answer.then(
    () => 'accepted',
    (error) => error.code ?? error.stack,
  )

export async function openStore(database) {
  const options = database.startsWith('postgres') ? {filesAt: sandbox().path('files')} : {}
  const store = await Store.open(database, options)
  onCleanUp(() => store.close())
  await ensureInstanceToken(store, 'default', ADMIN_TOKEN)
  return store
}

/** Connects as the server would, without HTTP. */
export function inProcess(store) {
  return async (secret, organization) => {
    const headers = {authorization: `Bearer ${secret}`, 'chainloop-organization': organization}
    return createService(store, await authenticate(store, headers))
  }
}

/** Every row of every table, as text. Using a token is no change. */
export async function contentsOf(store) {
  const contents = {}
  for (const table of Object.keys(ARCHIVE_TABLES)) {
    const rows = await store.db.selectFrom(table).selectAll().execute()
    contents[table] = rows
      .map(({last_used_at: _, bundle: __, ...row}) => JSON.stringify(row))
      .sort()
  }
  return contents
}

/** An empty organization with a token of each sort. `as` holds a connection for each live one. */
export async function emptyOrganization(connect) {
  const identity = {id: randomUUID(), name: unique('org')}
  await (await connect(ADMIN_TOKEN)).createOrganization(identity)
  const instance = await connect(ADMIN_TOKEN, identity.name)
  const world = {...identity, tokens: {instance: {secret: ADMIN_TOKEN}}, as: {instance}}
  for (const [sort, terms] of Object.entries(TOKENS)) {
    const token = await createToken(instance, terms)
    world.tokens[sort] = token
    if (sort === 'revoked') await instance.revokeToken({id: token.id})
    else if (sort !== 'expired') world.as[sort] = await connect(token.secret)
  }
  return world
}

/** One with resources, a proof, and an attested AI session in the project "shop". */
export async function busyOrganization(connect) {
  const world = await emptyOrganization(connect)
  const {admin, shopAttester} = world.as
  const version = {name: '1', projects: [{name: 'shop'}], frameworks: [{ref: 'rules'}]}
  await admin.apply(
    batch(
      policy('gate'),
      contract('release', {}, {description: world.name}),
      requirement('checked', {policies: [{ref: 'gate'}], manual_proofs: [{name: 'review'}]}),
      framework('rules', {requirements: [{ref: 'checked'}]}),
      product('suite', {versions: [version]}),
    ),
  )
  const evidence = await attestSession(shopAttester)
  await admin.submitProof({...proofOf(evidence.file), id: randomUUID()})
  return {...world, ...evidence}
}

export function proofOf({digest, fileName}) {
  return {project: 'shop', requirement: 'checked', name: 'review', digest, fileName}
}

export function newRun(terms) {
  return {id: randomUUID(), project: 'shop', workflow: 'build', contractName: 'release', ...terms}
}

/** An open run, with the requests that would certify its key and store its attestation. */
export async function openRun(plane, terms) {
  const request = newRun(terms)
  const {id} = request
  const started = await plane.startRun(request)
  const key = generateSigningKey()
  const publicKey = publicKeyPem(key)

  function attestation(materials = []) {
    const runner = {type: 'RUNNER_TYPE_UNSPECIFIED', variables: {}, environment: 'unknown'}
    const state = {...started, runner, env: {}, annotations: {}, materials: [], judgements: []}
    const statement = buildStatement(state)
    statement.predicate.materials = materials
    const bundle = signStatement(Buffer.from(JSON.stringify(statement)), {key})
    return {id, bundle: bundle.toString('base64'), publicKey}
  }
  return {id, request, attestation, key: {id, publicKey, proof: provePossession(key, id)}}
}

export function storedMaterial({digest}, kind = 'ARTIFACT') {
  const annotations = {
    'chainloop.material.name': 'file',
    'chainloop.material.type': kind,
    'chainloop.material.cas': true,
  }
  return {name: 'file', digest: {sha256: hexOf(digest)}, annotations}
}

export async function attestSession(plane) {
  const session = unique('session')
  const marks = [{start: 1, end: 1, origin: 'ai', session}]
  const version = {commit: 'abc', path: 'a.js', change: 'def', time: 1, prints: ['a '], marks}
  const text = JSON.stringify({
    agent: {name: 'codex'},
    session: {id: session, started_at: new Date().toISOString()},
    git_context: {root_commit: REPOSITORY.rootCommit},
    code_changes: {files: [{path: 'a.js', versions: [version]}]},
  })
  const file = await plane.uploadArtifact(fileOf(text), bytesOf(text))
  const {attestation} = await openRun(plane)
  const material = storedMaterial(file, 'CHAINLOOP_AI_CODING_SESSION')
  return {session, file, run: await plane.storeAttestation(attestation([material]))}
}
