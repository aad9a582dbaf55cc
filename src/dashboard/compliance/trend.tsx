import {setImmediate} from 'node:timers/promises'
import type {ReactNode} from 'react'
import type {Score} from '../../model/compliance.ts'
import type {Address} from '../address.ts'
import {Card, Chart, Delta, Link, PeriodSelector} from '../components/index.ts'
import {countText, dateText, dayText, timeText} from '../format.ts'
import {periodOf, type Period} from '../period.ts'
import {isAssessed, metText} from './scores.tsx'

export interface Trend {
  period: Period
  /** Oldest first. There is no score from before anything was assessed. */
  samples: Array<{at: Date; score?: Score}>
  /** Where the same chart has more samples, and takes longer. */
  more?: string
}

const MAX_STEPS = 30
const MIN_STEPS = 2
/** How many project versions one chart may judge. A large product gets fewer samples. */
const BUDGET = 450
const PATIENT_BUDGET = 10 * BUDGET

/** The last sample is `current` itself, so that the chart ends on the figure beside it. */
export async function loadTrend(
  address: Address,
  current: {at: Date; score?: Score; projects: number},
  scoreAt: (at: string) => Promise<Score | undefined>,
): Promise<Trend> {
  const period = periodOf(address, current.at)
  const {from, to, days} = period
  const stepsWithin = (budget: number): number =>
    Math.min(days, MAX_STEPS, Math.max(MIN_STEPS, Math.floor(budget / current.projects)))
  const steps = stepsWithin(address.oneOf('samples', ['more']) ? PATIENT_BUDGET : BUDGET)
  const samples: Trend['samples'] = []
  for (let step = 0; step < steps; step++) {
    const at = new Date(from.getTime() + ((to.getTime() - from.getTime()) * step) / steps)
    samples.push({at, score: await scoreAt(at.toISOString())})
    // SQLite answers without yielding, and other requests must not wait for the whole chart.
    await setImmediate()
  }
  samples.push({at: to, score: current.score})
  return {
    period,
    more: steps < stepsWithin(PATIENT_BUDGET) ? address.with({samples: 'more'}) : undefined,
    samples: samples.map(({at, score}) => ({at, score: isAssessed(score) ? score : undefined})),
  }
}

export function TrendCard({trend: {period, samples, more}}: {trend: Trend}): ReactNode {
  const points = samples.map(({at, score}) => ({
    label: dayText(at),
    value: score?.score,
    detail: `${timeText(at)}: ${score ? `${score.score}% (${metText(score)} met)` : 'not assessed'}`,
  }))
  const gap = Math.round(period.days / (samples.length - 1))
  const span = `${dateText(period.from)} to ${dateText(period.to)}`
  return (
    <Card
      title="Score over time"
      note={
        <>
          {span}, {gap === 1 ? 'daily' : `every ${countText(gap, 'day')}`}{' '}
          {more && (
            <Link className="screen-only" to={more}>
              More samples
            </Link>
          )}
        </>
      }
      aside={<PeriodSelector period={period} />}
    >
      <Chart
        title={`The score from ${span}`}
        shape="line"
        points={points}
        max={100}
        format={(value) => `${value}%`}
      />
    </Card>
  )
}

export function TrendDelta({trend: {samples}}: {trend: Trend}): ReactNode {
  const first = samples.slice(0, -1).find(({score}) => score)
  const last = samples.at(-1)?.score
  if (!first?.score || !last) return 'No earlier score in this period'
  const change = Math.round(10 * (last.score - first.score.score)) / 10
  const text = countText(Math.abs(change), 'point')
  return <Delta change={change} text={text} since={`since ${dayText(first.at)}`} />
}
