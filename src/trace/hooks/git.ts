import {readFileSync} from 'node:fs'
import {resolve} from 'node:path'
import type {Environment} from '../../support/records.ts'
import {lastAttestationOf} from '../evidence/attested.ts'
import {continuationOf, continuationsIn, CONTINUED_TRAILER} from '../evidence/continued.ts'
import type {Git} from '../git.ts'
import {sessionsNamedIn, TRAILER} from '../model.ts'
import {findStagedEdits, sessionsOf, settle} from '../settle.ts'

/** Names the sessions that contribute to the staged changes in a commit's message. */
export function addTrailer(git: Git, messageFile: string, env: Environment): void {
  settle(git)
  const staged = findStagedEdits(git).flatMap(sessionsOf).filter(fitsTrailer)
  const amended = amendedMessage(git, env)
  const contributing = [...staged, ...sessionsNamedIn(amended).filter(fitsTrailer)]
  if (contributing.length === 0) return
  const file = resolve(git.workspace.root, messageFile)
  const [written = ''] = readFileSync(file, 'utf8').split(/^. -+ >8 -+$/m)
  const message = git.run(['stripspace', '--strip-comments'], written)
  // An empty message cancels the commit, and a trailer must not change that.
  if (message.replace(/^Signed-off-by:.*/gm, '').trim() === '') return

  const continued = staged.flatMap((session) => {
    const digest = lastAttestationOf(git.workspace, session)
    return digest ? continuationOf(session, digest) : []
  })
  const trailers = Object.entries({
    [TRAILER]: [...sessionsNamedIn(message), ...contributing],
    [CONTINUED_TRAILER]: [...continuationsIn(`${message}\n${amended}`), ...continued],
  }).filter(([, values]) => values.length > 0)
  git.run([
    'interpret-trailers',
    '--in-place',
    '--no-divider',
    '--if-exists=replace',
    '--if-missing=add',
    ...trailers.flatMap(([name, values]) => [
      '--trailer',
      `${name}: ${[...new Set(values)].sort().join(', ')}`,
    ]),
    file,
  ])
}

function fitsTrailer(id: string): boolean {
  return /^[\w.:-]+$/.test(id)
}

/** An amend keeps its trailers under a new message. The date tells the flag from a message's text. */
function amendedMessage(git: Git, env: Environment): string {
  if (!/ --amend\b/.test(env.CHAINLOOP_GIT_COMMAND ?? '')) return ''
  const head = git.ask('rev-list', '--no-walk', '--format=@%at %B', 'HEAD', '--') ?? ''
  const [date] = /@\d+/.exec(head) ?? []
  return date && env.GIT_AUTHOR_DATE?.startsWith(date) ? head : ''
}

/** The commits that a push sends, from the lines that Git gives its hook. Without any, HEAD. */
export function pushedTips(git: Git, input: string): string[] {
  const lines = input.split('\n').filter((line) => line.trim())
  const names =
    lines.length > 0 ? lines.map((line) => line.trim().split(' ').at(-3) ?? '') : ['HEAD']
  return [...new Set(names.flatMap((name) => git.findCommit(name) ?? []))]
}
