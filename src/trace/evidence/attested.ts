import {rmSync} from 'node:fs'
import {join} from 'node:path'
import {distinctBy} from '../../support/records.ts'
import type {Commit, Git} from '../git.ts'
import {fileNameOf, readDirectory, readRecords, writeRecord} from '../local-files.ts'
import type {LocalSession} from '../model.ts'
import {transcriptSize} from '../transcripts/index.ts'
import type {Workspace} from '../workspace.ts'

const KEPT_MS = 30 * 24 * 60 * 60 * 1000
const MAX_COMMITS = 1000

/** What is kept of a stored session, to tell that it went on. It holds nothing that was said. */
export interface Attested {
  session: LocalSession
  transcriptBytes: number
  /** A commit's `change` outlives a rebase. */
  commits: Array<Pick<Commit, 'sha' | 'change'>>
  time: number
  /** The digest of the attestation. */
  digest?: string
}

/** Call it before the transcript is read, so that what is added meanwhile counts as growth. */
export async function describeAttested(
  workspace: Workspace,
  session: LocalSession,
  commits: Commit[],
): Promise<Attested> {
  const [earlier] = readRecords<Attested>(fileOf(workspace, session.id))
  const edits = session.edits.map(({prompt, reason, asked, ...edit}) => edit)
  const names = commits.map(({sha, change}) => ({sha, change}))
  return {
    session: {...session, prompts: [], responses: [], edits},
    transcriptBytes: await transcriptSize(session),
    commits: distinctBy([...(earlier?.commits ?? []), ...names], ({sha}) => sha),
    time: Date.now(),
  }
}

export function saveAttested(workspace: Workspace, attested: Attested): void {
  writeRecord(fileOf(workspace, attested.session.id), attested)
}

export function lastAttestationOf(workspace: Workspace, session: string): string | undefined {
  return readRecords<Attested>(fileOf(workspace, session))[0]?.digest
}

/** The stored sessions that have gone on since, and have a commit behind one of the tips. */
export async function findGrownSessions(git: Git, tips: string[]): Promise<LocalSession[]> {
  const grown: Attested[] = []
  for (const attested of readDirectory<Attested>(directoryOf(git.workspace))) {
    if ((await transcriptSize(attested.session)) > attested.transcriptBytes) grown.push(attested)
    else if (Date.now() - attested.time > KEPT_MS) rmSync(attested.file, {force: true})
  }
  if (grown.length === 0) return []
  const pushed = tips.flatMap((tip) => git.commits(`--max-count=${MAX_COMMITS}`, tip, '--'))
  return grown
    .filter(({commits}) => pushed.some((commit) => isOneOf(git, commit, commits)))
    .map(({session}) => session)
}

/** An ancestor may share a commit's author and date, but it is no rewrite of that commit. */
function isOneOf(git: Git, {sha, change}: Commit, originals: Attested['commits']): boolean {
  const isAncestorOf = (other: string): boolean =>
    git.ask('merge-base', '--is-ancestor', sha, other) !== undefined
  return originals.some(
    (original) =>
      original.sha === sha || (original.change === change && !isAncestorOf(original.sha)),
  )
}

function fileOf(workspace: Workspace, session: string): string {
  return join(directoryOf(workspace), `${fileNameOf(session)}.json`)
}

function directoryOf({traceDirectory}: Workspace): string {
  return join(traceDirectory, 'attested')
}
