import {STATUSES} from '../../model/compliance.ts'
import {digest, name, resourceId, submission} from './types.ts'
import type {OperationSpec} from './operations.ts'
import {anyText, closed, flag, list, map, oneOf, open} from './json-schema.ts'

export const recordedResult = closed({
  policy: closed({name, digest, source: oneOf(['built-in', 'organization', 'embedded'])}),
  with: map(anyText()),
  requirements: list(name),
  'overriddenInputs?': list(anyText()),
  'material?': anyText(),
  'materialDigest?': anyText(),
  'kind?': anyText(),
  outcome: oneOf(['passed', 'failed', 'skipped', 'not-run']),
  violations: list(anyText()),
  'reason?': anyText(),
})

export const PREVIEW_API: OperationSpec = {
  summary: 'Judge every requirement as if resources were applied and builds stored',
  request: closed({
    'proposed?': closed(submission),
    'pruned?': list(resourceId),
    'rebuilds?': list(
      closed({project: name, workflow: name, version: name, results: list(recordedResult)}),
    ),
  }),
  response: open({
    requirements: list(
      open({
        'product?': name,
        'productVersion?': name,
        'framework?': name,
        requirement: name,
        'project?': name,
        'version?': name,
        status: oneOf(STATUSES),
        reason: anyText(),
        'uncertain?': flag('A policy that could not be replayed may decide it.'),
      }),
    ),
  }),
}
