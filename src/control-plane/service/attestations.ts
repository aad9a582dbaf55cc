import {MATERIAL_STORED} from '../../model/material.ts'
import type {Plan} from '../../model/plan.ts'
import type {Run} from '../../model/runs.ts'
import type {Statement} from '../../model/statement.ts'
import {outcomeOf, verdictsOf} from '../../policy/outcome.ts'
import {holdsKey, parsePublicKey, publicKeyPem} from '../../signing/keys.ts'
import {verifyBundle} from '../../signing/verify.ts'
import type {ArtifactStore} from '../../store/artifacts/store.ts'
import {audit} from '../../store/audit.ts'
import {recordAuthority, type AuthoritySource} from '../../store/authorities.ts'
import {addAttestation, findAttestation} from '../../store/evidence.ts'
import {finishRun} from '../../store/runs.ts'
import type {Store} from '../../store/store.ts'
import {digestOf} from '../../support/digest.ts'
import {UserError} from '../../support/errors.ts'
import {notFound} from '../answers.ts'
import type {
  Artifact,
  Attestation,
  Caller,
  Operations,
  StoreAttestationRequest,
} from '../interface.ts'
import {artifactsOfCaller} from './artifacts.ts'
import {certify, currentAuthorities, toPem} from './authority.ts'
import type {Context} from './context.ts'
import {indexEvidence} from './evidence.ts'
import {readAhead} from './read-ahead.ts'
import {mentionsOf} from './referrers.ts'
import {callerOfRun, checkOpen, getRun, planOfRun} from './runs.ts'
import {indexSessions} from './sessions/indexing.ts'
import {checkStatement, readStatement, refusal} from './statement-checks.ts'
import {release} from './versions.ts'

type Pushed = Omit<StoreAttestationRequest, 'bundle'> & {bundle: Buffer; digest: string}
type Checked = Pushed & {statement: Statement; plan: Plan; files: Artifact[]; issuerChain?: string}

export async function certifyKey(
  context: Context,
  {id, publicKey, proof}: Parameters<Operations['certifyKey']>[0],
  authority: AuthoritySource,
): Promise<{certificate: string}> {
  checkOpen(await getRun(context, {id}))
  if (!holdsKey(publicKey, id, proof)) {
    const message = "The proof is not this key's signature of the run's id."
    throw new UserError({code: 'INVALID_REQUEST', message})
  }
  const certificate = await certify(authority, {
    publicKeyPem: publicKey,
    organization: context.caller.organization.name,
    runId: id,
    now: new Date(context.now),
  })
  return {certificate}
}

/** The checks read only what never changes, so they are made before the organization is locked. */
export async function storeAttestation(
  store: Store,
  caller: Caller,
  request: StoreAttestationRequest,
): Promise<Run> {
  const organizationId = caller.organization.id
  const bundle = Buffer.from(request.bundle, 'base64')
  const pushed = {...request, bundle, digest: digestOf(bundle)}
  const checked = await store.read(organizationId, (scope) =>
    check({...scope, caller}, pushed, store.authority),
  )
  if ('repeated' in checked) return checked.repeated
  const artifacts = await readAhead(store.artifacts, organizationId, checked)
  return store.write(organizationId, (scope) => record({...scope, caller}, checked, artifacts))
}

async function check(
  context: Context,
  pushed: Pushed,
  authority: AuthoritySource,
): Promise<Checked | {repeated: Run}> {
  const {id, digest} = pushed
  const run = await getRun(context, {id})
  if (run.attestationDigest === digest) return {repeated: run}
  checkOpen(run)

  const {payload, issuerChain} = await checkSignature(context, pushed, authority)
  const statement = readStatement(payload)
  const plan = await planOfRun(context, id)
  checkStatement(statement, run, plan, (await callerOfRun(context, id)).organization)
  return {...pushed, statement, plan, issuerChain, files: await checkArtifacts(context, statement)}
}

async function record(context: Context, checked: Checked, artifacts: ArtifactStore): Promise<Run> {
  const {id, bundle, digest, publicKey, statement, plan, issuerChain} = checked
  // Asked again: another request may have ended the run since.
  const run = await getRun(context, {id})
  if (run.attestationDigest === digest) return run
  checkOpen(run)

  if (issuerChain) await recordAuthority(context, issuerChain)
  const outcome = outcomeOf(verdictsOf(statement.predicate))
  // Written afresh, so that nothing but the public half is ever stored.
  const key = publicKey && publicKeyPem(parsePublicKey(publicKey, 'the public key'))
  await addAttestation(context, {digest, runId: id, bundle, publicKey: key}, mentionsOf(statement))
  await indexEvidence(context, run, plan, statement.predicate, digest)
  await indexSessions(context, artifacts, {digest, run, statement})
  await finishRun(context, id, {
    state: 'success',
    attestation_digest: digest,
    policy_outcome: outcome,
  })
  const details = {digest, outcome}
  await audit(context, [{action: 'attestation.store', subject: `run/${id}`, details}])
  // A build that a gate stopped has released nothing.
  if (checked.release && outcome !== 'BLOCKED')
    await release(context, run.workflow.project, run.version)
  return getRun(context, {id})
}

export async function getAttestation(
  context: Context,
  {digest}: {digest: string},
): Promise<Attestation> {
  const stored = await findAttestation(context, digest)
  if (!stored) throw notFound(`There is no attestation with the digest "${digest}".`)
  const {runId, bundle, publicKey} = stored
  return {digest, runId, bundle: bundle.toString('base64'), publicKey}
}

/** Only a CA of today is accepted. Its chain is given, to be recorded for when it no longer is. */
async function checkSignature(
  {now, caller}: Context,
  {id, publicKey, bundle}: Pushed,
  source: AuthoritySource,
): Promise<{payload: Buffer; issuerChain?: string}> {
  if (publicKey) {
    const trust = {publicKey: parsePublicKey(publicKey, 'the public key')}
    return {payload: verifyBundle(bundle, trust, 'the attestation').payload}
  }
  const authorities = await currentAuthorities(source)
  const chainPem = toPem(authorities.map(({certificate}) => certificate))
  const {payload, signer, issuer} = verifyBundle(bundle, {chainPem}, 'the attestation')
  if (signer.runId !== id || signer.organization !== caller.organization.name) {
    throw refusal('its certificate was issued for another run')
  }
  if (!signer.notAfter || signer.notAfter < new Date(now))
    throw refusal('its certificate has expired')
  const authority = authorities.find(({certificate}) => issuer?.raw.equals(certificate.raw))
  return {payload, issuerChain: authority && toPem(authority.chain)}
}

async function checkArtifacts(context: Context, {predicate}: Statement): Promise<Artifact[]> {
  const claimed = (predicate.materials ?? [])
    .filter(({annotations}) => annotations?.[MATERIAL_STORED] === true)
    .map(({digest}) => `sha256:${digest?.sha256}`)
  const files = await artifactsOfCaller(context, claimed)
  const stored = new Set(files.map(({digest}) => digest))
  const missing = claimed.filter((digest) => !stored.has(digest))
  if (missing.length > 0)
    throw refusal(`it claims files that are not stored: ${missing.join(', ')}`)
  return files
}
