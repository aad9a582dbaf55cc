import {rmSync} from 'node:fs'
import {join} from 'node:path'
import {appendRecord, fileNameOf, filesIn, readRecords, writeRecord} from './local-files.ts'
import type {JournalEntry, LocalEdit, LocalSession, Replacement, SessionEvent} from './model.ts'
import type {Workspace} from './workspace.ts'

const MAX_ASKED_LENGTH = 256 * 1024

export function journalOf({traceDirectory}: Workspace, session: string): string {
  return join(traceDirectory, 'sessions', `${fileNameOf(session)}.jsonl`)
}

export function recordEvent(workspace: Workspace, session: string, event: SessionEvent): void {
  appendRecord(journalOf(workspace, session), {session, at: new Date().toISOString(), ...event})
}

/** What a journal keeps of an edit's text: all or nothing, as half a secret cannot be redacted. */
export function askedOf(replacements: Replacement[]): Replacement[] | undefined {
  const length = replacements.reduce(
    (sum, {before, after}) => sum + before.length + after.length,
    0,
  )
  return length > 0 && length <= MAX_ASKED_LENGTH ? replacements : undefined
}

/** The sessions of this clone, oldest first. */
export function readLocalSessions({traceDirectory}: Workspace): LocalSession[] {
  return filesIn(join(traceDirectory, 'sessions'), '.jsonl')
    .flatMap((file) => fold(readRecords<JournalEntry>(file)) ?? [])
    .sort((a, b) => a.startedAt.localeCompare(b.startedAt))
}

export function readLocalSession(workspace: Workspace, id: string): LocalSession | undefined {
  return fold(readRecords<JournalEntry>(journalOf(workspace, id)))
}

/** Removes a journal that is stored. Only when its agent was last heard from is kept. */
export function removeJournal(workspace: Workspace, id: string): void {
  const session = readLocalSession(workspace, id)
  if (session) writeRecord(lastHeardFile(workspace, session.agent), {at: session.endedAt})
  rmSync(journalOf(workspace, id), {force: true})
}

export function lastHeardFrom(workspace: Workspace, agent: string): string | undefined {
  const open = readLocalSessions(workspace).filter((session) => session.agent === agent)
  const pushed = readRecords<{at: string}>(lastHeardFile(workspace, agent))
  return [...open.map(({endedAt}) => endedAt), ...pushed.map(({at}) => at)].sort().at(-1)
}

function lastHeardFile({traceDirectory}: Workspace, agent: string): string {
  return join(traceDirectory, 'last-heard', `${fileNameOf(agent)}.json`)
}

function fold(entries: JournalEntry[]): LocalSession | undefined {
  if (!entries[0]) return undefined
  const {session: id, at: startedAt} = entries[0]
  const session: LocalSession = {
    id,
    agent: 'unknown',
    startedAt,
    endedAt: startedAt,
    prompts: [],
    responses: [],
    edits: [],
  }
  const edits = new Map<string, LocalEdit>()
  for (const entry of entries) {
    session.endedAt = entry.at
    if (entry.type === 'session') {
      // Hooks, which bring a transcript, know the agent better than the proxy does.
      if (entry.transcriptPath || !session.transcriptPath) session.agent = entry.agent
      session.transcriptPath = entry.transcriptPath ?? session.transcriptPath
      session.model = entry.model ?? session.model
      session.version = entry.version ?? session.version
    } else if (entry.type === 'prompt') {
      if (session.prompts.at(-1)?.text !== entry.text)
        session.prompts.push({text: entry.text, at: entry.at})
    } else if (entry.type === 'response') {
      session.responses.push(entry)
    } else {
      const {id, path, tool, status, source, at, reason} = entry
      const key = `${id}\0${path}`
      const earlier = edits.get(key)
      edits.set(key, {
        id,
        path,
        tool,
        status: earlier?.status === 'applied' ? 'applied' : status,
        source: earlier?.source ?? source,
        at: earlier?.at ?? at,
        model: entry.model ?? earlier?.model ?? session.model,
        prompt: earlier?.prompt ?? entry.prompt ?? session.prompts.at(-1)?.text,
        reason,
        asked: earlier?.asked ?? entry.asked,
      })
    }
  }
  return {...session, edits: [...edits.values()]}
}
