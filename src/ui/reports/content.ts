import {reservationOf, tallied, type TalliedScore} from '../../compliance/scorecard.ts'
import type {
  Check,
  Citation,
  ComplianceStatus,
  FrameworkStatus,
  RequirementStatus,
  Score,
} from '../../model/compliance.ts'

/** One policy or proof that a requirement names. Its status takes all of its rows into account. */
export interface CheckEvidence {
  check: string
  status: string
  rows: EvidenceRow[]
}

/** One result or proof, or the lack of any. */
export interface EvidenceRow {
  outcome: string
  /** The workflow and material, or the file and who submitted it. */
  source: string
  digest: string
  time: string
  notes: string[]
}

export interface AdjustmentRow {
  requirement: RequirementStatus
  type: string
  reason: string
  expires: string
  grantedIn: string
  evidenceSays: string
}

const OUTCOMES: Record<Citation['outcome'], string> = {
  passed: 'passed',
  failed: 'failed',
  skipped: 'skipped',
  mismatched: 'did not count',
  'not-run': 'did not run',
}

export const READING_NOTE =
  'The score is the share of requirements that are PASS or in a GRACE_PERIOD. Exceptions are left out of it, and overrides count. A proof is recorded, not judged. Times are those of the control plane, in UTC.'

/** How to check a digest, as a label and a command. */
export const CHECKING: Array<[string, string]> = [
  ['An attestation', 'chainloop workflow run describe --digest DIGEST --verify'],
  ['A proof', 'chainloop artifact download --digest DIGEST'],
]

export function titleOf({project, product, version}: ComplianceStatus): string {
  return `Compliance report: ${product ?? project} ${version}`
}

export function factsOf(status: ComplianceStatus): Array<[string, string]> {
  const {product, project = '', version, projects, at} = status
  const parts = projects.map(({name, version}) => `${name} ${version ?? '(no version)'}`)
  const subject: Array<[string, string]> = product
    ? [
        ['Product', `${product} ${version}`],
        ['Projects', parts.join(', ') || 'none'],
      ]
    : [['Project', `${project} ${version}`]]
  return [
    ...subject,
    ['As of', at],
    ['Result', resultOf(tallied(status))],
    ['Score', scoreText(status)],
  ]
}

export function resultOf(score: TalliedScore): string {
  const reservation = reservationOf(score)
  if (reservation) return `Compliant ${reservation}`
  return score.compliant ? 'Compliant' : 'Not compliant'
}

export function scoreText({score, met, total}: Score): string {
  return `${score}% (${met} of ${total} met)`
}

export function definitionOf({name, revision, digest}: FrameworkStatus): string {
  return `framework/${name}, ${revision ? `revision ${revision}` : 'built in'}, ${digest}`
}

export function holderOf({project, version}: RequirementStatus): string {
  return project ? `${project} ${version ?? ''}`.trim() : 'the product'
}

export function statusText({status, adjustment}: RequirementStatus): string {
  return adjustment && status !== 'EXCEPTION' ? `${status} (override)` : status
}

export function adjustmentsOf({frameworks}: ComplianceStatus): AdjustmentRow[] {
  const all = frameworks.flatMap(({requirements}) => requirements)
  const once = new Map(all.map((one) => [`${one.name} ${one.project}`, one]))
  return [...once.values()].flatMap((requirement) => {
    const {adjustment, evaluated} = requirement
    if (!adjustment) return []
    const {status, reason, expires = 'never', product, productVersion} = adjustment
    return {
      requirement,
      type: status === 'EXCEPTION' ? 'Exception' : `Override to ${status}`,
      reason,
      expires,
      grantedIn: `${product} ${productVersion}`,
      evidenceSays: evaluated ? `${evaluated.status}: ${evaluated.reason}` : '',
    }
  })
}

export function evidenceOf({checks}: RequirementStatus): CheckEvidence[] {
  return checks.map((check) => ({
    check: `${check.type} ${check.name}${check.optional ? ' (optional)' : ''}`,
    status: check.status,
    rows: rowsOf(check),
  }))
}

function rowsOf(check: Check): EvidenceRow[] {
  const {type, proof, evaluations = []} = check
  const deadlines = deadlinesOf(check)
  if (proof) {
    const {fileName, actor, digest, createdAt: time} = proof
    return [
      {outcome: 'submitted', source: `${fileName}, by ${actor}`, digest, time, notes: deadlines},
    ]
  }
  if (evaluations.length === 0) {
    const outcome = type === 'proof' ? 'not submitted' : 'no result'
    return [{outcome, source: '', digest: '', time: '', notes: []}]
  }
  return evaluations.map((citation) => {
    const {outcome, workflow, material, expiredAt} = citation
    const isCurrent = outcome === 'failed' || (outcome === 'passed' && !expiredAt)
    return {
      outcome: OUTCOMES[outcome],
      source: `workflow ${workflow}${material ? `, material ${material}` : ''}`,
      digest: citation.attestationDigest,
      time: citation.storedAt,
      notes: [...(isCurrent ? deadlines : []), ...notesOf(citation)],
    }
  })
}

export function deadlinesOf({expiresAt, graceEndsAt}: Check): string[] {
  return [
    ...(expiresAt ? [`Fresh until ${expiresAt}`] : []),
    ...(graceEndsAt ? [`Tolerated until ${graceEndsAt}`] : []),
  ]
}

export function notesOf(citation: Citation): string[] {
  const {with: values, overriddenInputs, reason, violations, earlierRevision, expiredAt} = citation
  const given = Object.entries(values).filter(([, value]) => value !== '')
  const inputs = given.map(([name, value]) => `${name}=${value}`).join('; ')
  return [
    ...(inputs ? [`Inputs: ${inputs}`] : []),
    ...(overriddenInputs ? [`Overridden by the build: ${overriddenInputs.join(', ')}`] : []),
    ...(earlierRevision ? ['From an earlier revision of the policy than the current one'] : []),
    ...(expiredAt ? [`Expired at ${expiredAt}`] : []),
    ...(reason ? [`Note: ${reason}`] : []),
    ...violations.map((message) => `Violation: ${message}`),
  ]
}
