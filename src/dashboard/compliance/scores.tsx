import type {ReactNode} from 'react'
import {isOverridden, reservationOf, type TalliedScore} from '../../compliance/scorecard.ts'
import type {RequirementStatus, Score, Status, Tally} from '../../model/compliance.ts'
import {resultOf} from '../../ui/reports/content.ts'
import {Badge, Meter, type Tone} from '../components/index.ts'
import {countText, numberText} from '../format.ts'
import {sumOf} from './portfolio.ts'

interface Look {
  label: string
  tone: Tone
}

/** From the best to the worst, with what is left out of the score last. */
export const STATUS_LOOKS: Record<Status, Look> = {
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
export function isAssessed<T extends Score>(score: T | undefined): score is T {
  return score !== undefined && (score.total > 0 || score.compliant)
}

export function ComplianceBadge({score}: {score?: TalliedScore}): ReactNode {
  if (!isAssessed(score)) return <Badge tone="absent">Not assessed</Badge>
  return <Badge tone={toneOf(score)}>{resultOf(score)}</Badge>
}

/** Green is for what complies by its evidence alone. */
function toneOf(score: TalliedScore): Tone {
  const reservation = reservationOf(score)
  if (reservation) return reservation === 'in grace period' ? 'warn' : 'info'
  return score.compliant ? 'good' : 'bad'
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

/** Its rows add up to the score's total and the exceptions. */
export function Breakdown({counts, overrides, total}: Tally & Pick<Score, 'total'>): ReactNode {
  const statuses = (Object.keys(STATUS_LOOKS) as Status[]).map((status) => ({
    ...STATUS_LOOKS[status],
    count: counts[status] ?? 0,
  }))
  const gaps = total + (counts.EXCEPTION ?? 0) - sumOf(statuses, ({count}) => count)
  const rows = [
    ...statuses,
    {label: 'Nothing to judge', tone: 'absent', count: gaps} as const,
  ].filter(({count}) => count > 0)
  const shares = rows.map(({label, tone, count}) => ({
    value: count,
    tone,
    label: `${label}: ${count}`,
  }))
  return (
    <>
      <Meter shares={shares} />
      <dl className="legend">
        {rows.map(({label, tone, count}) => (
          <div key={label}>
            <dt>
              <Badge tone={tone}>{label}</Badge>
            </dt>
            <dd>{numberText(count)}</dd>
          </div>
        ))}
      </dl>
      {overrides > 0 && (
        <p className="quiet small">Includes {countText(overrides, 'override')} of the evidence.</p>
      )}
    </>
  )
}
