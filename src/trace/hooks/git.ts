import {readFileSync} from 'node:fs'
import {resolve} from 'node:path'
import type {Environment} from '../../support/records.ts'
import type {Git} from '../git.ts'
import {sessionsNamedIn, TRAILER} from '../model.ts'
import {findStagedEdits, sessionsOf, settle} from '../settle.ts'

/** Names the sessions that contribute to the staged changes in a commit's message. */
export function addTrailer(git: Git, messageFile: string, env: Environment): void {
  settle(git)
  const staged = findStagedEdits(git).flatMap(sessionsOf)
  const contributing = [...staged, ...amendedSessions(git, env)].filter((id) =>
    /^[\w.:-]+$/.test(id),
  )
  if (contributing.length === 0) return
  const file = resolve(git.workspace.root, messageFile)
  const [written = ''] = readFileSync(file, 'utf8').split(/^. -+ >8 -+$/m)
  const message = git.run(['stripspace', '--strip-comments'], written)
  // An empty message cancels the commit, and a trailer must not change that.
  if (message.replace(/^Signed-off-by:.*/gm, '').trim() === '') return
  const sessions = [...new Set([...sessionsNamedIn(message), ...contributing])].sort()
  const trailer = `${TRAILER}: ${sessions.join(', ')}`
  git.run([
    'interpret-trailers',
    '--in-place',
    '--no-divider',
    '--if-exists=replace',
    '--if-missing=add',
    '--trailer',
    trailer,
    file,
  ])
}

/** An amend keeps its sessions under a new message. The date tells the flag from a message's text. */
function amendedSessions(git: Git, env: Environment): string[] {
  if (!/ --amend\b/.test(env.CHAINLOOP_GIT_COMMAND ?? '')) return []
  const head = git.ask('rev-list', '--no-walk', '--format=@%at %B', 'HEAD', '--') ?? ''
  const [date] = /@\d+/.exec(head) ?? []
  return date && env.GIT_AUTHOR_DATE?.startsWith(date) ? sessionsNamedIn(head) : []
}

/** The commits that a push sends, from the lines that Git gives its hook. Without any, HEAD. */
export function pushedTips(git: Git, input: string): string[] {
  const lines = input.split('\n').filter((line) => line.trim())
  const names =
    lines.length > 0 ? lines.map((line) => line.trim().split(' ').at(-3) ?? '') : ['HEAD']
  return [...new Set(names.flatMap((name) => git.findCommit(name) ?? []))]
}
