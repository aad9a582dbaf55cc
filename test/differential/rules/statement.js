// The signed statement, also where `run describe` and attestation policies show it.
import {differs, present, SHA256, weAdd, weOmit} from './rule.js'

const EVALUATION = 'predicate/policyEvaluations/*/*'
const INLINE = 'Files are never inlined'
const onInlineStorage = {step: /^(run (?!cas|discovery|statement)|attach )/}
const onOurStore = {step: /^(?!gRPC)/}
const shownAtInit = {step: /^run statement input: init$/}
const shownAtPush = {step: /^run statement input: push$/}
const decoded = (base64) => Buffer.from(base64, 'base64').toString()

/** Upstream reformats a script, so this compares its words. */
function hasSameScript(theirs, ours) {
  const words = (base64) => [...new Set(decoded(base64).match(/[a-z_]\w+/gi))].sort().join()
  return words(theirs) === words(ours)
}

export const STATEMENT_RULES = [
  weOmit(INLINE, 'predicate/materials/*/content', onInlineStorage),
  weOmit(
    INLINE,
    [
      '**/annotations/chainloop.material.cas.inline',
      'attestation/materials/*/annotations/[]/chainloop.material.cas.inline',
      'attestation/materials/*/embeddedInline',
      'attestation/materials/*/raw_value',
    ],
    onInlineStorage,
  ),
  weAdd(
    INLINE,
    [
      '**/annotations/chainloop.material.cas',
      'attestation/materials/*/annotations/[]/chainloop.material.cas',
      'attestation/materials/*/uploadedToCAS',
    ],
    onInlineStorage,
  ),
  differs(INLINE, 'attestation/materials/*/value', {...onInlineStorage, theirs: present, ours: ''}),
  weOmit('evaluations always are', 'predicate/policyEvaluationsRef'),
  weAdd('evaluations always are', 'predicate/policyEvaluations', {
    step: /^((gRPC )?run cas|descriptors|extra blocking organization):/,
  }),
  weOmit('no `casBackend`', 'predicate/casBackend', onOurStore),
  weOmit('`auth` only with a token', 'predicate/auth', onOurStore),

  weAdd('`policiesNotRun`', 'predicate/policiesNotRun'),
  weAdd('`overriddenInputs`', `${EVALUATION}/overriddenInputs`),
  weAdd('findings and `suppressedViolations`', [
    `${EVALUATION}/suppressedViolations`,
    `${EVALUATION}/violations/*/vulnerability`,
  ]),
  differs(
    'findings and `suppressedViolations`',
    'attestation/policy_evaluations/sbom/0/violations',
    {
      step: /run inline: run describe$/,
      theirs: ({length}) => length === 1,
      ours: ([, second]) => second.suppress,
    },
  ),
  differs(
    "A policy's digest covers its scripts",
    [
      `${EVALUATION}/policyReference/digest/sha256`,
      `${EVALUATION}/groupReference/digest/sha256`,
      'attestation/policy_evaluations/*/*/policy_reference/digest/sha256',
    ],
    {theirs: SHA256, ours: SHA256},
  ),
  differs('The common rules follow the script', `${EVALUATION}/sources/*`, {
    theirs: present,
    ours: present,
    both: hasSameScript,
  }),

  differs('a real `builder.id` and `finishedAt`', 'predicate/builder/id', {
    ...shownAtInit,
    theirs: 'chainloop.dev/cli/@',
    ours: 'chainloop.dev/cli/<version>',
  }),
  differs('a real `builder.id` and `finishedAt`', 'predicate/metadata/finishedAt', {
    ...shownAtInit,
    theirs: '1970-01-01T00:00:00Z',
    ours: '<time>',
  }),
  weOmit('results from `init`', 'predicate/policyEvaluations/CHAINLOOP.ATTESTATION', shownAtPush),
  differs(
    'results from `init`',
    ['predicate/policyEvaluationsCount', 'predicate/policyViolationsCount'],
    {...shownAtPush, theirs: 2, ours: 1},
  ),
]
