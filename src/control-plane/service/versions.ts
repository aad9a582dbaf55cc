import type {ProjectVersion} from '../../model/runs.ts'
import {audit} from '../../store/audit.ts'
import {addVersion, findVersion, markLatest, markReleased} from '../../store/workflows.ts'
import {requireAccess} from '../authorization.ts'
import type {Context} from './context.ts'

export async function createVersion(
  context: Context,
  project: string,
  name: string,
  latest: boolean,
): Promise<ProjectVersion> {
  const version = await addVersion(context, project, name)
  if (latest) await markLatest(context, project, version.id)
  const subject = subjectOf(project, version)
  await audit(context, [{action: 'version.create', subject, details: {latest}}])
  return version
}

/** A project is judged by its latest version, so a build cannot go back to one that complied. */
export async function makeLatest(
  context: Context,
  project: string,
  version: ProjectVersion,
): Promise<void> {
  const latest = await findVersion(context, project)
  if (latest?.id === version.id) return
  const what = `Making the existing version ${version.name} the latest`
  requireAccess(context.caller, 'edit', what, 'Leave out --mark-latest.')
  await markLatest(context, project, version.id)
  const subject = subjectOf(project, version)
  await audit(context, [{action: 'version.mark-latest', subject, details: {was: latest?.name}}])
}

export async function release(
  context: Context,
  project: string,
  version: ProjectVersion,
): Promise<void> {
  if (!version.prerelease) return
  await markReleased(context, version.id)
  await audit(context, [{action: 'version.release', subject: subjectOf(project, version)}])
}

function subjectOf(project: string, {name}: ProjectVersion): string {
  return `version/${project}/${name}`
}
