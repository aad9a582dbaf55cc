import type {Address} from './address.ts'

export const DAY_MS = 24 * 60 * 60 * 1000

export const PERIODS = {
  '7d': {days: 7, label: '7 days'},
  '30d': {days: 30, label: '30 days'},
  '90d': {days: 90, label: '90 days'},
  '1y': {days: 365, label: '1 year'},
} as const

export type PeriodName = keyof typeof PERIODS

export const PERIOD_NAMES = Object.keys(PERIODS) as PeriodName[]

export interface Period {
  name: PeriodName
  days: number
  label: string
  from: Date
  to: Date
  /** The start of the period of the same length that ends at `from`. */
  previousFrom: Date
}

/** The period that the address asks for, ending at `to`. */
export function periodOf(address: Address, to: Date): Period {
  const name = address.oneOf('period', PERIOD_NAMES) ?? '30d'
  const {days, label} = PERIODS[name]
  const before = (periods: number): Date => new Date(to.getTime() - periods * days * DAY_MS)
  return {name, days, label, from: before(1), to, previousFrom: before(2)}
}
