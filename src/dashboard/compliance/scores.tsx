import type {ReactNode} from 'react'
import {isOverridden} from '../../compliance/scorecard.ts'
import type {RequirementStatus, Score, Scorecard, Status} from '../../model/compliance.ts'
import {resultOf} from '../../ui/reports/content.ts'
import {Badge, Meter, type Tone} from '../components/index.ts'
import {countText, numberText} from '../format.ts'

/** From the best to the worst, with what is left out of the score last. */
export const STATUS_LOOKS: Record<Status, {label: string; tone: Tone}> = {
  PASS: {label: 'Pass', tone: 'good'},
  GRACE_PERIOD: {label: 'Grace period', tone: 'warn'},
  PARTIAL: {label: 'Partial', tone: 'warn'},
  NOT_AVAILABLE: {label: 'Not available', tone: 'absent'},
  EXPIRED: {label: 'Expired', tone: 'bad'},
  FAIL: {label: 'Fail', tone: 'bad'},
  EXCEPTION: {label: 'Exception', tone: 'info'},
}

const WORST_FIRST: Status[] = [
  'FAIL',
  'EXPIRED',
  'NOT_AVAILABLE',
  'PARTIAL',
  'GRACE_PERIOD',
  'EXCEPTION',
  'PASS',
]

/** An override ranks before the status that it gives, so that it is what a summary shows. */
export function worstFirst<T extends Pick<RequirementStatus, 'status' | 'adjustment'>>(
  items: T[],
): T[] {
  const rankOf = ({status, adjustment}: T): number =>
    WORST_FIRST.indexOf(status) - (adjustment ? 0.5 : 0)
  return items.toSorted((left, right) => rankOf(left) - rankOf(right))
}

export function StatusBadge({status}: {status: Status}): ReactNode {
  const {label, tone} = STATUS_LOOKS[status]
  return <Badge tone={tone}>{label}</Badge>
}

export function RequirementBadge({requirement}: {requirement: RequirementStatus}): ReactNode {
  const {status} = requirement
  if (!isOverridden(requirement)) return <StatusBadge status={status} />
  return (
    <Badge tone={status === 'PASS' ? 'info' : 'bad'}>{STATUS_LOOKS[status].label} (override)</Badge>
  )
}

/** With nothing to judge the score is 0, which a reader would take for a measurement. */
export function isAssessed(score: Score | undefined): score is Score {
  return score !== undefined && (score.total > 0 || score.compliant)
}

export function ComplianceBadge({score}: {score?: Score}): ReactNode {
  if (!isAssessed(score)) return <Badge tone="absent">Not assessed</Badge>
  if (score.total === 0) return <Badge tone="info">Compliant by exception</Badge>
  return <Badge tone={score.compliant ? 'good' : 'bad'}>{resultOf(score)}</Badge>
}

export function metText({met, total}: Pick<Score, 'met' | 'total'>): string {
  return `${numberText(met)} of ${numberText(total)}`
}

export function ScoreBar({score}: {score?: Score}): ReactNode {
  if (!isAssessed(score)) return <span className="quiet">No score</span>
  const label = `${metText(score)} met`
  return (
    <div className="score">
      <Meter total={100} shares={[{value: score.score, tone: 'accent', label}]} />
      <strong>{score.score}%</strong>
    </div>
  )
}

export function Breakdown({counts, overrides}: Pick<Scorecard, 'counts' | 'overrides'>): ReactNode {
  const present = (Object.keys(STATUS_LOOKS) as Status[]).filter((status) => counts[status])
  const shares = present.map((status) => {
    const {label, tone} = STATUS_LOOKS[status]
    return {value: counts[status] ?? 0, tone, label: `${label}: ${counts[status]}`}
  })
  return (
    <>
      <Meter shares={shares} />
      <dl className="legend">
        {present.map((status) => (
          <div key={status}>
            <dt>
              <StatusBadge status={status} />
            </dt>
            <dd>{numberText(counts[status] ?? 0)}</dd>
          </div>
        ))}
      </dl>
      {overrides > 0 && (
        <p className="quiet small">Includes {countText(overrides, 'override')} of the evidence.</p>
      )}
    </>
  )
}
