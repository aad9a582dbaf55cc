import type {OperationSpec} from './operations.ts'
import {anyText, closed, flag, map, open, whole} from './json-schema.ts'

const count = whole(0, Number.MAX_SAFE_INTEGER)
const digest = {type: 'string', pattern: '^sha256:[0-9a-f]{64}$'}

export const EXPORT: OperationSpec = {
  summary: 'Read the whole organization as a tar archive',
  request: closed({'skipMissingArtifacts?': flag('Go on without files that the store has lost.')}),
  response: {},
}

export const IMPORT: OperationSpec = {
  summary: 'Fill an empty organization from an archive',
  request: closed({'digest?': digest}),
  response: open({
    digest,
    organization: anyText('The one that it was exported from.'),
    createdAt: anyText(),
    rows: map(count, 'By table.'),
    artifacts: open({count, bytes: count, missing: count}),
    alreadyImported: flag(),
  }),
}
