import type {Commit, FileChange} from '../git.ts'
import {align} from '../lines/align.ts'
import {marksOf} from '../lines/claims.ts'
import type {FileState} from '../lines/history.ts'
import {printsOf} from '../lines/prints.ts'
import type {Filed} from '../local-files.ts'
import type {FileVersion} from '../model.ts'
import type {LocalVersion} from '../settle.ts'
import type {Tracer} from '../tracer.ts'
import {LineCounter, type CommitLines} from './commit-lines.ts'

const MAX_RENAME_CANDIDATES = 200

/** The net change to a file, from before a session's first commit to what is pushed. */
export interface FileContribution {
  path: string
  status: FileChange['status']
  /** The session's lines as they are pushed. */
  marks: FileVersion['marks']
  humanAdded: number
  aiRemoved: number
  removed: number
  versions: FileVersion[]
}

/** What one session has to do with the commits that are pushed. */
export interface Contribution {
  session: string
  commits: Commit[]
  files: FileContribution[]
  lines: CommitLines[]
  /** The local records that the evidence replaces. */
  sources: Array<Filed<LocalVersion>>
}

export async function findContributions(tracer: Tracer, tips: string[]): Promise<Contribution[]> {
  const contributions = new Map<string, Contribution>()
  const local = new Map<FileVersion, Filed<LocalVersion>>(
    tracer.localVersions.map((version) => [version, version]),
  )
  const reported = new Set<FileVersion>()
  const counter = new LineCounter(tracer, tips)

  for (const tip of tips) {
    for (const path of pathsToTrace(tracer, tip)) {
      const states = await tracer.trace(tip, path)
      counter.note(states)
      const sources = [
        ...new Set(
          states.flatMap(({witnesses}) => witnesses.flatMap((one) => local.get(one) ?? [])),
        ),
      ]
      for (const session of new Set(sources.map((source) => source.session))) {
        const own = sources.filter((source) => source.session === session)
        if (own.every((source) => reported.has(source))) continue
        const contribution = contributions.get(session) ?? {
          session,
          commits: [],
          files: [],
          lines: [],
          sources: [],
        }
        const touched = states.filter(({witnesses}) =>
          own.some((source) => witnesses.includes(source)),
        )
        contribution.commits.push(...touched.map(({commit}) => commit))
        contribution.files.push(describeFile(tracer, states, touched, own))
        contribution.sources.push(...own)
        contributions.set(session, contribution)
        for (const source of own) reported.add(source)
      }
    }
  }
  const all = [...contributions.values()].map((contribution) => completed(tracer, contribution))
  for (const {commits, lines} of all) {
    for (const commit of commits) lines.push(await counter.count(commit))
  }
  return all
}

/** New names come first: tracing one covers the name that the file had before. */
function pathsToTrace({git, localVersions}: Tracer, tip: string): string[] {
  const texts = git.texts(localVersions.map(({path}) => `${tip}:${path}`))
  const vanished = localVersions.filter((_version, index) => texts[index] === undefined)
  const commits = [...new Set(vanished.map(({commit}) => commit))].filter((sha) =>
    git.findCommit(sha),
  )
  const appeared = commits.flatMap((sha) =>
    git
      .changes(sha, tip)
      .filter(({status, path, oldPath}) => status === 'created' || path !== oldPath),
  )
  const renamedFirst = appeared.sort(
    (a, b) => Number(a.status === 'created') - Number(b.status === 'created'),
  )
  const newNames = [...new Set(renamedFirst.map(({path}) => path))].slice(0, MAX_RENAME_CANDIDATES)
  return [...new Set([...newNames, ...localVersions.map(({path}) => path)])]
}

function describeFile(
  {git}: Tracer,
  states: FileState[],
  touched: FileState[],
  sources: LocalVersion[],
): FileContribution {
  const [first, last] = [touched[0], states.at(-1)] as [FileState, FileState]
  const own = new Set<FileVersion | undefined>(sources)
  const marksIn = ({lines}: FileState): FileVersion['marks'] =>
    marksOf(lines.map(({author, version}) => (own.has(version) ? author : undefined)))
  // The last state is what a squash will look like, whoever made its commit.
  const versions = [...new Set([...touched, last])].flatMap((state) => {
    const {
      commit: {sha, change, time},
      path,
      prints,
    } = state
    const marks = marksIn(state)
    return marks.length > 0 || touched.includes(state)
      ? [{commit: sha, path, change, time, prints, marks}]
      : []
  })

  const [original] = git.texts([`${first.commit.sha}^:${first.path}`])
  const before = printsOf(original ?? '')
  const links = align(before, last.prints)
  const kept = new Set(links.flatMap((link) => (link?.isEdited === false ? link.from : [])))
  const removed = before.length - kept.size
  return {
    path: last.path,
    status: last.text === undefined ? 'deleted' : original === undefined ? 'created' : 'modified',
    marks: marksIn(last),
    humanAdded: links.filter((link, line) => link?.isEdited !== false && !last.lines[line]?.author)
      .length,
    aiRemoved: Math.min(
      removed,
      sources.reduce((sum, source) => sum + source.removed, 0),
    ),
    removed,
    versions,
  }
}

/** Adds the files of the session's commits that only people changed. */
function completed({git, localVersions}: Tracer, contribution: Contribution): Contribution {
  const shas = [...new Set(contribution.commits.map(({sha}) => sha))]
  const commits = git.commits('--no-walk', ...shas, '--')
  const traced = new Set(
    [...contribution.files.flatMap(({versions}) => versions), ...localVersions].map(
      ({path}) => path,
    ),
  )
  const others = new Map<string, FileContribution>()
  for (const {sha} of commits) {
    const changes = git.changes(sha).filter(({path}) => !traced.has(path))
    const texts = git.texts(
      changes.flatMap(({path, oldPath}) => [`${sha}^:${oldPath}`, `${sha}:${path}`]),
    )
    for (const [index, {path, status}] of changes.entries()) {
      const [before, after] = [
        printsOf(texts[2 * index] ?? ''),
        printsOf(texts[2 * index + 1] ?? ''),
      ]
      const kept = align(before, after).filter((link) => link?.isEdited === false)
      const file = others.get(path) ?? {
        path,
        status,
        marks: [],
        versions: [],
        humanAdded: 0,
        aiRemoved: 0,
        removed: 0,
      }
      file.humanAdded += after.length - kept.length
      file.removed += before.length - new Set(kept.map((link) => link?.from)).size
      others.set(path, file)
    }
  }
  return {...contribution, commits, files: [...contribution.files, ...others.values()]}
}
