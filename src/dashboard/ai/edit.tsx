import type {ReactNode} from 'react'
import type {Edit, EditStatus} from '../../model/trace.ts'
import {Badge, Diff, Time, type Tone} from '../components/index.ts'
import {dotted} from './parts.tsx'

export const STATUSES: Record<EditStatus, {tone: Tone; label: string}> = {
  proposed: {tone: 'info', label: 'Proposed'},
  applied: {tone: 'good', label: 'Applied'},
  rejected: {tone: 'bad', label: 'Rejected'},
  errored: {tone: 'warn', label: 'Errored'},
}

export const SOURCES: Record<Edit['source'], string> = {
  hook: 'Hook',
  proxy: 'Proxy',
  transcript: 'Transcript',
}

interface EditProps {
  edit: Edit
  /** Whether the diff starts unfolded. */
  open?: boolean
  /** Goes before what is said of the tool. */
  children?: ReactNode
}

export function EditEntry({edit, open, children}: EditProps): ReactNode {
  const {tone, label} = STATUSES[edit.status]
  return (
    <article className="ai-edit">
      <header>
        <Badge tone={tone}>{label}</Badge>
        <code>{edit.path}</code>
        <Time at={edit.at} />
      </header>
      {edit.prompt && <p className="ai-clamped">“{edit.prompt}”</p>}
      {edit.reason && <p className="quiet small ai-clamped">Reason: {edit.reason}</p>}
      <div className="quiet small">
        {children}
        {dotted(edit.tool, edit.model, `from the ${edit.source}`, !edit.diff && 'no diff kept')}
      </div>
      {edit.diff && <FoldedDiff lines={edit.diff.split('\n')} open={open} />}
    </article>
  )
}

function FoldedDiff({lines, open}: {lines: string[]; open?: boolean}): ReactNode {
  const count = (mark: string): number => lines.filter((line) => line.startsWith(mark)).length
  return (
    <details open={open}>
      <summary>
        Diff <span className="ai-added">+{count('+')}</span>{' '}
        <span className="ai-removed">−{count('-')}</span>
      </summary>
      <Diff lines={lines} />
    </details>
  )
}
