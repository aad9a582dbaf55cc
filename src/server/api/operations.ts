import type {OperationName} from '../../control-plane/interface.ts'
import {ACCESS_API} from './access.ts'
import {COMPLIANCE_API} from './compliance.ts'
import {PREVIEW_API} from './preview.ts'
import {SESSION_API} from './sessions.ts'
import {
  digest,
  kind,
  name,
  page,
  paging,
  policyOutcome,
  ref,
  requestId,
  resourceId,
  runner,
  runState,
  submission,
} from './types.ts'
import {
  anyText,
  closed,
  flag,
  list,
  oneOf,
  open,
  text,
  whole,
  type JsonSchema,
  type ObjectSchema,
} from './json-schema.ts'

export interface OperationSpec {
  summary: string
  /** The path's parameters together with the query or the body. */
  request: ObjectSchema
  response: JsonSchema
}

const id = text(128, 'The id of a run.')
const contractChoice = {'contractName?': name, 'contractFile?': closed(submission)}
const warnings = list(ref('Problem'))
const repository = {'rootCommit?': text(64), 'remote?': text(2048)}
const pem = text(16_384, 'PEM.')

/** What each operation takes and gives. Requests are checked against it; OpenAPI is made from it. */
export const API: Readonly<Record<OperationName, OperationSpec>> = {
  ...ACCESS_API,
  apply: {
    summary: 'Check a batch of resources and store all of it, or none',
    request: closed({
      ...submission,
      ...requestId,
      'dryRun?': flag(),
      'set?': name,
      'prune?': flag('Removes what the set owns and the batch lacks.'),
      'withPrevious?': flag('Adds the stored form of whatever changes.'),
      'only?': oneOf(['create', 'update']),
    }),
    response: ref('ChangeSet'),
  },
  deleteResources: {
    summary: 'Delete resources that nothing else refers to',
    request: closed({resources: list(resourceId), 'dryRun?': flag(), ...requestId}),
    response: ref('ChangeSet'),
  },
  listResources: {
    summary: 'List the stored or the built-in resources of a kind',
    request: closed({kind, 'builtIn?': flag(), ...paging}),
    response: page(ref('StoredResource')),
  },
  getResource: {
    summary: 'Read one revision of a resource',
    request: closed({kind, name, 'revision?': whole(1)}),
    response: ref('StoredResource'),
  },
  getHistory: {
    summary: 'List the revisions and deletions of a resource, oldest first',
    request: closed({kind, name, ...paging}),
    response: page(ref('HistoryEvent')),
  },
  saveWorkflow: {
    summary: 'Create or update a workflow',
    request: closed({
      project: name,
      workflow: name,
      only: oneOf(['create', 'update']),
      'team?': text(),
      'description?': text(16_384),
      ...contractChoice,
      ...requestId,
    }),
    response: open({workflow: ref('Workflow'), warnings}),
  },
  listWorkflows: {
    summary: 'List workflows',
    request: closed({
      'project?': name,
      'workflow?': name,
      'limit?': whole(1, 1000),
      'page?': whole(1),
    }),
    response: open({items: list(ref('Workflow')), total: whole(0)}),
  },
  startRun: {
    summary: 'Start a run, and pin its contract, groups and policies',
    request: closed({
      id: {
        type: 'string',
        pattern: '^[0-9a-f-]{36}$',
        description: 'A UUID that the client chooses.',
      },
      project: name,
      workflow: name,
      ...contractChoice,
      'defaultContract?': text(600, 'For a new workflow that names no contract, if it exists.'),
      'contractRevision?': whole(1),
      'version?': closed({
        'name?': name,
        'useLatest?': flag(),
        'mustExist?': flag(),
        'markLatest?': flag(),
      }),
      'runner?': runner,
      'dryRun?': flag(),
    }),
    response: open({
      run: ref('Run'),
      plan: open({
        formatVersion: whole(1),
        materials: list({}),
        attachments: list({}),
        policies: open({}),
      }),
      caller: open({
        organization: open({id: anyText(), name, settings: open({})}),
        actor: anyText(),
      }),
      warnings,
    }),
  },
  getRun: {summary: 'Read a run', request: closed({id}), response: ref('Run')},
  listRuns: {
    summary: 'List runs, newest first',
    request: closed({
      'project?': name,
      'workflow?': name,
      'version?': name,
      'state?': runState,
      'outcomes?': list(policyOutcome),
      ...paging,
    }),
    response: page(ref('Run')),
  },
  cancelRun: {
    summary: 'End a run without an attestation',
    request: closed({id, trigger: oneOf(['failure', 'cancellation']), 'reason?': text(16_384)}),
    response: ref('Run'),
  },
  getRunState: {
    summary: 'Read the crafting state that a client left here',
    request: closed({id}),
    response: open({digest, content: anyText()}),
  },
  saveRunState: {
    summary: 'Replace the crafting state, if it still has the base digest',
    request: closed({id, content: anyText(), 'baseDigest?': digest, ...requestId}),
    response: open({digest}),
  },
  deleteRunState: {summary: 'Remove the crafting state', request: closed({id}), response: open({})},
  certifyKey: {
    summary: 'Certify a short-lived signing key for an open run',
    request: closed({
      id,
      publicKey: pem,
      proof: text(4096, 'Base64 of a signature that shows possession.'),
    }),
    response: open({certificate: pem}),
  },
  getTrustRoot: {
    summary: 'Read the certificates of the CAs: all, or those that may vouch for one bundle',
    request: closed({'bundleDigest?': digest}),
    response: open({
      chain: pem,
      'organization?': anyText("The one that the bundle's certificate must name."),
    }),
  },
  storeAttestation: {
    summary: 'Check an attestation against its run, and store it',
    request: closed({
      id,
      bundle: anyText('Base64 of the Sigstore bundle.'),
      'publicKey?': pem,
      'release?': flag(),
    }),
    response: ref('Run'),
  },
  getAttestation: {
    summary: 'Read an attestation, byte for byte',
    request: closed({digest: text(200)}),
    response: open({digest, runId: id, bundle: anyText('Base64.'), 'publicKey?': pem}),
  },
  ...COMPLIANCE_API,
  ...SESSION_API,
  previewCompliance: PREVIEW_API,
  listSessions: {
    summary: 'List the AI coding sessions in stored attestations, of one repository or of all',
    request: closed({...repository, ...paging}),
    response: page(
      open({
        id: anyText(),
        agent: anyText(),
        startedAt: anyText(),
        commits: list(anyText()),
        evidence: open({attestationDigest: digest, materialDigest: digest}),
      }),
    ),
  },
  findFileVersions: {
    summary: "Find a repository's attributed files, by path or by the fingerprints of lines",
    request: closed({
      ...repository,
      'path?': text(4096),
      'keys?': {...list(text(200)), maxItems: 500},
      ...paging,
    }),
    response: page(
      open({
        commit: anyText(),
        path: anyText(),
        prints: list(anyText()),
        marks: list(open({start: whole(1), end: whole(1), session: anyText()})),
      }),
    ),
  },
  getArtifact: {
    summary: 'Read the size and name of a stored file',
    request: closed({digest: text(200)}),
    response: ref('Artifact'),
  },
  discover: {
    summary: 'Find what a digest is, and the attestations that mention it',
    request: closed({digest: text(200), 'kind?': text(64), ...paging}),
    response: open({result: ref('Referrer'), 'next?': anyText()}),
  },
}

export const UPLOAD: OperationSpec = {
  summary: 'Store a file, which must have this digest',
  request: closed({digest, 'fileName?': text()}),
  response: ref('Artifact'),
}

export const DOWNLOAD: OperationSpec = {
  summary: 'Read a stored file',
  request: closed({digest}),
  response: {},
}
