import {groupBy} from '../../support/records.ts'
import type {Commit} from '../git.ts'
import {align} from '../lines/align.ts'
import type {FileState} from '../lines/history.ts'
import {printsOf} from '../lines/prints.ts'
import type {Authorship} from '../model.ts'
import type {Tracer} from '../tracer.ts'

const PARALLEL_LOOKUPS = 8

/** Who wrote the lines that a commit added, in the form of a material's `code_changes.commits`. */
export interface CommitLines {
  sha: string
  /** The same after an amend, a rebase or a cherry-pick. */
  change: string
  /** Attested commits whose lines it has taken over. */
  replaces: string[]
  files: Array<{path: string; ai_lines: Record<string, number>; human_lines: number}>
}

interface Tally {
  file: CommitLines['files'][number]
  /** The edits that evidence brings into the commit, as opposed to those of its parents. */
  edits: string[]
}

/**
 * Counts whole commits, lines of earlier pushes included. So the control plane can put a rewritten
 * commit in the place of its original, and no line counts twice.
 */
export class LineCounter {
  private readonly tallies = new Map<string, Map<string, Tally>>()
  private readonly counted = new Map<string, CommitLines>()

  constructor(
    private readonly tracer: Tracer,
    private readonly tips: string[],
  ) {}

  /** Keeps the counts of a file that was traced anyway. */
  note(states: FileState[]): void {
    for (const {commit, path, lines, witnesses} of states) {
      const added = lines.filter((line) => line.commit === commit.sha)
      const authors = added.flatMap(({author}) => author ?? [])
      const bySession = [...groupBy(authors, ({session}) => session)]
      const heard = added.filter(({version}) => version && witnesses.includes(version))
      this.talliesOf(commit.sha).set(path, {
        file: {
          path,
          ai_lines: Object.fromEntries(bySession.map(([id, {length}]) => [id, length])),
          human_lines: added.length - authors.length,
        },
        edits: [...new Set(heard.flatMap(({author}) => editOf(author)))],
      })
    }
  }

  async count(commit: Commit): Promise<CommitLines> {
    const {sha} = commit
    const known = this.counted.get(sha)
    if (known) return known
    await this.countOtherFiles(sha)
    const tallies = [...this.talliesOf(sha).values()]
    const lines = {
      sha,
      change: this.changeOf(commit),
      replaces: this.replacedBy(new Set(tallies.flatMap(({edits}) => edits))),
      files: tallies.map(({file}) => file),
    }
    this.counted.set(sha, lines)
    return lines
  }

  private async countOtherFiles(sha: string): Promise<void> {
    const {tracer} = this
    const tallies = this.talliesOf(sha)
    const others = tracer.git.changes(sha).filter(({path}) => !tallies.has(path))
    const texts = tracer.git.texts(
      others.flatMap(({path, oldPath}) => [`${sha}^:${oldPath}`, `${sha}:${path}`]),
    )
    const waiting = others.entries()
    const work = async (): Promise<void> => {
      for (const [index, {path}] of waiting) {
        // Replaying a history is slow, and needed only where an agent has been before.
        if ((await tracer.versions(path, [])).length > 0) {
          this.note(await tracer.trace(sha, path))
          continue
        }
        const [before = '', after = ''] = texts.slice(2 * index, 2 * index + 2)
        const prints = printsOf(after)
        const kept = align(printsOf(before), prints).filter((link) => link?.isEdited === false)
        const file = {path, ai_lines: {}, human_lines: prints.length - kept.length}
        tallies.set(path, {file, edits: []})
      }
    }
    await Promise.all(Array.from({length: PARALLEL_LOOKUPS}, work))
  }

  /** Commits that one author made in one second are told apart by their order. */
  private changeOf({change, parents}: Commit): string {
    let earlier = 0
    for (let [sha] = parents; sha; earlier++) {
      const [parent] = this.tracer.git.commits('--no-walk', sha, '--')
      if (parent?.change !== change) break
      sha = parent.parents[0]
    }
    return `${change}-${earlier}`
  }

  private replacedBy(edits: Set<string>): string[] {
    const {tracer, tips} = this
    const sharing = tracer
      .fetchedVersions()
      .filter(({marks}) => marks.flatMap(editOf).some((edit) => edits.has(edit)))
    const isPushed = (sha: string): boolean =>
      tips.some((tip) => tracer.git.ask('merge-base', '--is-ancestor', sha, tip) !== undefined)
    return [...new Set(sharing.map(({commit}) => commit))].filter((sha) => !isPushed(sha))
  }

  private talliesOf(sha: string): Map<string, Tally> {
    const tallies = this.tallies.get(sha) ?? new Map<string, Tally>()
    this.tallies.set(sha, tallies)
    return tallies
  }
}

function editOf(author: Authorship | undefined): string[] {
  return author?.edit ? [`${author.session}\n${author.edit}`] : []
}
