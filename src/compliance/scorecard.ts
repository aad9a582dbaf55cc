import type {
  ComplianceStatus,
  FrameworkStatus,
  RequirementStatus,
  Score,
  Scorecard,
  Tally,
  Unmet,
} from '../model/compliance.ts'
import {groupBy} from '../support/records.ts'
import {isMet} from './requirement.ts'

/** A score, and the statuses that it rests on. */
export type TalliedScore = Score & Tally

export type Reservation = 'in grace period' | 'with overrides' | 'by exception' | 'with exceptions'

export function scorecardOf({frameworks, ...status}: ComplianceStatus): Scorecard {
  const all = frameworks.flatMap(({requirements}) => requirements)
  return {
    ...status,
    ...tallyOf(all),
    frameworks: frameworks.map(
      ({name, displayName, score, met, total, compliant, requirements}) => ({
        name,
        displayName,
        score,
        met,
        total,
        compliant,
        ...tallyOf(requirements),
      }),
    ),
    unmet: frameworks.flatMap(({name, requirements}) => unmetIn(name, requirements)),
  }
}

export function tallied(judged: ComplianceStatus | FrameworkStatus): TalliedScore {
  const frameworks = 'frameworks' in judged ? judged.frameworks : [judged]
  return {...judged, ...tallyOf(frameworks.flatMap(({requirements}) => requirements))}
}

/** What must be said along with "compliant", since the evidence alone does not say so. */
export function reservationOf(score: TalliedScore): Reservation | undefined {
  const {compliant, total, counts, overrides} = score
  if (!compliant) return undefined
  if (counts.GRACE_PERIOD) return 'in grace period'
  if (overrides > 0) return 'with overrides'
  if (total === 0) return 'by exception'
  return counts.EXCEPTION ? 'with exceptions' : undefined
}

export function tallyOf(requirements: RequirementStatus[]): Tally {
  const groups = [...groupBy(requirements, ({status}) => status)]
  return {
    counts: Object.fromEntries(groups.map(([status, group]) => [status, group.length])),
    overrides: requirements.filter(isOverridden).length,
  }
}

export function isOverridden({status, adjustment}: RequirementStatus): boolean {
  return adjustment !== undefined && status !== 'EXCEPTION'
}

/** An exception is neither met nor unmet. */
export function isUnmet({status}: Pick<RequirementStatus, 'status'>): boolean {
  return status !== 'EXCEPTION' && !isMet(status)
}

function unmetIn(framework: string, requirements: RequirementStatus[]): Unmet[] {
  const groups = groupBy(requirements.filter(isUnmet), ({name, status}) => `${name} ${status}`)
  return [...groups.values()].map((group) => {
    const {name, displayName, status} = group[0] as RequirementStatus
    return {
      name,
      displayName,
      status,
      framework,
      projects: group.flatMap((one) => one.project ?? []),
    }
  })
}
