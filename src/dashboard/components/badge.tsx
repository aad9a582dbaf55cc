import type {ReactNode} from 'react'

/** `absent` is for what was skipped, missing or not run. */
export type Tone = 'good' | 'bad' | 'warn' | 'info' | 'absent' | 'plain'

/** A shape for each tone, so that none depends on its colour. */
const SHAPES: Record<Exclude<Tone, 'plain'>, string> = {
  good: 'M3 8.5l3.2 3.2L13 4.8',
  bad: 'M4 4l8 8M12 4l-8 8',
  warn: 'M8 3v6M8 12.6v.1',
  info: 'M8 2.8L13.2 8 8 13.2 2.8 8z',
  absent: 'M3.5 8h9',
}

export function Mark({tone}: {tone: Tone}): ReactNode {
  if (tone === 'plain') return null
  return (
    <svg className={`mark ${tone}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={SHAPES[tone]} />
    </svg>
  )
}

export function Badge({tone = 'plain', children}: {tone?: Tone; children: ReactNode}): ReactNode {
  return (
    <span className={`badge ${tone}`}>
      <Mark tone={tone} />
      {children}
    </span>
  )
}
