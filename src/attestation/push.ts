import type {KeyObject} from 'node:crypto'
import {writeFileSync} from 'node:fs'
import {isDeepStrictEqual} from 'node:util'
import type {ControlPlane} from '../control-plane/interface.ts'
import type {Run} from '../model/runs.ts'
import type {Statement} from '../model/statement.ts'
import {missingMaterials} from '../policy/completeness.ts'
import {verdictsOf, type Verdicts} from '../policy/outcome.ts'
import {readBundle, signStatement} from '../signing/bundle.ts'
import {generateSigningKey, provePossession, publicKeyPem} from '../signing/keys.ts'
import {UserError} from '../support/errors.ts'
import {fileError} from '../support/files.ts'
import {mergeAnnotations} from './annotations.ts'
import {judgeAttestation} from './judge.ts'
import {controlPlaneOf, type Session} from './session.ts'
import type {CraftingState, StateStore} from './state/crafting-state.ts'
import {newPushAttempt} from './state/push-attempt.ts'
import {buildStatement, descriptorsIn, verdictsIn} from './statement.ts'

export interface PushRequest {
  annotations: Record<string, string>
  /** Without a key, the control plane certifies a short-lived one. */
  loadKey(): Promise<KeyObject | undefined>
  strict: boolean
  bypass: boolean
  bundlePath?: string
}

type KeyedRequest = PushRequest & {key?: KeyObject}

export interface Pushed {
  state: CraftingState
  verdicts: Verdicts
}

/** A push that stored nothing, and what was known of the gates by then. */
export class PushError extends UserError {
  constructor(
    cause: UserError,
    readonly verdicts: Verdicts,
  ) {
    super(cause.problems, {cause})
  }
}

/** Stores the attestation whatever its gates say; acting on them is the caller's part. */
export async function pushRun(
  session: Session,
  store: StateStore,
  given: PushRequest,
): Promise<Pushed> {
  let state = await store.read()
  // Attestation policies have not had their final say, so their results from init do not count.
  let known = verdictsIn({...state, judgements: []}, given)
  try {
    const request = {...given, key: await given.loadKey()}
    const earlier = state.pushAttempt && (await findEarlierPush(session, state, request))
    if (earlier) return await conclude(store, earlier, request)

    for (;;) {
      const complete = await completeState(session, state, request)
      known = verdictsIn(complete, request)
      if (state.dryRun) return await conclude(store, {state: complete, verdicts: known}, request)

      const claimed = await store.update((current) => ({...current, pushAttempt: newPushAttempt()}))
      if (
        claimed.run.id === state.run.id &&
        isDeepStrictEqual(claimed.materials, state.materials)
      ) {
        return await conclude(store, await send(session, store, complete, request), request)
      }
      // An `add` finished meanwhile. None can from now on, so a second look is the last.
      state = claimed
    }
  } catch (error) {
    throw error instanceof UserError ? new PushError(error, known) : error
  }
}

async function completeState(
  session: Session,
  state: CraftingState,
  request: KeyedRequest,
): Promise<CraftingState> {
  const problems = missingMaterials(state.plan, state.materials)
  let {annotations} = state
  try {
    const options = {declared: state.plan.annotations, reporter: session.reporter}
    annotations = mergeAnnotations(annotations, request.annotations, options)
  } catch (error) {
    if (!(error instanceof UserError)) throw error
    problems.push(...error.problems)
  }
  if (problems.length > 0) throw new UserError(problems)

  const annotated = {...state, annotations}
  const terms = {...request, keyless: !request.key}
  return {...annotated, judgements: await judgeAttestation(session, annotated, 'PUSH', terms)}
}

type Sent = Pushed & {bundle?: Buffer}

async function send(
  session: Session,
  store: StateStore,
  state: CraftingState,
  request: KeyedRequest,
): Promise<Sent> {
  try {
    const controlPlane = await controlPlaneOf(session, state)
    session.reporter.progress('Signing and storing the attestation')
    const {bundle, run} = await signAndStore(controlPlane, state, request)
    return {state: {...state, run}, verdicts: verdictsIn(state, request), bundle}
  } catch (error) {
    // A request from an earlier attempt may have landed only now.
    const isOver = error instanceof UserError && error.code === 'RUN_FINISHED'
    const earlier = isOver && (await findEarlierPush(session, state, request))
    if (earlier) return earlier
    const pushAttempt = {...newPushAttempt(), failed: true}
    await store.update((current) => ({...current, pushAttempt})).catch(() => {})
    throw error
  }
}

async function signAndStore(
  controlPlane: ControlPlane,
  state: CraftingState,
  request: KeyedRequest,
): Promise<{bundle: Buffer; run: Run}> {
  const {id} = state.run
  const key = request.key ?? generateSigningKey()
  const publicKey = publicKeyPem(key)
  const certified = request.key
    ? undefined
    : await (controlPlane.certifyOwnKey?.(key) ??
        controlPlane.certifyKey({id, publicKey, proof: provePossession(key, id)}))
  const statement = buildStatement(state, {...request, keyless: !request.key})
  const signed = signStatement(Buffer.from(JSON.stringify(statement)), {
    key,
    certificatePem: certified?.certificate,
  })
  const bundle = await withTimestamp(signed, state.terms?.timestampUrl)
  const run = await controlPlane.storeAttestation({
    id,
    bundle: bundle.toString('base64'),
    publicKey: certified ? undefined : publicKey,
    release: state.release,
  })
  return {bundle, run}
}

async function withTimestamp(bundle: Buffer, url?: string): Promise<Buffer> {
  if (!url) return bundle
  const {addTimestamp} = await import('../signing/timestamping.ts')
  return addTimestamp(bundle, url)
}

/** The attestation of a push whose answer never came. It stands; no second one is stored. */
async function findEarlierPush(
  session: Session,
  state: CraftingState,
  request: KeyedRequest,
): Promise<Sent | undefined> {
  const controlPlane = await controlPlaneOf(session, state)
  const run = await controlPlane.getRun({id: state.run.id})
  if (!run.attestationDigest) return undefined
  const attestation = await controlPlane.getAttestation({digest: run.attestationDigest})
  const bundle = Buffer.from(attestation.bundle, 'base64')
  const {predicate} = JSON.parse(
    readBundle(bundle, attestation.digest).payload.toString(),
  ) as Statement
  if (!isDeepStrictEqual(predicate.materials ?? [], descriptorsIn(state))) {
    throw new UserError({
      code: 'RUN_FINISHED',
      message: `The run was pushed as ${attestation.digest}, with other materials than it has here.`,
      next: 'Begin another with "chainloop attestation init --replace".',
    })
  }
  session.reporter.info('An earlier push had stored this attestation already.')
  const stored = verdictsOf(predicate)
  // The stricter of the two attempts decides, so that repeating a push never opens a gate.
  const verdicts = {
    ...stored,
    strict: stored.strict || request.strict,
    bypass: stored.bypass && request.bypass,
  }
  return {state: {...state, run, annotations: predicate.annotations ?? {}}, verdicts, bundle}
}

/** The state goes last: until then, pushing again finishes whatever was left undone. */
async function conclude(
  store: StateStore,
  {bundle, ...pushed}: Sent,
  {bundlePath}: PushRequest,
): Promise<Pushed> {
  try {
    if (bundle && bundlePath) writeFileSync(bundlePath, bundle)
  } catch (error) {
    const {message, code = ''} = fileError('write', bundlePath ?? '', error)
    throw new UserError({
      code,
      message,
      next: 'The attestation is stored. Push again with another --bundle.',
    })
  }
  await store.remove()
  return pushed
}
