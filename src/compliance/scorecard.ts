import type {
  ComplianceStatus,
  RequirementStatus,
  Scorecard,
  Tally,
  Unmet,
} from '../model/compliance.ts'
import {groupBy} from '../support/records.ts'
import {isMet} from './requirement.ts'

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
