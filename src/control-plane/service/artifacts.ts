import {audit} from '../../store/audit.ts'
import {addArtifact, findArtifacts} from '../../store/evidence.ts'
import {addProjectArtifact, projectArtifactNames} from '../../store/ownership.ts'
import type {Artifact} from '../interface.ts'
import type {Context} from './context.ts'

/** To a project's token, a file exists once that project has sent it: a digest is not enough. */
export async function artifactsOfCaller(context: Context, digests: string[]): Promise<Artifact[]> {
  const {project} = context.caller
  const rows = await findArtifacts(context, digests)
  const artifacts = rows.map(({digest, size, file_name: fileName}) => ({digest, size, fileName}))
  if (project === undefined) return artifacts
  const names = await projectArtifactNames(context, project, digests)
  return artifacts.flatMap((artifact) => {
    const fileName = names.get(artifact.digest)
    return fileName === undefined ? [] : [{...artifact, fileName}]
  })
}

/** Records a file whose bytes have been received and have its digest. */
export async function recordArtifact(
  context: Context,
  {digest, size, fileName}: Artifact,
): Promise<void> {
  const {project} = context.caller
  if ((await artifactsOfCaller(context, [digest])).length > 0) return
  await addArtifact(context, {digest, size, file_name: fileName})
  if (project) await addProjectArtifact(context, {project, digest, file_name: fileName})
  await audit(context, [
    {action: 'artifact.upload', subject: `artifact/${digest}`, details: {fileName, size, project}},
  ])
}
