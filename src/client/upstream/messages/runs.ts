import {
  bytes,
  choice,
  flag,
  integer,
  list,
  mapOf,
  message,
  optional,
  text,
} from '../grpc/protobuf.ts'
import {method, moment, nothing, pageGiven, pageWanted, runnerType} from './common.ts'
import {contractRevision} from './contracts.ts'

const runState = choice([undefined, 'initialized', 'success', 'error', 'expired', 'canceled'])
const policyOutcome = choice([
  undefined,
  'NOT_APPLICABLE',
  'PASSED',
  'SKIPPED',
  'WARNING',
  'BLOCKED',
  'BYPASSED',
])

const workflowFields = {
  id: [1, text],
  name: [2, text],
  project: [3, text],
  team: [4, text],
  createdAt: [5, moment],
  runsCount: [6, integer],
  contractName: [8, text],
  description: [10, text],
  contractRevisionLatest: [11, integer],
} as const
export const workflow = message(workflowFields)

export const run = message({
  id: [1, text],
  createdAt: [2, moment],
  finishedAt: [3, moment],
  reason: [5, text],
  workflow: [6, optional(workflow)],
  runnerUrl: [7, text],
  runnerType: [8, runnerType],
  contract: [9, optional(message({name: [6, text]}))],
  revision: [10, integer],
  latestRevision: [11, integer],
  state: [12, runState],
  version: [13, optional(message({id: [1, text], name: [2, text], prerelease: [3, flag]}))],
  policies: [15, optional(message({outcome: [1, policyOutcome]}))],
})

export const evaluation = message({
  name: [1, text],
  materialName: [2, optional(text)],
  annotations: [4, optional(mapOf(text))],
  description: [5, optional(text)],
  with: [7, optional(mapOf(text))],
  type: [8, text],
  violations: [9, list(message({subject: [1, text], message: [2, text], suppress: [3, flag]}))],
  policy: [
    10,
    optional(
      message({name: [1, text], digest: [2, mapOf(text)], organization: [3, text], uri: [4, text]}),
    ),
  ],
  skipped: [12, flag],
  skipReasons: [13, optional(list(text))],
  requirements: [14, optional(list(text))],
  gate: [16, optional(flag)],
})

const attestation = message({
  digest: [7, text],
  evaluations: [8, mapOf(message({items: [1, list(evaluation)]}))],
  bundle: [10, bytes],
})

export const GET_RUN = method(
  'WorkflowRunService/View',
  message({id: [1, text], digest: [2, text]}),
  message({result: [1, message({run: [1, run], attestation: [2, optional(attestation)]})]}),
)

export const LIST_RUNS = method(
  'WorkflowRunService/List',
  message({
    workflow: [1, text],
    page: [2, pageWanted],
    state: [3, runState],
    project: [4, text],
    violations: [6, choice([undefined, 'some'])],
    outcome: [7, policyOutcome],
    version: [9, text],
  }),
  message({runs: [1, list(run)], page: [2, pageGiven]}),
)

export const LIST_WORKFLOWS = method(
  'WorkflowService/List',
  message({
    projects: [3, list(text)],
    page: [9, message({number: [1, integer], size: [2, integer]})],
  }),
  message({
    workflows: [1, list(message({...workflowFields, lastRun: [7, optional(run)]}))],
    page: [2, message({total: [3, integer]})],
  }),
)

export const GET_WORKFLOW = method(
  'WorkflowService/View',
  message({workflow: [1, text], project: [2, text]}),
  message({workflow: [1, message({...workflowFields, lastRun: [7, optional(run)]})]}),
)

export const CREATE_WORKFLOW = method(
  'WorkflowService/Create',
  message({
    workflow: [1, text],
    project: [2, text],
    contractName: [3, text],
    contractContent: [4, bytes],
    team: [5, text],
    description: [6, text],
  }),
  message({workflow: [1, workflow]}),
  {once: true},
)

export const UPDATE_WORKFLOW = method(
  'WorkflowService/Update',
  message({
    workflow: [1, text],
    project: [3, text],
    team: [4, text],
    description: [6, text],
    contractName: [7, text],
  }),
  message({workflow: [1, workflow]}),
)

/** Given a contract's content, it would also rewrite the contract of a workflow that exists. */
export const ENSURE_WORKFLOW = method(
  'AttestationService/FindOrCreateWorkflow',
  message({
    workflow: [4, text],
    project: [5, text],
    contractName: [6, text],
    contractContent: [7, bytes],
  }),
  message({workflow: [1, workflow]}),
)

export const GET_WORKFLOW_CONTRACT = method(
  'AttestationService/GetContract',
  message({revision: [1, integer], workflow: [2, text], project: [3, text]}),
  message({result: [1, message({workflow: [1, workflow], revision: [2, contractRevision]})]}),
)

const openedRun = message({
  run: [2, run],
  organization: [3, text],
  blockOnPolicyViolation: [4, flag],
  signing: [5, optional(message({timestampUrl: [1, text], authority: [2, text]}))],
  allowedHosts: [6, list(text)],
  collectsAgentConfig: [8, flag],
  skipsRunnerVariables: [9, flag],
})

export const OPEN_RUN = method(
  'AttestationService/Init',
  message({
    revision: [1, integer],
    runnerUrl: [2, text],
    runnerType: [3, runnerType],
    workflow: [4, text],
    project: [5, text],
    version: [6, text],
    mustExist: [7, flag],
    useLatest: [8, flag],
    markLatest: [9, flag],
  }),
  message({result: [1, openedRun]}),
  {once: true},
)

export const STORE_ATTESTATION = method(
  'AttestationService/Store',
  message({id: [2, text], release: [3, flag], bundle: [5, bytes]}),
  message({result: [1, message({digest: [2, text]})]}),
  {once: true},
)

export const CANCEL_RUN = method(
  'AttestationService/Cancel',
  message({
    id: [1, text],
    trigger: [2, choice([undefined, 'failure', 'cancellation'])],
    reason: [3, text],
  }),
  nothing,
)

/** The server keeps a field that it does not know, so our own state travels as one. */
const state = message({content: [1000, optional(text)]})

export const READ_STATE = method(
  'AttestationStateService/Read',
  message({id: [1, text]}),
  message({result: [1, message({state: [2, state], digest: [3, text]})]}),
)

export const SAVE_STATE = method(
  'AttestationStateService/Save',
  message({id: [1, text], state: [2, state], baseDigest: [3, text]}),
  message({digest: [1, text]}),
)

export const DELETE_STATE = method(
  'AttestationStateService/Reset',
  message({id: [1, text]}),
  nothing,
)
