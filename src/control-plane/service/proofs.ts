import {scopeOf} from '../../compliance/requirement.ts'
import type {Proof} from '../../model/compliance.ts'
import {checkVersionName} from '../../model/names.ts'
import type {Requirement} from '../../model/resources.ts'
import {audit} from '../../store/audit.ts'
import {findArtifacts} from '../../store/evidence.ts'
import {addProof, findProofs, type ProofOwner} from '../../store/proofs.ts'
import {findVersion} from '../../store/workflows.ts'
import {UserError} from '../../support/errors.ts'
import {didYouMean} from '../../support/suggest.ts'
import {conflict, notFound} from '../answers.ts'
import type {ComplianceOperations, SubmitProofRequest} from '../compliance-operations.ts'
import type {Page} from '../interface.ts'
import type {Context} from './context.ts'
import {pageByTime} from './cursors.ts'
import {allReleases, momentOf, type Moment} from './moment.ts'
import {requireRelease, requireResource, requireVersion, subjectOf} from './subjects.ts'
import {createVersion} from './versions.ts'

export async function submitProof(context: Context, request: SubmitProofRequest): Promise<Proof> {
  const {id, name, digest, fileName} = request
  const {kind, name: ownerName} = subjectOf(request)
  const moment = await momentOf(context)
  const {resource} = await requireResource(moment, 'Requirement', request.requirement)
  const requirement = resource.metadata.name

  const [earlier] = await findProofs(context, {id, limit: 1})
  if (earlier) {
    const isRepeat =
      earlier.digest === digest &&
      earlier.requirement === requirement &&
      earlier.name === name &&
      earlier[kind] === ownerName
    if (!isRepeat) throw conflict(`The id ${id} belongs to another proof.`)
    return earlier
  }

  checkWanted(resource, name, kind)
  const [file] = await findArtifacts(context, [digest])
  if (!file) throw notFound(`There is no artifact with the digest "${digest}".`, 'Upload it first.')
  if (Number(file.size) === 0) {
    throw new UserError({
      code: 'EMPTY_PROOF',
      message: `${fileName} is empty, so it proves nothing.`,
    })
  }
  const version =
    kind === 'product'
      ? (await requireRelease(moment, ownerName, request.version)).version.name
      : await projectVersionFor(context, moment, ownerName, request.version)
  const proof = {id, requirement, name, digest, fileName, actor: context.caller.actor}
  await addProof(context, {kind, name: ownerName, version}, proof)
  const details = {[kind]: ownerName, version, requirement, name, digest}
  await audit(context, [{action: 'proof.submit', subject: `proof/${id}`, details}])
  return {...proof, [kind]: ownerName, version, createdAt: context.now}
}

export async function listProofs(
  context: Context,
  request: Parameters<ComplianceOperations['listProofs']>[0],
): Promise<Page<Proof>> {
  const {project, product, version, requirement} = request
  const owner = project || product ? subjectOf(request) : {}
  return pageByTime(request, (position) =>
    findProofs(context, {...owner, version, requirement, ...position}),
  )
}

/** A proof that nothing would ever read is refused. */
function checkWanted(requirement: Requirement, name: string, kind: ProofOwner['kind']): void {
  const label = `requirement/${requirement.metadata.name}`
  const names = (requirement.spec.manual_proofs ?? []).map((proof) => proof.name)
  if (!names.includes(name)) {
    throw notFound(
      `${label} has no manual proof named "${name}".`,
      didYouMean(name, names) ?? `Its manual proofs are: ${names.join(', ') || 'none'}.`,
    )
  }
  const scope = scopeOf(requirement).toLowerCase()
  if (scope === kind) return
  throw new UserError({
    code: 'WRONG_SCOPE',
    message: `${label} has ${scope} scope, so a proof for a ${kind} would not count.`,
    next: `Use --${scope}.`,
  })
}

/** A version that no run has made yet is made here if a product asks for it. A typo is not. */
async function projectVersionFor(
  context: Context,
  moment: Moment,
  project: string,
  name: string | undefined,
): Promise<string> {
  if (name === undefined || (await findVersion(context, project, name))) {
    return (await requireVersion(context, moment, project, name)).name
  }
  const hasLatest = (await findVersion(context, project)) !== undefined
  const isPlanned = (await allReleases(moment))
    .flatMap(({version}) => version.projects ?? [])
    .some((one) => one.name === project && (one.version ? one.version === name : !hasLatest))
  if (!isPlanned) return (await requireVersion(context, moment, project, name)).name
  checkVersionName(name)
  await createVersion(context, project, name, !hasLatest)
  return name
}
