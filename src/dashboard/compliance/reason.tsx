import type {ReactNode} from 'react'
import {Time} from '../components/index.ts'

const EXACT_TIME = /(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z)/

/** Why something has its status, in the CLI's words, with its times written for people. */
export function Reason({children}: {children: string}): ReactNode {
  const parts = children.split(EXACT_TIME)
  return (
    <span className="reason">
      {parts.map((part, index) => (index % 2 === 0 ? part : <Time key={index} at={part} />))}
    </span>
  )
}
