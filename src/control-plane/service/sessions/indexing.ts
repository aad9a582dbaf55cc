import type {Run} from '../../../model/runs.ts'
import {ATTESTATION_KEY, type Predicate, type Statement} from '../../../model/statement.ts'
import {SESSION_KIND, type SessionPolicyResult} from '../../../model/trace.ts'
import type {ArtifactStore} from '../../../store/artifacts/store.ts'
import {saveEdits} from '../../../store/sessions/edits.ts'
import {saveSummary} from '../../../store/sessions/summaries.ts'
import {replaceWork} from '../../../store/sessions/work.ts'
import {addSession} from '../../../store/sessions/pushes.ts'
import type {Scope} from '../../../store/tables.ts'
import {own} from '../../../support/records.ts'
import {headOf, nameAt, storedMaterials} from './fields.ts'
import {readSession, type PushedSession} from './material.ts'
import {indexPullRequests, linkSession} from './pull-requests.ts'
import {loadSession} from './summary.ts'
import {workOf} from './work.ts'

/** The index is read from the files that the signature covers; a client has no other way into it. */
export async function indexSessions(
  scope: Scope,
  artifacts: ArtifactStore,
  {digest, run, statement}: {digest: string; run: Run; statement: Statement},
): Promise<void> {
  const {project} = run.workflow
  const sessions: PushedSession[] = []
  const materials = storedMaterials(artifacts, scope.organizationId, statement, SESSION_KIND)
  for await (const material of materials) {
    const session = readSession(material, scope.now)
    const {overview, edits} = session
    overview.user ??= authorOf(statement, overview.commits)
    overview.evidence = {
      attestationDigest: digest,
      materialDigest: material.digest,
      runId: run.id,
      project,
      storedAt: scope.now,
      policies: policyResults(statement.predicate, material.name),
    }
    await addSession(scope, `${run.id}/${material.index}`, session)
    const about = {session: overview.id, agent: overview.agent, user: overview.user, project}
    await saveEdits(
      scope,
      edits.map((edit) => ({...edit, ...about})),
    )
    await linkSession(scope, overview)
    sessions.push(session)
  }

  const changed = await replaceWork(scope, project, workOf(sessions))
  for (const id of new Set([...sessions.map(({overview}) => overview.id), ...changed])) {
    // A commit may hold lines of a session that has yet to be stored.
    const loaded = await loadSession(scope, id)
    if (loaded) await saveSummary(scope, loaded.summary, loaded)
  }
  await indexPullRequests(scope, artifacts, statement)
}

/** Chainloop's own materials name nobody. Whoever made the attested commit stands in. */
function authorOf(statement: Statement, commits: string[]): string | undefined {
  const head = headOf(statement)
  if (!head || !commits.includes(head.sha)) return undefined
  return nameAt(head.annotations, 'author.email')?.toLowerCase()
}

function policyResults(predicate: Predicate, material: string): SessionPolicyResult[] {
  const evaluations = [material, ATTESTATION_KEY].flatMap(
    (key) => own(predicate.policyEvaluations ?? {}, key) ?? [],
  )
  const judged = evaluations.map(
    ({name, gate = false, skipped, violations = [], skipReasons = []}): SessionPolicyResult => {
      if (violations.length > 0)
        return {name, gate, status: 'failed', messages: violations.map(({message}) => message)}
      return {name, gate, status: skipped ? 'skipped' : 'passed', messages: skipReasons}
    },
  )
  const notRun = (predicate.policiesNotRun ?? []).map(
    ({name, gate = false, reason}): SessionPolicyResult => ({
      name,
      gate,
      status: 'skipped',
      messages: [reason],
    }),
  )
  return [...judged, ...notRun]
}
