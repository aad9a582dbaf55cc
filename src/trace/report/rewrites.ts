import type {Session} from '../../attestation/session.ts'
import {continuationOf, continuationsIn} from '../evidence/continued.ts'
import type {FileVersion, RangeAttribution, SessionDetail} from '../model.ts'
import {Tracer} from '../tracer.ts'

/** Evidence names commits as they were pushed. This adds what a rebase or squash made of them. */
export async function withRewrittenCommits(
  context: Session,
  range: RangeAttribution,
): Promise<RangeAttribution> {
  let tracer: Tracer | undefined
  const sessions: SessionDetail[] = []
  for (const session of range.sessions) {
    const commits = [...session.commits]
    for (const {sha, sessions: named} of session.evidence ? range.commits : []) {
      if (!named.includes(session.id) || commits.includes(sha)) continue
      tracer ??= new Tracer(context)
      if (isOwed(tracer, sha, session)) continue
      if (await isRewrite(tracer, sha, session)) commits.push(sha)
    }
    sessions.push({...session, commits})
  }
  return {...range, sessions}
}

/** Whether the commit holds work from after the session's latest evidence. */
function isOwed({git}: Tracer, sha: string, {id, evidence}: SessionDetail): boolean {
  const message = git.commits('--no-walk', sha, '--')[0]?.message ?? ''
  return continuationsIn(message).includes(continuationOf(id, evidence?.attestationDigest ?? ''))
}

async function isRewrite(tracer: Tracer, sha: string, session: SessionDetail): Promise<boolean> {
  const {git} = tracer
  const unpushed = new Set<FileVersion>(tracer.localVersions)
  const isItsEvidence = (version: FileVersion): boolean =>
    !unpushed.has(version) &&
    (version.marks[0]
      ? version.marks[0].session === session.id
      : session.commits.includes(version.commit))

  for (const {path} of git.changes(git.findCommit(`${sha}^`) ?? git.emptyTree(), sha)) {
    const state = (await tracer.trace(sha, path)).at(-1)
    if (state?.commit.sha === sha && state.witnesses.some(isItsEvidence)) return true
  }
  return false
}
