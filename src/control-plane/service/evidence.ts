import {policyKey, resultsOf} from '../../compliance/results.ts'
import type {
  Evidence,
  PendingRun,
  RecordedResult,
  WorkflowEvidence,
} from '../../model/compliance.ts'
import type {Plan} from '../../model/plan.ts'
import type {Run} from '../../model/runs.ts'
import {evaluationsOf, type Predicate} from '../../model/statement.ts'
import {latestProofsOfEach} from '../../store/proofs.ts'
import {addResults, failedLinks, historyOf, latestResults} from '../../store/results.ts'
import {END_OF_TIME} from '../../store/settings.ts'
import {inChunks, type Scope} from '../../store/tables.ts'
import {findWorkflows} from '../../store/workflows.ts'
import {digestOf} from '../../support/digest.ts'
import {groupBy} from '../../support/records.ts'

/** Files what an attestation says, so that no status has to open one. */
export async function indexEvidence(
  scope: Scope,
  run: Run,
  plan: Plan,
  predicate: Predicate,
  attestationDigest: string,
): Promise<void> {
  const verdicts = {evaluations: evaluationsOf(predicate), notRun: predicate.policiesNotRun}
  const all = resultsOf(plan, verdicts, predicate.materials)
  const policies = [...groupBy(all, ({policy}) => policyKey(policy))].map(([key, results]) => ({
    key,
    results,
    signature: signatureOf(results, plan),
  }))
  const series = {workflowId: run.workflow.id, versionId: run.version.id}
  await addResults(scope, series, {runId: run.id, attestationDigest}, policies)
}

/** A project version's evidence. Its histories can be read only while the transaction lasts. */
export async function loadEvidence(
  scope: Scope,
  project: string,
  version: {id: string; name: string},
  until = END_OF_TIME,
): Promise<Evidence> {
  const [evidence] = await loadEvidenceOfEach(scope, [{project, version}], until)
  return evidence as Evidence
}

/** As `loadEvidence` for each, with fewer queries. */
export async function loadEvidenceOfEach(
  scope: Scope,
  subjects: Array<{project: string; version: {id: string; name: string}}>,
  until: string,
): Promise<Evidence[]> {
  const evidence: Evidence[] = []
  for (const chunk of inChunks(subjects)) {
    const owners = chunk.map(({project, version}) => ({name: project, version: version.name}))
    const stored = await findWorkflows(scope, {projects: owners.map(({name}) => name)})
    const workflowsOf = groupBy(stored, ({project}) => project)
    const proofs = await latestProofsOfEach(scope, 'project', owners, until)
    const links = await failedLinks(
      scope,
      chunk.map(({version}) => version.id),
    )
    for (const [index, {project, version}] of chunk.entries()) {
      const workflows: WorkflowEvidence[] = []
      for (const {id, name} of workflowsOf.get(project) ?? []) {
        const latest = await latestResults(scope, {workflowId: id, versionId: version.id}, until)
        if (latest) workflows.push({workflow: name, ...latest})
      }
      const linkedPolicies = links.filter(({versionId}) => versionId === version.id)
      evidence.push({workflows, proofs: proofs[index] ?? [], linkedPolicies})
    }
  }
  return evidence
}

/** The evidence as it will be once the run is stored. */
export async function withPendingRun(
  scope: Scope,
  stored: Evidence,
  {project, versionId}: {project: string; versionId?: string},
  {workflow, results}: PendingRun,
): Promise<Evidence> {
  const known = (await findWorkflows(scope, {project})).find(({name}) => name === workflow)
  const pending: WorkflowEvidence = {
    workflow,
    results,
    runId: '',
    attestationDigest: '',
    storedAt: scope.now,
    history: known && ((key) => historyOf(scope, {workflowId: known.id, versionId}, key)),
  }
  const others = stored.workflows.filter((one) => one.workflow !== workflow)
  return {...stored, workflows: [pending, ...others]}
}

/** Only `auto_match` reads the words of violations, so without it one failure is like the next. */
function signatureOf(results: RecordedResult[], plan: Plan): string {
  // Digests change with every build. What tells is only which results share one.
  const positions = new Map(results.map(({materialDigest}, index) => [materialDigest, index]))
  const telling = results.map(({violations, reason, materialDigest, ...result}) => [
    result,
    positions.get(materialDigest),
    plan.policies[result.policy.digest]?.resource.spec.auto_match ? violations : [],
  ])
  return digestOf(JSON.stringify(telling))
}
