import type {ReactNode} from 'react'
import {usePlace} from './place.ts'

interface LinkProps {
  /** A path within the dashboard. A bare `<a>` would lose the base. */
  to: string
  children: ReactNode
  className?: string
  current?: boolean
}

export function Link({to, children, className, current}: LinkProps): ReactNode {
  const {base} = usePlace()
  return (
    <a href={base + to} className={className} aria-current={current ? 'page' : undefined}>
      {children}
    </a>
  )
}

/** A URL that a user gave. It is a link only if it is http(s), and otherwise text. */
export function ExternalLink({url, children}: {url: string; children?: ReactNode}): ReactNode {
  const parsed = /^https?:\/\//i.test(url) ? URL.parse(url) : null
  if (!parsed) return <span>{children ?? url}</span>
  return (
    <a href={parsed.href} rel="noreferrer noopener">
      {children ?? url}
    </a>
  )
}
