import {setTimeout as sleep} from 'node:timers/promises'
import {ifFound, notFound, runFinished} from '../../control-plane/answers.ts'
import type {
  Attestation,
  ListRunsRequest,
  Operations,
  Page,
  StoreAttestationRequest,
} from '../../control-plane/interface.ts'
import type {Run} from '../../model/runs.ts'
import type {Evaluation} from '../../model/statement.ts'
import {DIGEST_PATTERN, digestOf} from '../../support/digest.ts'
import {UserError} from '../../support/errors.ts'
import {parseOrUndefined, valueAt} from '../../support/fields.ts'
import type {Context} from './context.ts'
import {ServerError} from './grpc/failures.ts'
import type {ReadOf} from './grpc/protobuf.ts'
import {
  CANCEL_RUN,
  GET_RUN,
  LIST_RUNS,
  STORE_ATTESTATION,
  type evaluation,
} from './messages/runs.ts'
import {MAX_PAGE_SIZE, runOf} from './workflows.ts'

const STORE_DELAYS_MS = [200, 600, 1500]

export async function getRun(context: Context, {id}: {id: string}): Promise<Run> {
  const isId = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(id)
  const reply = isId && (await ifFound(context.call(GET_RUN, {id})))
  if (!reply) throw notFound(`There is no run with the id "${id}".`)
  const {run, attestation} = reply.result
  return {...runOf(run), attestationDigest: attestation?.digest || undefined}
}

export async function listRuns(context: Context, request: ListRunsRequest): Promise<Page<Run>> {
  const {project, workflow, version, state, outcomes = [], limit = 50} = request
  // The server takes one outcome, or else "with violations", which is what several are asked for.
  const byOutcome = outcomes.length > 1 ? {violations: 'some'} : {outcome: outcomes[0]}
  const filter = {project, workflow, version, state, ...byOutcome}
  const items: Run[] = []
  let {cursor} = request
  do {
    const page = {cursor, limit: Math.min(limit - items.length, MAX_PAGE_SIZE)}
    const reply = await context.call(LIST_RUNS, {...filter, page})
    items.push(...reply.runs.map(runOf))
    cursor = (reply.runs.length > 0 && reply.page?.next) || undefined
  } while (cursor && items.length < limit)
  return {items, next: cursor}
}

/** The server would also cancel a run that has succeeded, so this looks first. */
export async function cancelRun(
  context: Context,
  {id, trigger, reason}: Parameters<Operations['cancelRun']>[0],
): Promise<Run> {
  const run = await getRun(context, {id})
  const state = trigger === 'failure' ? 'error' : 'canceled'
  if (run.state === state) return run
  if (run.state !== 'initialized' || run.attestationDigest) throw runFinished(run)
  await context.call(CANCEL_RUN, {id, trigger, reason})
  return {...run, state, reason}
}

/** The server does not know a repeated request, so each attempt first asks what it holds. */
export async function storeAttestation(
  context: Context,
  {id, bundle: base64, release}: StoreAttestationRequest,
): Promise<Run> {
  const bundle = Buffer.from(base64, 'base64')
  const digest = digestOf(bundle)
  // A build that a gate stopped has released nothing.
  const request = {id, bundle, release: release && !predicateIn(bundle, 'policyAttBlocked')}
  let failure: ServerError | undefined
  for (const delay of [...STORE_DELAYS_MS, undefined]) {
    const run = await getRun(context, {id})
    const isStored = run.attestationDigest === digest
    if (isStored && run.state === 'success') return run
    if (delay === undefined && isStored) return unfinished(context, run, failure)
    if (delay === undefined) break
    if (!isStored) {
      // Chainloop lets a run expire after an hour, and takes a longer build's attestation even so.
      const isOpen = ['initialized', 'expired'].includes(run.state) && !run.attestationDigest
      if (!isOpen) throw runFinished(run)
      try {
        const {result} = await context.call(STORE_ATTESTATION, request)
        checkDigest(result.digest, digest)
        return {...run, state: 'success', attestationDigest: digest}
      } catch (error) {
        if (!(error instanceof ServerError && error.isUncertain)) throw error
        failure = error
      }
    }
    await sleep(delay)
  }
  throw failure as ServerError
}

function checkDigest(stored: string, sent: string): void {
  if (stored === sent) return
  const message = `The control plane stored ${stored || 'nothing'}, where ${sent} was sent.`
  throw new UserError({code: 'DIGEST_MISMATCH', message})
}

function unfinished({reporter}: Context, run: Run, failure?: ServerError): Run {
  const cause = failure ? ` ${failure.message}` : ''
  reporter.warn(`The attestation is stored, but the server has not marked the run as done.${cause}`)
  return run
}

export async function getAttestation(
  context: Context,
  {digest}: {digest: string},
): Promise<Attestation> {
  const reply = DIGEST_PATTERN.test(digest) && (await ifFound(context.call(GET_RUN, {digest})))
  const {run, attestation} = reply ? reply.result : {}
  if (!run || !attestation) throw notFound(`There is no attestation with the digest "${digest}".`)
  const found = {digest, runId: run.id, bundle: attestation.bundle.toString('base64')}
  if (!predicateIn(attestation.bundle, 'policyEvaluationsRef')) return found

  const evaluations = Object.values(attestation.evaluations).flatMap(({items}) => items)
  if (evaluations.length === 0)
    context.reporter.warn('The policy results are in the artifact CAS, which did not give them.')
  return {...found, evaluations: evaluations.map(evaluationOf)}
}

function predicateIn(bundle: Buffer, key: string): unknown {
  const payload = valueAt(parseOrUndefined(bundle), 'dsseEnvelope', 'payload')
  const statement = typeof payload === 'string' && parseOrUndefined(Buffer.from(payload, 'base64'))
  return valueAt(statement, 'predicate', key)
}

function evaluationOf({policy, violations, ...rest}: ReadOf<typeof evaluation>): Evaluation {
  const {name = rest.name, uri = '', organization = '', digest = {}} = policy ?? {}
  const those = (suppressed: boolean): Evaluation['violations'] =>
    violations.filter(({suppress}) => suppress === suppressed).map(({suppress, ...one}) => one)
  return {
    ...rest,
    violations: those(false),
    suppressedViolations: those(true),
    policyReference: {
      name,
      uri,
      digest: {sha256: digest.sha256 ?? ''},
      annotations: {name, organization},
    },
  }
}
