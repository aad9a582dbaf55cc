import {totalOf} from '../../../model/session-pushes.ts'
import type {FileLines, SessionWork} from '../../../model/session-stats.ts'
import {keyOf} from '../../../store/sessions/keys.ts'
import type {Work} from '../../../store/sessions/work.ts'
import {listAt, valueAt} from '../../../support/fields.ts'
import {distinctBy, groupBy, isRecord} from '../../../support/records.ts'
import {countAt, isText, textAt} from './fields.ts'
import type {PushedSession} from './material.ts'

/** The lines that one attestation's sessions account for, each of them once. */
export function workOf(sessions: PushedSession[]): Work[] {
  const isByCommit = ({changes}: PushedSession): boolean =>
    Array.isArray(valueAt(changes, 'commits'))
  const byCommit = groupBy(sessions.filter(isByCommit).flatMap(commitWork), ({key}) => key)
  const byRange = groupBy(
    sessions.filter((session) => !isByCommit(session)),
    repositoryOf,
  )
  return [...[...byCommit.values()].map(joined), ...[...byRange.values()].map(rangeWork)]
}

function repositoryOf({repository}: PushedSession): string {
  return repository.remote ?? repository.rootCommit ?? ''
}

/** Each session of a commit tells of all its lines, those of other sessions included. */
function commitWork(session: PushedSession): Work[] {
  return listAt(session.changes, 'commits').flatMap((entry) => {
    const commit = session.commits.find(({sha}) => sha === valueAt(entry, 'sha'))
    if (!commit) return []
    const files = listAt(entry, 'files')
    const authors = files.flatMap((file) => {
      const counts = valueAt(file, 'ai_lines')
      return isRecord(counts) ? Object.keys(counts) : []
    })
    const partOf = (author: string): SessionWork =>
      withTotals(
        [commit],
        files.map((file) => ({
          path: textAt(file, 'path') ?? '',
          aiLines: countAt(file, 'ai_lines', author) ?? 0,
          humanLines: countAt(file, 'human_lines') ?? 0,
        })),
      )
    const ids = [...new Set([session.overview.id, ...authors])]
    return {
      key: keyOf(repositoryOf(session), textAt(entry, 'change') ?? commit.sha),
      commits: [commit.sha],
      replaces: listAt(entry, 'replaces').filter(isText),
      parts: new Map(ids.map((id) => [id, partOf(id)])),
    }
  })
}

function joined(accounts: Work[]): Work {
  return {
    key: (accounts[0] as Work).key,
    commits: accounts.flatMap(({commits}) => commits),
    replaces: accounts.flatMap(({replaces}) => replaces),
    parts: new Map(accounts.flatMap(({parts}) => [...parts])),
  }
}

/**
 * Chainloop's own materials give a range's totals, and call each file `ai` or `human`. Sessions
 * that were pushed together may each tell of the same file, so a file counts once, for one of them.
 */
function rangeWork(sessions: PushedSession[]): Work {
  const told = sessions.map((session) => ({session, files: filesOf(session)}))
  const all = told.flatMap(({files}) => files)
  const isByFile =
    sessions.length > 1 &&
    told.every(({files}) => files.length > 0) &&
    all.every(({aiLines}) => aiLines !== undefined)
  const counted = new Map(
    [...groupBy(all, ({path}) => path)].map(([path, same]) => [path, fullest(same)]),
  )
  const humanLines = isByFile
    ? totalOf([...counted.values()].map((file) => file.humanLines))
    : largest(sessions.map(({changes}) => countAt(changes, 'human_lines_added')))

  const parts = told.map(({session: {overview, commits, changes}, files}) => {
    const own = files.map((file) => {
      const kept = counted.get(file.path) as FileLines
      return !isByFile || kept === file ? file : {...kept, aiLines: 0}
    })
    const aiLines = isByFile
      ? totalOf(own.map((file) => file.aiLines))
      : countAt(changes, 'ai_lines_added')
    return [overview.id, {commits, files: own, aiLines, humanLines}] as const
  })
  // Nothing in such a material outlives a rebase but what it says of the files.
  const content = parts.map(([id, {commits, ...lines}]) => JSON.stringify([id, lines]))
  return {
    key: keyOf(repositoryOf(sessions[0] as PushedSession), ...content.sort()),
    commits: sessions.flatMap(({overview}) => overview.commits),
    replaces: [],
    parts: new Map(parts),
  }
}

function filesOf({changes}: PushedSession): FileLines[] {
  const files = listAt(changes, 'files').map((file): FileLines => {
    const path = textAt(file, 'path') ?? ''
    const [added, attribution] = [countAt(file, 'lines_added'), textAt(file, 'attribution')]
    if (added === undefined) return {path}
    if (attribution === 'ai') return {path, aiLines: added, humanLines: 0}
    return attribution === 'human' ? {path, aiLines: 0, humanLines: added} : {path}
  })
  return distinctBy(files, ({path}) => path)
}

/** A session calls another session's file `human`, so an account that has an agent in it wins. */
function fullest(accounts: FileLines[]): FileLines {
  return accounts.toSorted(
    (a, b) => (b.aiLines ?? 0) - (a.aiLines ?? 0) || (b.humanLines ?? 0) - (a.humanLines ?? 0),
  )[0] as FileLines
}

function largest(counts: Array<number | undefined>): number | undefined {
  const known = counts.filter((count) => count !== undefined)
  return known.length > 0 ? Math.max(...known) : undefined
}

function withTotals(commits: SessionWork['commits'], files: FileLines[]): SessionWork {
  const total = (key: 'aiLines' | 'humanLines'): number =>
    totalOf(files.map((file) => file[key])) ?? 0
  return {commits, files, aiLines: total('aiLines'), humanLines: total('humanLines')}
}
