import type {ReactNode} from 'react'
import type {SessionVerdict} from '../../model/session-stats.ts'
import {UNKNOWN} from '../../trace/figures.ts'
import {withQuery, type Fields} from '../address.ts'
import {Badge, Choices, PeriodSelector, type Tone} from '../components/index.ts'
import {usePlace} from '../components/place.ts'
import type {Content} from '../page.ts'
import type {Period} from '../period.ts'

const TABS = {'/ai': 'Overview', '/ai/sessions': 'Sessions', '/ai/edits': 'Edit trail'}

export const VERDICTS: Record<SessionVerdict, {tone: Tone; label: string}> = {
  failed: {tone: 'bad', label: 'Failed'},
  skipped: {tone: 'absent', label: 'Not evaluated'},
  passed: {tone: 'good', label: 'Passed'},
  none: {tone: 'plain', label: 'No policy'},
}

export function sessionPath(id: string, fields: Fields = {}): string {
  return withQuery('/ai/session', {id, ...fields})
}

/** One of the three pages that share a period. */
export function tabbedPage(period: Period, lead: string, body: ReactNode): Content {
  return {
    title: 'AI coding',
    lead,
    controls: <PeriodSelector period={period} />,
    body: (
      <>
        <Tabs />
        {body}
      </>
    ),
  }
}

function Tabs(): ReactNode {
  const {address} = usePlace()
  const choices = Object.entries(TABS).map(([to, label]) => ({
    label,
    to: withQuery(to, {period: address.fields.period}),
    current: to === address.path,
  }))
  return <Choices label="AI coding" choices={choices} look="tabs" />
}

export function VerdictBadge({verdict}: {verdict: SessionVerdict}): ReactNode {
  return <Badge tone={VERDICTS[verdict].tone}>{VERDICTS[verdict].label}</Badge>
}

/** A value, or a quiet word for its absence. */
export function Known({children = UNKNOWN}: {children?: string}): ReactNode {
  return children === UNKNOWN || !children ? <span className="quiet">{UNKNOWN}</span> : children
}

export function compactText(amount: number): string {
  return amount.toLocaleString('en-US', {notation: 'compact', maximumFractionDigits: 1})
}

export function dotted(...parts: Array<string | undefined | false>): string {
  return parts.filter(Boolean).join(' · ')
}
