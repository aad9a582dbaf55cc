import {
  MAX_SCORED_SUBJECTS,
  type ComplianceOperations,
} from '../../control-plane/compliance-operations.ts'
import {STATUSES} from '../../model/compliance.ts'
import {recordedResult} from './preview.ts'
import {digest, name, page, paging, ref, requestId, submission} from './types.ts'
import type {OperationSpec} from './operations.ts'
import {anyText, closed, flag, list, map, oneOf, open, text, whole} from './json-schema.ts'

const subject = {'project?': name, 'product?': name, 'version?': name}
const verdict = {name: anyText(), status: oneOf(STATUSES), reason: anyText()}
const coverage = oneOf(['full', 'partial', 'none'])
const score = {
  score: {type: 'number', minimum: 0, maximum: 100},
  met: whole(0),
  total: whole(0),
  compliant: flag('What a gate asks.'),
}

const proof = open({
  id: anyText(),
  requirement: name,
  name: anyText(),
  ...subject,
  digest,
  fileName: anyText(),
  actor: anyText(),
  createdAt: anyText(),
})

const requirementStatus = open({
  ...verdict,
  scope: oneOf(['PROJECT', 'PRODUCT']),
  'project?': name,
  'version?': name,
  section: list(anyText()),
  'adjustment?': open({status: anyText(), reason: anyText(), product: name, productVersion: name}),
  checks: list(
    open({
      ...verdict,
      type: oneOf(['policy', 'proof']),
      'evaluations?': list(
        open({
          workflow: name,
          attestationDigest: digest,
          storedAt: anyText(),
          outcome: oneOf(['passed', 'failed', 'skipped', 'not-run', 'mismatched']),
          violations: list(anyText()),
        }),
      ),
      'proof?': proof,
    }),
  ),
})

const tally = {
  counts: map(whole(1), 'How many requirements have each status.'),
  overrides: whole(0),
}
const scorecard = open({
  ...subject,
  ...score,
  at: anyText(),
  gaps: list(anyText()),
  projects: list(open({name, 'version?': name, 'missing?': flag()})),
  frameworks: list(open({name, ...score, ...tally})),
  ...tally,
  unmet: list(open({name, framework: name, status: oneOf(STATUSES), projects: list(name)})),
})

const settings = {
  'blockOnPolicyViolation?': flag('Whether a policy whose attachment does not say is a gate.'),
  'allowedHosts?': list(text(253)),
  'autoMatch?': flag('Whether results count for requirements without a link.'),
  'previewFrameworks?': flag('Whether built-in previews may be used.'),
}
const organization = open({id: anyText(), name, settings: open(settings)})

export const COMPLIANCE_API: Readonly<Record<keyof ComplianceOperations, OperationSpec>> = {
  getCompliance: {
    summary: 'Judge a project version or a product version by its frameworks',
    request: closed({...subject, 'framework?': name, 'at?': text(64, 'ISO 8601.')}),
    response: open({
      ...subject,
      ...score,
      at: anyText(),
      gaps: list(anyText()),
      projects: list(open({name, 'version?': name, 'missing?': flag()})),
      frameworks: list(open({name, digest, ...score, requirements: list(requirementStatus)})),
    }),
  },
  getScores: {
    summary: 'Score many project versions and product versions at one moment',
    request: closed({
      subjects: {...list(closed(subject)), maxItems: MAX_SCORED_SUBJECTS},
      'framework?': name,
      'at?': text(64, 'ISO 8601.'),
    }),
    response: open({scores: list(open({'scorecard?': scorecard, 'problem?': ref('Problem')}))}),
  },
  checkRequirements: {
    summary: 'Judge a project version by some requirements, for a gate',
    request: closed({
      project: name,
      version: name,
      'framework?': name,
      'requirements?': list(name),
      'pending?': closed({workflow: name, results: list(recordedResult)}),
    }),
    response: open({requirements: list(open(verdict))}),
  },
  getCoverage: {
    summary: "Find the projects whose contracts have a requirement's policies",
    request: closed({
      requirement: name,
      'proposed?': closed(submission),
      'coverage?': coverage,
      'assigned?': flag(),
      'product?': name,
      ...paging,
    }),
    response: open({
      requirement: name,
      projects: list(
        open({
          project: name,
          coverage,
          assigned: flag(),
          products: list(name),
          policies: list(
            open({
              policy: name,
              status: oneOf(['matched', 'mismatched', 'unmatched']),
              contracts: list(open({contract: name, source: oneOf(['explicit', 'auto'])})),
            }),
          ),
        }),
      ),
      warnings: list(anyText()),
      'next?': anyText(),
    }),
  },
  submitProof: {
    summary: 'Record an uploaded file as a manual proof',
    request: closed({
      id: {type: 'string', pattern: '^[0-9a-f-]{36}$', description: 'A UUID of the client.'},
      ...subject,
      requirement: name,
      name: text(),
      digest,
      fileName: text(),
    }),
    response: proof,
  },
  listProofs: {
    summary: 'List manual proofs, newest first',
    request: closed({...subject, 'requirement?': name, ...paging}),
    response: page(proof),
  },
  listProjects: {
    summary: 'List projects by name',
    request: closed(paging),
    response: page(
      open({name, 'latestVersion?': name, versionsCount: whole(0), workflowsCount: whole(0)}),
    ),
  },
  listVersions: {
    summary: "List a project's versions, newest first",
    request: closed({project: name, ...paging}),
    response: page(open({name, latest: flag(), prerelease: flag(), createdAt: anyText()})),
  },
  getOrganization: {
    summary: "Read the organization's settings",
    request: closed({}),
    response: organization,
  },
  updateOrganization: {
    summary: 'Change the settings that are given',
    request: closed({...settings, ...requestId}),
    response: organization,
  },
}
