import {createHash, randomUUID} from 'node:crypto'
import {Readable} from 'node:stream'
import {buildStatement} from '../../src/attestation/statement.ts'
import {signStatement} from '../../src/signing/bundle.ts'
import {generateSigningKey, publicKeyPem} from '../../src/signing/keys.ts'
import {digestOf} from '../../src/support/digest.ts'

export const REPOSITORY = 'https://git.example.com/team/shop'
const HOUR_MS = 60 * 60 * 1000
const RUNNER = {type: 'RUNNER_TYPE_UNSPECIFIED', variables: {}, environment: 'unknown'}

export const shaOf = (name) => createHash('sha1').update(name).digest('hex')
export const hoursAgo = (hours) => new Date(Date.now() - hours * HOUR_MS).toISOString()

/** A session's material. `git`, `changes` and the rest are laid over the least that one has. */
export function session(
  id,
  {at = hoursAgo(1), until, agent = 'claude-code', git, changes, ...rest} = {},
) {
  const data = {
    schema_version: 'v1',
    agent: {name: agent},
    session: {id, started_at: at, ended_at: until, duration_seconds: 0},
    git_context: {repository: REPOSITORY, ...git},
    code_changes: changes,
    ...rest,
  }
  return {kind: 'CHAINLOOP_AI_CODING_SESSION', document: {data}}
}

export function pullRequest(number, branch, fields) {
  const data = {
    number: String(number),
    url: `${REPOSITORY}/pull/${number}`,
    title: `Change ${number}`,
    source_branch: branch,
    target_branch: 'main',
    ...fields,
  }
  return {kind: 'CHAINLOOP_PR_INFO', document: {data}}
}

export function gitHead(sha, annotations) {
  const remotes = [{name: 'origin', url: `${REPOSITORY}.git`}]
  return {name: 'git.head', digest: {sha1: sha}, annotations: {remotes, ...annotations}}
}

/** Signs and stores a run of these materials. Each may have `policies`: names and their violations. */
export async function attest(plane, materials, {head, env = {}, project = 'shop'} = {}) {
  const id = randomUUID()
  const started = await plane.startRun({id, project, workflow: 'ai-coding-session'})
  const state = {
    ...started,
    runner: RUNNER,
    env,
    head,
    annotations: {},
    materials: [],
    judgements: [],
  }
  const statement = buildStatement(state)
  const {predicate} = statement
  Object.assign(predicate, {materials: [], policyEvaluations: {}})
  for (const [index, {kind, document, policies = {}}] of materials.entries()) {
    const name = `material-${index}`
    const bytes = Buffer.from(JSON.stringify(document))
    const file = {digest: digestOf(bytes), size: bytes.length, fileName: `${name}.json`}
    await plane.uploadArtifact(file, () => Readable.from([bytes]))
    predicate.materials.push({
      name: file.fileName,
      digest: {sha256: file.digest.slice('sha256:'.length)},
      annotations: {
        'chainloop.material.name': name,
        'chainloop.material.type': kind,
        'chainloop.material.cas': true,
      },
    })
    predicate.policyEvaluations[name] = Object.entries(policies).map(([policy, messages]) => ({
      name: policy,
      materialName: name,
      policyReference: {name: policy, digest: {sha256: 'ab'}},
      violations: messages.map((message) => ({subject: policy, message})),
    }))
  }
  const key = generateSigningKey()
  const bundle = signStatement(Buffer.from(JSON.stringify(statement)), {key}).toString('base64')
  return plane.storeAttestation({id, bundle, publicKey: publicKeyPem(key)})
}
