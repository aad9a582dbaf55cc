import {execFileSync} from 'node:child_process'
import type {Environment} from '../../../support/records.ts'
import {MAX_TRACED_BYTES, readWorkingFile, textOf} from '../../file-text.ts'
import type {Replacement} from '../../model.ts'
import {withLineFeeds} from '../../substitutions.ts'
import type {Workspace} from '../../workspace.ts'
import {applyChange, undoChange} from '../edits/apply.ts'
import {linesOf, type FileChange} from '../edits/change.ts'

const GIT_TIMEOUT_MS = 2000
const CONTEXT_LINES = 3

/** A file that is not there is empty. One that cannot be read as text gives undefined. */
export function snapshotOf(workspace: Workspace, path: string): string | undefined {
  const text = readWorkingFile(workspace, path)
  return text && plain(text)
}

function plain(text: string): string {
  return withLineFeeds(text.replace(/^\uFEFF/, ''))
}

export function committedText(root: string, path: string, env: Environment): string {
  try {
    const options = {
      env,
      timeout: GIT_TIMEOUT_MS,
      maxBuffer: MAX_TRACED_BYTES,
      stdio: 'pipe',
    } as const
    const bytes = execFileSync('git', ['-C', root, 'cat-file', 'blob', `HEAD:${path}`], options)
    return plain(textOf(bytes) ?? '')
  } catch {
    return ''
  }
}

export interface Versions {
  /** From when the change was proposed. A quick agent may have made it by then. */
  snapshot: string | undefined
  current(): string | undefined
  committed(): string
}

/**
 * The whole file before and after an applied change. One side is always computed from the change,
 * so that what a person typed meanwhile is on both sides or on neither.
 */
export function effectOf(change: FileChange, versions: Versions): Replacement | undefined {
  const {snapshot} = versions
  if (change.kind === 'write' || change.kind === 'delete') {
    const after = applyChange(change, '') ?? ''
    const isUsable = snapshot !== undefined && snapshot !== after
    return {before: isUsable ? snapshot : versions.committed(), after}
  }
  const applied = snapshot === undefined ? undefined : applyChange(change, snapshot)
  if (snapshot !== undefined && applied !== undefined) return {before: snapshot, after: applied}

  const current = versions.current()
  const undone = current === undefined ? undefined : undoChange(change, current)
  return current === undefined || undone === undefined
    ? undefined
    : {before: undone, after: current}
}

/** Leaves out the start and the end that did not change. */
export function narrowed({before, after}: Replacement): Replacement {
  const [old, fresh] = [linesOf(before), linesOf(after)]
  const shared = Math.min(old.length, fresh.length)
  let start = 0
  while (start < shared && old[start] === fresh[start]) start++
  let end = 0
  while (start + end < shared && old.at(-1 - end) === fresh.at(-1 - end)) end++

  const middle = (lines: string[]): string =>
    lines
      .slice(Math.max(start - CONTEXT_LINES, 0), lines.length - end + CONTEXT_LINES)
      .map((line) => `${line}\n`)
      .join('')
  return {before: middle(old), after: middle(fresh)}
}
