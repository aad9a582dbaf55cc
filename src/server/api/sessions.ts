import type {SessionOperations} from '../../control-plane/session-operations.ts'
import {MAX_PERIOD_DAYS, SESSION_VERDICTS} from '../../model/session-stats.ts'
import {EDIT_SOURCES, EDIT_STATUSES} from '../../model/trace.ts'
import {digest, page, paging} from './types.ts'
import type {OperationSpec} from './operations.ts'
import {anyText, closed, flag, list, oneOf, open, text, whole} from './json-schema.ts'

const period = {
  'days?': whole(1, MAX_PERIOD_DAYS),
  'until?': text(64, 'The end of the period, in ISO 8601. Now, by default.'),
}
const search = {'search?': text(4096, 'Words that must all occur.'), ...period, ...paging}
const sessionId = text(4096, "The agent's own id of a session.")

const count = {type: 'integer', minimum: 0}
const numberOrNull = {type: ['number', 'null']}
const partialTotal = open({total: numberOrNull, unknownSessions: count})
const spending = {sessions: count, tokens: partialTotal, costUsd: partialTotal}
const figures = open({
  since: anyText(),
  until: anyText(),
  ...spending,
  failedSessions: count,
  unjudgedSessions: count,
  users: open({active: count, unknownSessions: count}),
  pullRequests: open({known: count, assisted: count, assistedMerged: count, share: numberOrNull}),
  lines: open({ai: count, human: count, aiShare: numberOrNull, unknownSessions: count}),
})
const summary = {
  id: anyText(),
  agent: anyText(),
  'user?': anyText(),
  project: anyText(),
  startedAt: anyText(),
  models: list(anyText()),
  'prompt?': anyText(),
  'aiLines?': count,
  'totalTokens?': count,
  'costUsd?': {type: 'number'},
  verdict: oneOf(SESSION_VERDICTS),
}

export const SESSION_API: Readonly<Record<keyof SessionOperations, OperationSpec>> = {
  getSessionStats: {
    summary: "Sum up a period's AI coding sessions, beside those of the period before",
    request: closed(period),
    response: open({
      days: count,
      current: figures,
      previous: figures,
      change: open({
        sessions: numberOrNull,
        activeUsers: numberOrNull,
        assistedPullRequests: numberOrNull,
        aiShare: numberOrNull,
      }),
      daily: list(open({date: anyText(), sessions: count})),
      topUsers: list(open({user: anyText(), ...spending, aiLines: numberOrNull})),
      models: list(open({model: {type: ['string', 'null']}, ...spending, share: {type: 'number'}})),
    }),
  },
  searchSessions: {
    summary: 'List AI coding sessions, newest first and each once',
    request: closed({
      ...search,
      'user?': text(),
      'model?': text(),
      'verdict?': oneOf(SESSION_VERDICTS),
    }),
    response: page(open(summary)),
  },
  getSession: {
    summary: 'Describe an AI coding session, as all its pushes have left it',
    request: closed({session: sessionId}),
    response: open({
      ...summary,
      policies: list(open({name: anyText(), status: anyText(), messages: list(anyText())})),
      work: list(
        open({commits: list(open({sha: anyText()})), files: list(open({path: anyText()}))}),
      ),
      pullRequests: list(open({url: anyText(), number: anyText(), merged: flag()})),
      conversationDigests: list(digest),
      pushes: list(open({runId: anyText(), attestationDigest: digest, materialDigest: digest})),
    }),
  },
  searchEdits: {
    summary: 'List the edits that agents proposed, newest first',
    request: closed({
      ...search,
      'status?': oneOf(EDIT_STATUSES),
      'source?': oneOf(EDIT_SOURCES),
      'session?': sessionId,
    }),
    response: page(
      open({
        id: anyText(),
        session: anyText(),
        path: anyText(),
        status: oneOf(EDIT_STATUSES),
        source: oneOf(EDIT_SOURCES),
        at: anyText(),
        'prompt?': anyText(),
        'diff?': anyText(),
      }),
    ),
  },
}
