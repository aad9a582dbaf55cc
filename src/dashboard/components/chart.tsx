import type {ReactNode} from 'react'
import {numberText} from '../format.ts'

export interface Point {
  /** On the axis. */
  label: string
  /** Absent where there is nothing to measure, which leaves a gap and not a zero. */
  value?: number
  /** Shown on hovering. Default: the label and the value. */
  detail?: string
}

interface ChartProps {
  /** What it shows, for those who cannot see it. */
  title: string
  points: Point[]
  shape: 'line' | 'bars'
  /** The top of the axis. Default: a round number that fits the values. */
  max?: number
  format?: (value: number) => string
}

interface Placed {
  /** Percentages of the plot, from its top left. */
  x: number
  y?: number
}

const GRID_STEPS = 4

/** Positions are percentages, so it fits any width and its text keeps its size. */
export function Chart({title, points, shape, max, format = numberText}: ChartProps): ReactNode {
  const top = max ?? roundTop(Math.max(0, ...points.map(({value = 0}) => value)))
  const slot = 100 / (shape === 'line' ? Math.max(1, points.length - 1) : points.length)
  const placed = points.map(({label, value, detail}, index) => ({
    label,
    x: slot * (shape === 'line' ? index : index + 0.5),
    y: value === undefined ? undefined : 100 - (100 * value) / top,
    detail: detail ?? `${label}: ${value === undefined ? 'no data' : format(value)}`,
  }))
  const levels = Array.from({length: GRID_STEPS + 1}, (_, step) => step / GRID_STEPS)
  const labelEvery = labelSpacing(points.length - 1)
  const labelled = placed.filter((_, index) => (points.length - 1 - index) % labelEvery === 0)
  return (
    <figure className="chart">
      <svg role="img" aria-label={title}>
        {levels.map((level) => (
          <g key={level}>
            <line x2="100%" y1={percent(100 - 100 * level)} y2={percent(100 - 100 * level)} />
            <text x="-10" y={percent(100 - 100 * level)} dy="4" textAnchor="end">
              {format(top * level)}
            </text>
          </g>
        ))}
        {labelled.map(({x, label}) => (
          <text key={x} x={percent(x)} y="100%" dy="22" textAnchor="middle">
            {label}
          </text>
        ))}
        {shape === 'line' && <Line placed={placed} />}
        {placed.map(({x, y, detail}) => (
          <g key={x} className="point">
            <title>{detail}</title>
            <rect
              className="target"
              x={percent(x - slot / 2)}
              width={percent(slot)}
              height="100%"
            />
            {y !== undefined && shape === 'line' && (
              <circle cx={percent(x)} cy={percent(y)} r="4" />
            )}
            {y !== undefined && shape === 'bars' && <Bar x={x} y={y} width={slot * 0.7} />}
          </g>
        ))}
      </svg>
    </figure>
  )
}

function Bar({x, y, width}: {x: number; y: number; width: number}): ReactNode {
  return (
    <rect
      className="bar"
      x={percent(x - width / 2)}
      y={percent(y)}
      width={percent(width)}
      height={percent(100 - y)}
      rx="2"
    />
  )
}

function Line({placed}: {placed: Placed[]}): ReactNode {
  const stretches: Placed[][] = [[]]
  for (const point of placed) {
    if (point.y === undefined) stretches.push([])
    else stretches.at(-1)?.push(point)
  }
  return (
    <svg viewBox="0 0 100 100" preserveAspectRatio="none">
      {stretches
        .filter((stretch) => stretch.length > 0)
        .map((stretch, index) => {
          const line = `M${stretch.map(({x, y = 0}) => `${x.toFixed(2)} ${y.toFixed(2)}`).join('L')}`
          return (
            <g key={index}>
              <path className="area" d={`${line}V100H${stretch[0]?.x.toFixed(2)}z`} />
              <path className="line" d={`${line}h0`} />
            </g>
          )
        })}
    </svg>
  )
}

/** At most six labels, which fit a phone. Where the steps divide evenly, both ends get one. */
function labelSpacing(steps: number): number {
  const parts = [5, 4, 3].find((count) => steps % count === 0) ?? 4
  return Math.max(1, Math.ceil(steps / parts))
}

/** Makes each step of the grid a whole number: 1, 2 or 5 times a power of ten. */
function roundTop(highest: number): number {
  const step = Math.max(1, highest / GRID_STEPS)
  const power = 10 ** Math.floor(Math.log10(step))
  return GRID_STEPS * power * ([1, 2, 5].find((factor) => factor * power >= step) ?? 10)
}

function percent(value: number): string {
  return `${value.toFixed(2)}%`
}
