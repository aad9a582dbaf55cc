// What a CI job asks of a control plane, from `attestation init` to `push`.
import {randomUUID} from 'node:crypto'
import {Readable} from 'node:stream'
import {contract, framework, NEEDS_OK, policy, requirement} from '../../test/support/resources.js'
import {product} from './product.js'

const POLICIES = ['scanned', 'tested', 'licensed']
const RUNNER = {type: 'RUNNER_TYPE_UNSPECIFIED', variables: {}, environment: 'unknown'}
const SESSION = {reporter: {progress() {}}}
const BASE_IMAGE = 'the same in every build'

export const BASE_IMAGE_DIGEST = product.digestOf(BASE_IMAGE)
/** Three materials and a commit. */
export const MENTIONS_PER_BUILD = 4

export function batchOf(documents) {
  return {resources: documents.map((document) => ({document}))}
}

/** The contract `release`, and the framework `rules` that its policies give evidence for. */
export function applyTerms(plane) {
  const refs = POLICIES.map((ref) => ({ref}))
  return plane.apply(
    batchOf([
      ...POLICIES.map((name) => policy(name, NEEDS_OK)),
      ...refs.map((one) => requirement(one.ref, {policies: [one]})),
      framework('rules', {requirements: refs}),
      contract('release', {policies: {materials: refs}}),
    ]),
  )
}

/**
 * Starts a run, uploads a file, has a key certified and stores the attestation, with any `more`
 * materials. What the control
 * plane has acknowledged is noted in `record` as it goes, with the time that the push itself took.
 */
export async function build(
  plane,
  {project, workflow, version, ok = true, more = []},
  record = {},
) {
  const id = (record.id = randomUUID())
  const request = {id, project, workflow, contractName: 'release', version: {name: version}}
  const started = await plane.startRun(request)
  record.started = true

  const content = Buffer.from(`package ${id}`)
  const file = {digest: product.digestOf(content), size: content.length, fileName: 'package.txt'}
  await plane.uploadArtifact(file, () => Readable.from([content]))
  record.artifact = file.digest

  const state = await stateOf(started, content, ok)
  state.materials.push(...more)
  const pushing = performance.now()
  const key = product.generateSigningKey()
  const proof = product.provePossession(key, id)
  const {certificate} = await plane.certifyKey({id, publicKey: product.publicKeyPem(key), proof})
  const statement = JSON.stringify(product.buildStatement(state, {keyless: true}))
  const bundle = product.signStatement(Buffer.from(statement), {key, certificatePem: certificate})
  const run = await plane.storeAttestation({id, bundle: bundle.toString('base64')})
  return Object.assign(record, {
    attestation: run.attestationDigest,
    pushMs: performance.now() - pushing,
  })
}

async function stateOf(started, content, ok) {
  const {id} = started.run
  const head = {name: 'git.head', digest: {sha1: product.sha256Hex(id).slice(0, 40)}}
  const state = {...started, runner: RUNNER, env: {}, annotations: {}, head, judgements: []}
  const report = material('report', 'EVIDENCE', `report ${id}`)
  report.judgements = await judgementsOf({...state, materials: []}, report, ok)
  const stored = material('package', 'ARTIFACT', content, {'chainloop.material.cas': true})
  return {...state, materials: [report, stored, material('base', 'ARTIFACT', BASE_IMAGE)]}
}

function material(name, kind, content, more) {
  const annotations = {'chainloop.material.name': name, 'chainloop.material.type': kind, ...more}
  const descriptor = {name, digest: {sha256: product.sha256Hex(content)}, annotations}
  return {name, kind, descriptor, judgements: []}
}

const judged = new Map()

/** Policies run in the CI job, so they are no load on the control plane, and run once here. */
function judgementsOf(state, report, ok) {
  const subject = {...report, document: async () => ({ok})}
  if (!judged.has(ok)) judged.set(ok, product.judgeMaterial(SESSION, state, subject))
  return judged.get(ok)
}
