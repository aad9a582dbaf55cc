import {
  evaluateFramework,
  NO_EVIDENCE,
  scoreOf,
  type ProjectSubject,
  type Subject,
} from '../../compliance/framework.ts'
import type {ComplianceStatus, FrameworkStatus} from '../../model/compliance.ts'
import type {LibraryEntry} from '../../model/library.ts'
import {versionAt} from '../../store/projects.ts'
import {latestProofs} from '../../store/proofs.ts'
import {UserError} from '../../support/errors.ts'
import type {StatusRequest} from '../compliance-operations.ts'
import type {Context} from './context.ts'
import {loadEvidence, loadEvidenceOfEach} from './evidence.ts'
import {momentOf, type Moment} from './moment.ts'
import {previewProblem} from './previews.ts'
import {
  attaches,
  describeMissing,
  frameworkRefsOf,
  releasesWith,
  requireRelease,
  requireResource,
  requireVersion,
  subjectOf,
} from './subjects.ts'

type Gathered = Subject & {version: string; gaps: string[]}

export async function getCompliance(
  context: Context,
  request: StatusRequest,
): Promise<ComplianceStatus> {
  return statusAt(context, await momentOf(context, request.at), request)
}

export async function statusAt(
  context: Context,
  moment: Moment,
  request: Omit<StatusRequest, 'at'>,
): Promise<ComplianceStatus> {
  const {kind, name} = subjectOf(request)
  const gather = kind === 'project' ? gatherProject : gatherProduct
  const {version, gaps, ...subject} = await gather(context, moment, name, request.version)

  const refs =
    request.framework === undefined
      ? subject.releases.flatMap(frameworkRefsOf)
      : [request.framework]
  if (refs.length === 0) gaps.push(`No product attaches a framework to ${name} ${version}.`)
  const frameworks: FrameworkStatus[] = []
  for (const ref of new Set(refs)) {
    const entry = await usableFramework(context, moment, ref)
    if (frameworks.some(({digest}) => digest === entry.digest)) continue
    const releases = subject.releases.filter(
      (release) => kind === 'product' || attaches(release, ref),
    )
    frameworks.push(await evaluateFramework(entry, {...subject, releases}, moment))
  }
  const empty = frameworks.flatMap(emptinessOf)
  gaps.push(...empty)

  const all = frameworks.flatMap(({requirements}) => requirements)
  // A gap that no requirement stands for must lower the score too.
  const unasked = subject.projects.filter(
    (one) => one.missing && !all.some(({project}) => project === one.name),
  )
  const score = scoreOf(all, empty.length + unasked.length)
  return {
    [kind]: name,
    version,
    at: moment.at,
    ...score,
    compliant: score.compliant && gaps.length === 0,
    gaps,
    projects: subject.projects.map(({name, version, missing}) => ({
      name,
      version,
      ...(missing && {missing: true}),
    })),
    frameworks,
  }
}

export async function usableFramework(
  context: Context,
  moment: Moment,
  ref: string,
): Promise<LibraryEntry<'Framework'>> {
  const entry = await requireResource(moment, 'Framework', ref)
  const problem = await previewProblem(context, entry)
  if (problem) throw new UserError(problem)
  return entry
}

async function gatherProject(
  context: Context,
  moment: Moment,
  name: string,
  wanted: string | undefined,
): Promise<Gathered> {
  const version = await requireVersion(context, moment, name, wanted)
  const evidence = await loadEvidence(context, name, version, moment.until)
  return {
    version: version.name,
    projects: [{name, version: version.name, evidence}],
    releases: await releasesWith(context, moment, name, version.name),
    gaps: [],
  }
}

async function gatherProduct(
  context: Context,
  moment: Moment,
  name: string,
  wanted: string | undefined,
): Promise<Gathered> {
  const release = await requireRelease(moment, name, wanted)
  const projects: ProjectSubject[] = []
  const existing = []
  const gaps: string[] = []
  for (const member of release.version.projects ?? []) {
    const found = await versionAt(context, member.name, member.version, moment.until)
    const missing = found ? undefined : `${describeMissing(member.name, member.version)} yet.`
    if (missing) gaps.push(missing)
    const subject = {
      name: member.name,
      missing,
      version: found?.name ?? member.version,
      evidence: NO_EVIDENCE,
    }
    projects.push(subject)
    if (found) existing.push({project: member.name, version: found, subject})
  }
  const evidence = await loadEvidenceOfEach(context, existing, moment.until)
  for (const [index, {subject}] of existing.entries())
    subject.evidence = evidence[index] ?? NO_EVIDENCE
  const version = release.version.name
  const proofs = await latestProofs(context, {kind: 'product', name, version}, moment.until)
  return {version, projects, productEvidence: {workflows: [], proofs}, releases: [release], gaps}
}

/** A framework that asks nothing at all must not pass beside others unnoticed. */
function emptinessOf({name, requirements, leftOut}: FrameworkStatus): string[] {
  const isEmpty = requirements.length === 0 && leftOut.length === 0
  return isEmpty ? [`framework/${name} has no requirements.`] : []
}
