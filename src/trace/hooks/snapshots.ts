import {rmSync, statSync, unlinkSync} from 'node:fs'
import {basename, join} from 'node:path'
import {askedOf, recordEvent} from '../journal.ts'
import {fileNameOf, filesIn, readDirectory, readRecords, writeRecord} from '../local-files.ts'
import type {Replacement} from '../model.ts'
import {addPendingEdit, momentAt, type Moment} from '../pending.ts'
import type {Workspace} from '../workspace.ts'
import type {Payload} from './payload.ts'

const STALE_MS = 24 * 60 * 60 * 1000

/** Files as they were before a tool call. A text is null when the file is not traced. */
export interface Snapshot extends Moment {
  texts: Array<[path: string, text: string | null]>
  head?: string
  /** For a shell command: the call, and the agent's process. */
  call?: Payload
  agentPid?: number
  /** For a command that may restore files: the commits that it names, the stashes and the index. */
  sources?: string[]
  stashes?: string[]
  staged?: Snapshot['texts']
}

export function saveSnapshot(
  workspace: Workspace,
  payload: Payload,
  snapshot: Omit<Snapshot, keyof Moment>,
): void {
  writeRecord(snapshotFile(workspace, payload), {...momentAt(workspace), ...snapshot})
}

/** Only its own call can take a snapshot, so one that was denied never claims a later change. */
export function takeSnapshot(workspace: Workspace, payload: Payload): Snapshot | undefined {
  const file = snapshotFile(workspace, payload)
  const [snapshot] = readRecords<Snapshot>(file)
  if (snapshot) unlinkSync(file)
  return snapshot
}

/** Of calls that have not ended, newest first. A call that was denied never does. */
export function openSnapshots(workspace: Workspace): Snapshot[] {
  return readDirectory<Snapshot>(snapshotDirectory(workspace)).sort((a, b) => b.time - a.time)
}

/** Drops what calls that never ended left behind: those of one session, and any that is old. */
export function dropSnapshots(workspace: Workspace, session: string): void {
  for (const file of filesIn(snapshotDirectory(workspace), '.json')) {
    const age = Date.now() - (statSync(file, {throwIfNoEntry: false})?.mtimeMs ?? 0)
    if (age > STALE_MS || basename(file).startsWith(fileNameOf(`${session} `)))
      rmSync(file, {force: true})
  }
}

export function recordChange(
  workspace: Workspace,
  {session, callId, tool, model, content, replacements}: Payload,
  {path, ...replacement}: Replacement & {path: string},
  moment?: Moment,
): void {
  if (replacement.before === replacement.after) return
  const id = callId ?? `edit-${Date.now()}-${process.pid}`
  recordEvent(workspace, session, {
    type: 'edit',
    id,
    path,
    tool,
    status: 'applied',
    source: 'hook',
    model,
    // Never the snapshots: they hold lines of the file that the agent was not shown.
    asked: askedOf(content === undefined ? replacements : [{before: '', after: content}]),
  })
  addPendingEdit(workspace, {
    session,
    id,
    path,
    model,
    replacements: [replacement],
    isWholeFile: true,
    ...moment,
  })
}

function snapshotFile(workspace: Workspace, {session, callId, tool, files}: Payload): string {
  return join(
    snapshotDirectory(workspace),
    `${fileNameOf(`${session} ${callId ?? files[0] ?? tool}`)}.json`,
  )
}

function snapshotDirectory({gitDirectory}: Workspace): string {
  return join(gitDirectory, 'chainloop-trace', 'snapshots')
}
