import {KINDS} from '../../model/resources.ts'
import {DIGEST_PATTERN} from '../../support/digest.ts'
import {
  anyText,
  closed,
  flag,
  list,
  map,
  oneOf,
  open,
  text,
  whole,
  type JsonSchema,
} from './json-schema.ts'

export const kind = oneOf(KINDS)
export const name = text(600)
export const digest = {type: 'string', pattern: DIGEST_PATTERN.source}
export const runState = oneOf(['initialized', 'success', 'error', 'expired', 'canceled'])
export const policyOutcome = oneOf([
  'NOT_APPLICABLE',
  'PASSED',
  'SKIPPED',
  'WARNING',
  'BLOCKED',
  'BYPASSED',
])
export const resourceId = closed({kind, name})
export const runner = closed({type: text(64), 'url?': text(4096)})

const time = anyText('ISO 8601, in UTC.')
const document = {
  type: 'object',
  description: 'A resource, as the JSON Schemas in `schemas/` describe it.',
}
const place = closed({file: text(8192), 'line?': whole(0), 'column?': whole(0)})

export const submission = {
  resources: list(
    closed({
      document,
      'packed?': flag('Whether its `embedded` values are `{"source": <digest>}`.'),
      'origins?': map(place, 'Where embedded parts were read, for messages.'),
    }),
  ),
  'sources?': map(anyText(), 'What packed documents embed: JSON texts, by their digest.'),
  'broken?': list(resourceId),
}

export const requestId = {
  'requestId?': text(128, 'A request repeated with the same id is answered, not redone.'),
}

export const paging = {
  'limit?': whole(1, 1000),
  'cursor?': text(1024, 'The `next` of the page before.'),
}

export function page(item: JsonSchema): JsonSchema {
  return open({items: list(item), 'next?': anyText()})
}

export function ref(type: keyof typeof NAMED_TYPES): JsonSchema {
  return refTo(type)
}

function refTo(type: string): JsonSchema {
  return {$ref: `#/components/schemas/${type}`}
}

/** What answers are made of. */
export const NAMED_TYPES = {
  Problem: open({
    code: anyText(),
    message: anyText(),
    'next?': anyText('What to do about it.'),
    'at?': place,
    'resource?': resourceId,
    'path?': list({type: ['string', 'integer']}),
    'warning?': flag(),
  }),
  ChangeSet: open({
    changes: list(
      open({
        kind,
        name,
        action: oneOf(['created', 'updated', 'unchanged', 'pruned', 'deleted']),
        revision: whole(1),
        'previous?': document,
      }),
    ),
    warnings: list(refTo('Problem')),
  }),
  StoredResource: open({
    kind,
    name,
    resource: document,
    digest,
    builtIn: flag(),
    'id?': anyText(),
    'revision?': whole(1),
    'latestRevision?': whole(1),
    'set?': name,
    'createdAt?': time,
    'revisionCreatedAt?': time,
    'deletedAt?': time,
    'usedBy?': list(resourceId),
    'workflows?': list(open({id: anyText(), name, project: name})),
  }),
  HistoryEvent: open({
    revision: whole(1),
    action: oneOf(['created', 'updated', 'pruned', 'deleted']),
    'digest?': digest,
    actor: anyText(),
    createdAt: time,
  }),
  Workflow: open({
    id: anyText(),
    name,
    project: name,
    team: anyText(),
    description: anyText(),
    contractName: name,
    'contractRevisionLatest?': whole(1),
    runsCount: whole(0),
    createdAt: time,
    'lastRun?': refTo('Run'),
  }),
  Run: open({
    id: anyText(),
    state: runState,
    'reason?': anyText(),
    createdAt: time,
    'finishedAt?': time,
    'expiresAt?': time,
    workflow: refTo('Workflow'),
    version: open({id: anyText(), name, prerelease: flag()}),
    contract: open({name, revision: whole(1), digest, latestRevision: whole(1)}),
    runner,
    'attestationDigest?': digest,
    'policyOutcome?': policyOutcome,
  }),
  Artifact: open({digest, size: whole(0, Number.MAX_SAFE_INTEGER), fileName: anyText()}),
  Referrer: open({
    digest: anyText(),
    kind: anyText(),
    downloadable: flag(),
    createdAt: time,
    'references?': list(refTo('Referrer')),
    'metadata?': map(anyText()),
    'annotations?': map(anyText()),
  }),
}
