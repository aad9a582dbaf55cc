import type {ReactNode} from 'react'
import {Mark, type Tone} from './badge.tsx'

interface CardProps {
  title?: ReactNode
  /** A quiet line under the title. */
  note?: ReactNode
  /** Opposite the title. */
  aside?: ReactNode
  id?: string
  children?: ReactNode
}

export function Card({title, note, aside, id, children}: CardProps): ReactNode {
  return (
    <section className="card" id={id}>
      {title && (
        <header>
          <div>
            <h2>{title}</h2>
            {note && <p className="quiet">{note}</p>}
          </div>
          {aside && <div className="aside">{aside}</div>}
        </header>
      )}
      {children}
    </section>
  )
}

/** Side by side where there is room. In `lead`, the first of two is the wider. */
export function Columns(props: {layout?: 'even' | 'lead'; children: ReactNode}): ReactNode {
  return <div className={`columns ${props.layout ?? 'even'}`}>{props.children}</div>
}

export function Stats({children}: {children: ReactNode}): ReactNode {
  return <div className="stats">{children}</div>
}

/** One headline figure, in a row of `Stats`. */
export function Stat(props: {label: string; value: ReactNode; children?: ReactNode}): ReactNode {
  return (
    <section className="card stat">
      <h2>{props.label}</h2>
      <p className="figure">{props.value}</p>
      {props.children && <div className="quiet">{props.children}</div>}
    </section>
  )
}

/** A change since the period before. `text` is its size, without a sign. */
export function Delta(props: {change: number; text: string; since: string}): ReactNode {
  const {change, text, since} = props
  return (
    <span className="delta">
      <strong>{change === 0 ? 'No change' : `${change > 0 ? '▲ +' : '▼ −'}${text}`}</strong> {since}
    </span>
  )
}

/** Labels and values. One without a value is left out. */
export function Facts({items}: {items: Array<[string, ReactNode]>}): ReactNode {
  const given = items.filter(([, value]) => value || value === 0)
  return (
    <dl className="facts">
      {given.map(([label, value], index) => (
        <div key={index}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  )
}

/** Says what would be here, and which command puts it there. */
export function Empty(props: {title: string; command?: string; children?: ReactNode}): ReactNode {
  return (
    <div className="empty">
      <h3>{props.title}</h3>
      {props.children && <p className="quiet">{props.children}</p>}
      {props.command && <code>{props.command}</code>}
    </div>
  )
}

export function Notice({tone, children}: {tone: Tone; children: ReactNode}): ReactNode {
  return (
    <div className={`notice ${tone}`} role="note">
      <Mark tone={tone} />
      <div>{children}</div>
    </div>
  )
}
