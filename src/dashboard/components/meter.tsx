import type {ReactNode} from 'react'
import type {Tone} from './badge.tsx'

export interface Share {
  value: number
  tone: Tone | 'accent'
  label: string
}

/** A thin bar of shares of `total`, which by default is their sum. Say the figures beside it. */
export function Meter({shares, total}: {shares: Share[]; total?: number}): ReactNode {
  const sumOf = (some: Share[]): number => some.reduce((sum, {value}) => sum + value, 0)
  const whole = total ?? sumOf(shares)
  const drawn = shares.filter(({value}) => value > 0 && whole > 0)
  const percent = (value: number): string => `${((100 * value) / whole).toFixed(2)}%`
  return (
    <svg className="meter" role="img" aria-label={drawn.map(({label}) => label).join(', ')}>
      {drawn.map(({value, tone, label}, index) => (
        <rect
          key={index}
          className={tone}
          x={percent(sumOf(drawn.slice(0, index)))}
          width={percent(value)}
          height="100%"
        >
          <title>{label}</title>
        </rect>
      ))}
    </svg>
  )
}
