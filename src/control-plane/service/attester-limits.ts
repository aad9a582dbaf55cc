import {findAttestation} from '../../store/evidence.ts'
import {isKnownOutside, starterOfRun} from '../../store/ownership.ts'
import {own} from '../../support/records.ts'
import {notFound} from '../answers.ts'
import {forbidden} from '../authorization.ts'
import type {ControlPlane} from '../interface.ts'
import type {Context} from './context.ts'

type Limit<Request> = (context: Context, request: Request) => Promise<void> | void
type Limits = {[Name in keyof ControlPlane]?: Limit<Parameters<Required<ControlPlane>[Name]>[0]>}

const WITHOUT_PROJECT = 'Use a token that was made without --project.'

/** How far an attester gets in each operation that its role admits it to. */
const LIMITS: Limits = {
  getCaller: unlimited,
  listOrganizations: unlimited,
  getTrustRoot: unlimited,

  // What a build may choose of its contract and version is checked where they are looked up.
  startRun: ownProject,
  getRun: ownRun,
  cancelRun: ownRun,
  getRunState: ownRun,
  saveRunState: ownRun,
  deleteRunState: ownRun,
  certifyKey: ownRun,
  storeAttestation: ownRun,
  getAttestation: ownAttestation,

  getCompliance: ownProject,
  checkRequirements: ownProject,
  discover: ownReferrers,

  // These answer from the caller's project alone.
  getArtifact: unlimited,
  uploadArtifact: unlimited,
  findFileVersions: unlimited,
}

/** An operation without an entry is closed to attesters, whatever its route says. */
export async function checkAttesterLimits(
  context: Context,
  operation: string,
  request: unknown,
): Promise<void> {
  const limit = own(LIMITS as Record<string, Limit<unknown>>, operation)
  if (!limit) throw forbidden('This is not open to the role attester.')
  await limit(context, request)
}

/** By the token's id: an imported run may have the actor of a token from another store. */
export async function ownRun(context: Context, {id}: {id: string}): Promise<void> {
  const starter = await starterOfRun(context, id)
  if (!starter) throw notFound(`There is no run with the id "${id}".`)
  if (starter.tokenId === context.caller.tokenId) return
  throw forbidden(
    'Another token began this run, and an attester works only on its own.',
    'Use the token that began it, or one with the role editor or admin.',
  )
}

function unlimited(): void {}

function ownProject({caller}: Context, request: {project?: string; product?: string}): void {
  if (caller.project === undefined) return
  const {project, product} = request
  if (project === caller.project && product === undefined) return
  if (project === undefined && product === undefined) {
    const next = `Pass --project ${caller.project}.`
    throw forbidden(`This token is for the project "${caller.project}" alone.`, next)
  }
  const other = product === undefined ? `"${project}"` : `the product "${product}"`
  const message = `This token is for the project "${caller.project}", not ${other}.`
  throw forbidden(message, WITHOUT_PROJECT)
}

async function ownAttestation(context: Context, {digest}: {digest: string}): Promise<void> {
  const attestation = await findAttestation(context, digest)
  if (!attestation) throw notFound(`There is no attestation with the digest "${digest}".`)
  await ownRun(context, {id: attestation.runId})
}

/** Policies ask this, and one that was shown part of the answer could pass for that reason. */
async function ownReferrers(context: Context, {digest}: {digest: string}): Promise<void> {
  const {project} = context.caller
  if (project === undefined || !(await isKnownOutside(context, project, digest))) return
  const message = `${digest} leads to another project's attestations, and this token is for "${project}" alone.`
  throw forbidden(message, WITHOUT_PROJECT)
}
