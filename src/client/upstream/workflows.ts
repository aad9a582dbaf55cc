import {ifFound} from '../../control-plane/answers.ts'
import type {Operations} from '../../control-plane/interface.ts'
import type {Run, RunState, Workflow} from '../../model/runs.ts'
import {UserError} from '../../support/errors.ts'
import type {Context} from './context.ts'
import type {ReadOf} from './grpc/protobuf.ts'
import {timeOf} from './messages/common.ts'
import {GET_WORKFLOW, LIST_WORKFLOWS, type run, type workflow} from './messages/runs.ts'

type WireWorkflow = ReadOf<typeof workflow>
type WireRun = ReadOf<typeof run>

export const MAX_PAGE_SIZE = 100

export async function listWorkflows(
  context: Context,
  {project, workflow, limit = 50, page = 1}: Parameters<Operations['listWorkflows']>[0],
): ReturnType<Operations['listWorkflows']> {
  // The list's own filter matches any part of a name.
  if (workflow) {
    const found = await ifFound(context.call(GET_WORKFLOW, {project, workflow}))
    return found ? {items: [withLastRun(found.workflow)], total: 1} : {items: [], total: 0}
  }
  if (limit > MAX_PAGE_SIZE) {
    const what = `lists at most ${MAX_PAGE_SIZE} workflows on a page`
    throw new UserError(context.notSupported(what, 'Use --page for the rest.'))
  }
  const request = {projects: project ? [project] : [], page: {number: page, size: limit}}
  const reply = await context.call(LIST_WORKFLOWS, request)
  return {items: reply.workflows.map(withLastRun), total: reply.page.total}
}

function withLastRun({
  lastRun,
  ...workflow
}: WireWorkflow & {lastRun?: WireRun}): Workflow & {lastRun?: Run} {
  return {...workflowOf(workflow), lastRun: lastRun && runOf({...lastRun, workflow})}
}

export function workflowOf({createdAt, ...workflow}: WireWorkflow): Workflow {
  return {...workflow, createdAt: timeOf(createdAt) ?? ''}
}

export function runOf(run: WireRun): Run {
  const {id, workflow, version, policies} = run
  if (!workflow) {
    const message = `The control plane did not say which workflow the run ${id} belongs to.`
    throw new UserError({code: 'SERVER_ERROR', message})
  }
  const outcome = policies?.outcome
  return {
    id,
    state: run.state as RunState,
    reason: run.reason || undefined,
    createdAt: timeOf(run.createdAt) ?? '',
    finishedAt: timeOf(run.finishedAt),
    workflow: workflowOf(workflow),
    version: version ?? {id: '', name: '', prerelease: true},
    contract: {
      name: run.contract?.name || workflow.contractName,
      revision: run.revision,
      latestRevision: run.latestRevision,
      digest: '',
    },
    runner: {type: run.runnerType ?? 'RUNNER_TYPE_UNSPECIFIED', url: run.runnerUrl || undefined},
    policyOutcome: outcome?.startsWith('UNKNOWN') ? undefined : (outcome as Run['policyOutcome']),
  }
}
