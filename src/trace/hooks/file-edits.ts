import {readWorkingFile} from '../file-text.ts'
import {recordEvent} from '../journal.ts'
import {applySubstitutions, undoSubstitutions} from '../substitutions.ts'
import type {Workspace} from '../workspace.ts'
import type {Payload} from './payload.ts'
import {recordChange, saveSnapshot, takeSnapshot} from './snapshots.ts'

export function beforeEdit(workspace: Workspace, payload: Payload, paths: string[]): void {
  saveSnapshot(workspace, payload, {
    texts: paths.map((path) => [path, readWorkingFile(workspace, path) ?? null]),
  })
}

export function afterEdit(workspace: Workspace, payload: Payload, paths: string[]): void {
  const snapshot = new Map(takeSnapshot(workspace, payload)?.texts)
  const {session, callId: id, tool, error} = payload
  for (const [index, path] of paths.entries()) {
    const current = readWorkingFile(workspace, path)
    const before = snapshot.has(path)
      ? snapshot.get(path)
      : (payload.original ?? undone(payload, current ?? ''))
    if (current === undefined || typeof before !== 'string') continue
    // A patch that fails keeps what it had done by then.
    if (error !== undefined && (tool !== 'apply_patch' || before === current)) {
      if (id)
        recordEvent(workspace, session, {
          type: 'edit',
          id,
          path,
          tool,
          status: 'errored',
          source: 'hook',
          reason: error.slice(0, 500),
        })
      continue
    }
    // What the tool was asked to write is surer than the disk, where a person may have saved since.
    const after = payload.content ?? applied(payload, before) ?? current
    const movedFrom = paths[index - 1]
    const isMoved = movedFrom !== undefined && payload.moves.includes(payload.files[index] ?? '')
    recordChange(workspace, payload, {
      path,
      before: isMoved ? (snapshot.get(movedFrom) ?? '') : before,
      after,
    })
  }
}

function applied({replacements}: Payload, original: string): string | undefined {
  return replacements.length > 0 ? applySubstitutions(replacements, original) : undefined
}

/** The file before an edit of which there is no snapshot, as for Cursor. */
function undone({replacements, content}: Payload, current: string): string | undefined {
  if (content !== undefined) return ''
  return replacements.length > 0
    ? undoSubstitutions(replacements, current, {guess: true})
    : undefined
}
