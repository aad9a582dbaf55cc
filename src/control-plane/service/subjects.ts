import type {Release} from '../../compliance/adjustments.ts'
import {findByRef, membersOf, nameIn} from '../../compliance/framework.ts'
import type {LibraryEntry} from '../../model/library.ts'
import {kindSlug, type Kind} from '../../model/resources.ts'
import {findProjects, versionAt} from '../../store/projects.ts'
import {END_OF_TIME} from '../../store/settings.ts'
import {UserError} from '../../support/errors.ts'
import {didYouMean} from '../../support/suggest.ts'
import {notFound} from '../answers.ts'
import type {SubjectRequest} from '../compliance-operations.ts'
import type {Context} from './context.ts'
import {allReleases, releasesOf, type Moment} from './moment.ts'

export function subjectOf({project, product}: SubjectRequest): {
  kind: 'project' | 'product'
  name: string
} {
  if (project && !product) return {kind: 'project', name: project}
  if (product && !project) return {kind: 'product', name: product}
  const message = 'Name either a project or a product.'
  throw new UserError({code: 'INVALID_REQUEST', message, next: 'Give --project or --product.'})
}

export async function requireResource<K extends Kind>(
  moment: Moment,
  kind: K,
  ref: string,
): Promise<LibraryEntry<K>> {
  const entry = await findByRef(moment.library, kind, ref)
  if (entry) return entry
  const others = (await moment.library.names(kind)).filter((name) => name !== ref)
  throw notFound(
    `There is no ${kindSlug(kind)} named "${ref}"${when(moment)}.`,
    didYouMean(ref, others) ?? `"chainloop ${kindSlug(kind)} list" shows them.`,
  )
}

export async function requireRelease(
  moment: Moment,
  product: string,
  version: string | undefined,
): Promise<Release> {
  const releases = releasesOf((await requireResource(moment, 'Product', product)).resource)
  const release = releases.findLast((one) => version === undefined || one.version.name === version)
  if (release) return release
  const names = releases.map((one) => one.version.name).join(', ')
  throw notFound(
    `product/${product} has no version${version === undefined ? '' : ` "${version}"`}${when(moment)}.`,
    names ? `Its versions are: ${names}.` : 'Add one under spec.versions.',
  )
}

export async function requireVersion(
  context: Context,
  moment: Moment,
  project: string,
  name: string | undefined,
): Promise<{id: string; name: string}> {
  const version = await versionAt(context, project, name, moment.until)
  if (version) return version
  if (await versionAt(context, project, name, END_OF_TIME)) {
    throw notFound(
      `${describeMissing(project, name)}${when(moment)}.`,
      'It was created after that time; give a later --at.',
    )
  }
  const projects = await findProjects(context)
  const known = projects.find((one) => one.name === project)
  if (known) {
    throw notFound(
      `${describeMissing(project, name)}${when(moment)}.`,
      known.latestVersion ? `Its latest is ${known.latestVersion}.` : 'Name one with --version.',
    )
  }
  const names = projects.map((one) => one.name)
  throw notFound(
    `There is no project named "${project}".`,
    didYouMean(project, names) ?? '"chainloop project list" shows them.',
  )
}

export function describeMissing(project: string, version: string | undefined): string {
  const what = version === undefined ? 'latest version' : `version "${version}"`
  return `The project "${project}" has no ${what}`
}

/** The product versions that a project version is part of. */
export async function releasesWith(
  context: Context,
  moment: Moment,
  project: string,
  version: string,
): Promise<Release[]> {
  const latest = await versionAt(context, project, undefined, moment.until)
  return (await allReleases(moment)).filter((release) =>
    release.version.projects?.some(
      (member) => member.name === project && (member.version ?? latest?.name) === version,
    ),
  )
}

export function frameworkRefsOf({version}: Release): string[] {
  return (version.frameworks ?? []).map(({ref}) => ref)
}

export function attaches(release: Release, framework: string): boolean {
  return frameworkRefsOf(release).some((ref) => nameIn(ref) === nameIn(framework))
}

/** Those of the releases that have the requirement in one of their frameworks. */
export async function askingFor(
  requirement: string,
  releases: Release[],
  {library}: Moment,
): Promise<Release[]> {
  const asking = new Set<Release>()
  for (const release of releases) {
    for (const ref of frameworkRefsOf(release)) {
      const members = membersOf((await findByRef(library, 'Framework', ref))?.resource.spec ?? {})
      if (members.some(({name}) => name === requirement)) asking.add(release)
    }
  }
  return [...asking]
}

function when({until}: Moment): string {
  return until === END_OF_TIME ? '' : ` as of ${until}`
}
