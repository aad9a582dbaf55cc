import type {PartialTotal, SessionStats} from '../model/session-stats.ts'

/** How figures read, alike on the command line and in the dashboard. */

export const UNKNOWN = 'unknown'

export function dollarText(dollars: number | null | undefined): string {
  if (typeof dollars !== 'number') return UNKNOWN
  if (dollars > 0 && dollars < 0.005) return '<$0.01'
  return dollars.toLocaleString('en-US', {style: 'currency', currency: 'USD'})
}

export function amountText(amount: number | null | undefined): string {
  return typeof amount === 'number' ? amount.toLocaleString('en-US') : UNKNOWN
}

/** A total that lacks some sessions is only a lower bound. */
export function totalText(
  {total, unknownSessions}: PartialTotal,
  format: (total: number) => string,
): string {
  if (total === null) return UNKNOWN
  return unknownSessions > 0 ? `≥ ${format(total).replace('<$0.01', '$0.00')}` : format(total)
}

/** Only nothing is 0%, and only everything is 100%. */
export function percentText(share: number | null): string {
  if (share === null) return UNKNOWN
  const percent = Math.round(share * 100)
  if (percent === 0 && share > 0) return '<1%'
  return percent === 100 && share < 1 ? '>99%' : `${amountText(percent)}%`
}

/** Without its sign. The AI share changes by percentage points, and counts by a ratio. */
export function changeText(figure: keyof SessionStats['change'], change: number): string {
  const size = Math.abs(change)
  if (figure !== 'aiShare') return percentText(size)
  return `${size < 0.0005 ? '<0.1' : (size * 100).toFixed(1)} points`
}
