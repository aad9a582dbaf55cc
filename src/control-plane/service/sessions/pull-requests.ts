import type {Statement} from '../../../model/statement.ts'
import {remoteName, sessionsNamedIn, type SessionOverview} from '../../../model/trace.ts'
import type {ArtifactStore} from '../../../store/artifacts/store.ts'
import {
  findPullRequests,
  markPullRequest,
  savePullRequest,
} from '../../../store/sessions/pull-requests.ts'
import {keyOf} from '../../../store/sessions/keys.ts'
import {addLinks, findLinks, removeLinks} from '../../../store/sessions/links.ts'
import type {Scope} from '../../../store/tables.ts'
import {listAt} from '../../../support/fields.ts'
import {headOf, storedMaterials, textAt} from './fields.ts'

/** A branch's name may be used again, so a push to it speaks only for so long. */
const BRANCH_MS = 30 * 24 * 60 * 60 * 1000
const REQUEST_PATH = /(?:\/pull|(?:\/-)?\/merge_requests)\/\d+$/
/** The messages that GitHub's merges and squashes, and GitLab's merges, have by default. */
const MERGE_MESSAGES = [
  /^Merge pull request #(\d+) /,
  /^[^\n]* \(#(\d+)\)(?:\n|$)/,
  /^See merge request \S*!(\d+)$/m,
]

const clueOf = {
  commit: (sha: string): string => `commit ${sha}`,
  session: (id: string): string => `session ${id}`,
  branch: (repository: string, branch: string): string => `branch ${repository} ${branch}`,
}

/** Leaves a session's clues for pull requests to come, and finds those that came first. */
export async function linkSession(scope: Scope, session: SessionOverview): Promise<void> {
  const {id, commits, repository, branch} = session
  const clues = [clueOf.session(id), ...commits.map(clueOf.commit)]
  for (const request of await findLinks(scope, 'clue-request', clues))
    await assist(scope, request, keyOf(id))
  if (repository && branch && commits.length > 0) clues.push(clueOf.branch(repository, branch))
  await addLinks(scope, 'clue-session', clues, keyOf(id))
}

/** Files the pull request that a run was made for, or else the one whose merge it builds. */
export async function indexPullRequests(
  scope: Scope,
  artifacts: ArtifactStore,
  statement: Statement,
): Promise<void> {
  const materials = storedMaterials(artifacts, scope.organizationId, statement, 'CHAINLOOP_PR_INFO')
  for await (const {data} of materials) await indexRequest(scope, data, statement)
  await indexMerge(scope, statement)
}

async function indexRequest(scope: Scope, data: unknown, statement: Statement): Promise<void> {
  const [url, number] = [textAt(data, 'url'), textAt(data, 'number')]
  if (!url || !number) return
  const repository = remoteName(url).replace(REQUEST_PATH, '')
  const [title = '', sourceBranch = '', targetBranch = ''] = [
    'title',
    'source_branch',
    'target_branch',
  ].map((key) => textAt(data, key))
  const id = keyOf(repository, number)
  await savePullRequest(scope, id, {url, number, title, sourceBranch, targetBranch})

  // A run for `pull_request_target` checks out the target, which is not the request's work.
  const isOnTarget = statement.predicate.env?.GITHUB_EVENT_NAME === 'pull_request_target'
  const head = isOnTarget ? undefined : headOf(statement)
  const named = sessionsNamedIn(textAt(head?.annotations, 'message') ?? '')
  const clues = head ? [clueOf.commit(head.sha), ...named.map(clueOf.session)] : []
  await addLinks(scope, 'clue-request', clues, id)

  // A fork's branch may have the target's name, and says nothing of what was pushed to the target.
  const branch = sourceBranch === targetBranch ? [] : [clueOf.branch(repository, sourceBranch)]
  const since = new Date(Date.parse(scope.now) - BRANCH_MS).toISOString()
  const sessions = [
    ...(await findLinks(scope, 'clue-session', clues)),
    ...(await findLinks(scope, 'clue-session', branch, since)),
  ]
  await removeLinks(scope, 'clue-session', branch)
  for (const session of new Set(sessions)) await assist(scope, id, session)
}

async function indexMerge(scope: Scope, statement: Statement): Promise<void> {
  const head = headOf(statement)
  const branch = builtBranch(statement)
  if (!head || !branch) return
  const message = textAt(head.annotations, 'message') ?? ''
  const numbers = MERGE_MESSAGES.flatMap((pattern) => pattern.exec(message)?.[1] ?? [])
  const named = listAt(head.annotations, 'remotes').flatMap((remote) =>
    numbers.map((number) => keyOf(remoteName(textAt(remote, 'url') ?? ''), number)),
  )
  const fastForwarded = await findLinks(scope, 'clue-request', [clueOf.commit(head.sha)])
  for (const [id, request] of await findPullRequests(scope, [...named, ...fastForwarded])) {
    if (request.targetBranch === branch) await markPullRequest(scope, id, 'merged')
  }
}

/** Undefined for a pull request's own run. */
function builtBranch({predicate: {env}}: Statement): string | undefined {
  if (textAt(env, 'GITHUB_HEAD_REF') ?? textAt(env, 'CI_MERGE_REQUEST_IID')) return undefined
  const [, branch] = /^refs\/heads\/(.+)/.exec(textAt(env, 'GITHUB_REF') ?? '') ?? []
  return branch ?? textAt(env, 'CI_COMMIT_REF_NAME')
}

async function assist(scope: Scope, request: string, sessionKey: string): Promise<void> {
  await markPullRequest(scope, request, 'assisted')
  await addLinks(scope, 'session-request', [sessionKey], request)
}
