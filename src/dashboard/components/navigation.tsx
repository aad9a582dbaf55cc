import type {ReactNode} from 'react'
import {PERIOD_NAMES, PERIODS, type Period} from '../period.ts'
import {Link} from './link.tsx'
import {usePlace} from './place.ts'

export interface Choice {
  label: ReactNode
  to: string
  current: boolean
}

/** `next` is the cursor of the next page, which goes in the field `name`. */
export function Pager({next, name = 'cursor'}: {next?: string; name?: string}): ReactNode {
  const {address} = usePlace()
  const isFirst = !address.fields[name]
  if (isFirst && !next) return null
  return (
    <nav className="pager" aria-label="Pages">
      {!isFirst && (
        <Link className="button" to={address.with({[name]: undefined})}>
          First page
        </Link>
      )}
      {next && (
        <Link className="button" to={address.with({[name]: next})}>
          Next page
        </Link>
      )}
    </nav>
  )
}

export function PeriodSelector({period}: {period: Period}): ReactNode {
  const {address} = usePlace()
  const choices = PERIOD_NAMES.map((name) => ({
    label: PERIODS[name].label,
    to: address.with({period: name, cursor: undefined}),
    current: name === period.name,
  }))
  return <Choices label="Period" choices={choices} look="segments" />
}

interface ChoicesProps {
  label: string
  choices: Choice[]
  /** `tabs` go across a page. `segments` are a small switch. */
  look: 'tabs' | 'segments'
}

export function Choices({label, choices, look}: ChoicesProps): ReactNode {
  return (
    <nav className={look} aria-label={label}>
      {choices.map((choice, index) => (
        <Link key={index} to={choice.to} current={choice.current}>
          {choice.label}
        </Link>
      ))}
    </nav>
  )
}
