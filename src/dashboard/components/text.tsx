import type {ReactNode} from 'react'
import {dateText, timeText} from '../format.ts'

const SHORT_DIGEST_LENGTH = 'sha256:'.length + 12

const LINE_KINDS: Record<string, string> = {'+': 'added', '-': 'removed', '@': 'hunk'}

/** Never relative, so that a printed page stays true. Text that is no time is shown as it is. */
export function Time({at, dateOnly}: {at?: string | Date; dateOnly?: boolean}): ReactNode {
  if (!at) return null
  const time = new Date(at)
  if (Number.isNaN(time.getTime())) return String(at)
  const exact = time.toISOString()
  return (
    <time dateTime={exact} title={exact}>
      {dateOnly ? dateText(time) : timeText(time)}
    </time>
  )
}

export function Digest({value, short}: {value: string; short?: boolean}): ReactNode {
  return <code title={value}>{short ? value.slice(0, SHORT_DIGEST_LENGTH) : value}</code>
}

export function CodeBlock({children}: {children: string}): ReactNode {
  return <pre className="code">{children}</pre>
}

/** The lines of a unified diff, each starting with its `+`, `-`, space or `@@`. */
export function Diff({lines}: {lines: string[]}): ReactNode {
  return (
    <pre className="code diff">
      {lines.map((line, index) => (
        <span key={index} className={LINE_KINDS[line.charAt(0)]}>
          {`${line}\n`}
        </span>
      ))}
    </pre>
  )
}
