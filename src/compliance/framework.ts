import type {Evidence, FrameworkStatus, RequirementStatus, Score} from '../model/compliance.ts'
import type {Library, LibraryEntry} from '../model/library.ts'
import {parseNameReference} from '../model/references.ts'
import type {FrameworkSpec, Kind, Requirement} from '../model/resources.ts'
import {adjust, type Release} from './adjustments.ts'
import type {Setting} from './matching.ts'
import {evaluateRequirement, isMet, scopeOf} from './requirement.ts'

export interface ProjectSubject {
  name: string
  version?: string
  evidence: Evidence
  /** Why there is nothing to judge. No exception or override stands in for a missing project. */
  missing?: string
}

/** What a framework is held against: one project, or a product version and its projects. */
export interface Subject {
  projects: ProjectSubject[]
  /** The product version's own proofs. Without them, product scope is left out. */
  productEvidence?: Evidence
  /** Whose exceptions and overrides apply. */
  releases: Release[]
}

export interface Member {
  name: string
  ref: string
  section: string[]
}

export const NO_EVIDENCE: Evidence = {workflows: [], proofs: []}

export async function evaluateFramework(
  {resource: {metadata, spec}, digest, revision}: LibraryEntry<'Framework'>,
  subject: Subject,
  setting: Setting,
): Promise<FrameworkStatus> {
  const requirements: RequirementStatus[] = []
  const leftOut: FrameworkStatus['leftOut'] = []
  for (const member of membersOf(spec)) {
    const {name, ref, section} = member
    const requirement = (await findByRef(setting.library, 'Requirement', ref))?.resource
    const reason = requirement && whyLeftOut(requirement, subject)
    if (reason) leftOut.push({name, section, reason})
    else requirements.push(...(await evaluateMember(member, requirement, subject, setting)))
  }
  const {name, displayName, description} = metadata
  const score = scoreOf(requirements)
  return {name, displayName, description, digest, revision, ...score, requirements, leftOut}
}

/** With nothing to judge, nothing complies. Each of the `gaps` counts as one that is not met. */
export function scoreOf(requirements: RequirementStatus[], gaps = 0): Score {
  const counted = requirements.filter(({status}) => status !== 'EXCEPTION')
  const total = counted.length + gaps
  const met = counted.filter(({status}) => isMet(status)).length
  const compliant = requirements.length > 0 && met === total
  return {score: percentageOf(met, total, compliant), met, total, compliant}
}

export function percentageOf(met: number, total: number, compliant: boolean): number {
  return total > 0 ? Math.floor((met * 1000) / total) / 10 : Number(compliant) * 100
}

/** In reading order. */
export function membersOf(spec: FrameworkSpec, section: string[] = []): Member[] {
  return [
    ...(spec.requirements ?? []).map(({ref}) => ({name: nameIn(ref), ref, section})),
    ...(spec.sections ?? []).flatMap((inner) => membersOf(inner, [...section, inner.name])),
  ]
}

export function nameIn(ref: string): string {
  return parseNameReference(ref)?.name ?? ref
}

export function findByRef<K extends Kind>(
  library: Library,
  kind: K,
  ref: string,
): Promise<LibraryEntry<K> | undefined> {
  return library.find(kind, nameIn(ref), parseNameReference(ref)?.digest)
}

export function whyLeftOut(requirement: Requirement, subject: Subject): string | undefined {
  if (requirement.spec.active === false) return 'inactive'
  const needsProduct = scopeOf(requirement) === 'PRODUCT' && !subject.productEvidence
  return needsProduct ? 'product scope' : undefined
}

/** One status at product scope, else one for each project. */
export async function evaluateMember(
  {name, section}: Omit<Member, 'ref'>,
  requirement: Requirement | undefined,
  {projects, productEvidence = NO_EVIDENCE, releases}: Subject,
  setting: Setting,
): Promise<RequirementStatus[]> {
  const scope = requirement ? scopeOf(requirement) : 'PROJECT'
  const {displayName, description} = requirement?.metadata ?? {}
  const about = {name, displayName, description, scope, section}
  if (!requirement || (scope === 'PROJECT' && projects.length === 0)) {
    const reason = requirement
      ? 'the product version has no projects'
      : 'there is no such requirement'
    return [{...about, status: 'NOT_AVAILABLE', reason, checks: []}]
  }

  const holders: Array<Partial<ProjectSubject> & {evidence: Evidence}> =
    scope === 'PRODUCT' ? [{evidence: productEvidence}] : projects
  const statuses: RequirementStatus[] = []
  for (const {name: project, version, evidence, missing} of holders) {
    if (missing) {
      statuses.push({
        ...about,
        project,
        version,
        status: 'NOT_AVAILABLE',
        reason: missing,
        checks: [],
      })
      continue
    }
    const judged = await evaluateRequirement(requirement, evidence, setting)
    const adjusted = adjust(judged, {requirement: name, project}, releases, setting.at)
    // Node 20 is many times slower at a literal that begins with a spread, and this one is hot.
    statuses.push({name, displayName, description, scope, section, project, version, ...adjusted})
  }
  return statuses
}
