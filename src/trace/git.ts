import {spawnSync} from 'node:child_process'
import {sha256Hex} from '../support/digest.ts'
import {codeOf, UserError} from '../support/errors.ts'
import type {Environment} from '../support/records.ts'
import {textOf} from './file-text.ts'
import {remoteName, sessionsNamedIn, type RepositoryIdentity} from './model.ts'
import {findWorkspace, type Workspace} from './workspace.ts'

export interface Commit {
  sha: string
  parents: string[]
  /** See `FileVersion`. */
  change: string
  time: number
  subject: string
  message: string
  /** Named by its trailers, also those that a squash quotes. */
  sessions: string[]
}

export interface FileChange {
  status: 'created' | 'modified' | 'deleted'
  path: string
  /** Differs from `path` for a renamed file. */
  oldPath: string
}

/** Git, in one work tree. Plumbing only, so that no setting of the user's changes an answer. */
export class Git {
  private readonly knownChanges = new Map<string, FileChange[]>()

  constructor(
    readonly workspace: Workspace,
    private readonly env: Environment,
  ) {}

  static open({cwd, env}: {cwd: string; env: Environment}): Git {
    const workspace = findWorkspace(cwd)
    if (workspace) return new Git(workspace, env)
    const next = 'Run this in a Git work tree.'
    throw new UserError({
      code: 'NOT_A_REPOSITORY',
      message: `${cwd} is in no Git repository.`,
      next,
    })
  }

  run(args: string[], input?: string): string {
    return this.bytes(args, input).toString()
  }

  /** The trimmed answer, or undefined if Git has none. */
  ask(...args: string[]): string | undefined {
    const {status, stdout} = this.spawn(args)
    return status === 0 ? stdout.toString().trim() : undefined
  }

  findCommit(revision: string): string | undefined {
    return this.ask('rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{commit}`)
  }

  resolve(revision: string): string {
    const sha = this.findCommit(revision)
    if (sha) return sha
    const next = 'Check the name, or fetch it.'
    throw new UserError({code: 'NOT_FOUND', message: `Git knows no commit "${revision}".`, next})
  }

  /** Parents before their children. */
  commits(...selection: string[]): Commit[] {
    const format = '--format=%x00%H%x00%P%x00%ae %at%x00%ct%x00%B%x00'
    const fields = this.run([
      'rev-list',
      '--topo-order',
      '--reverse',
      '--parents',
      format,
      ...selection,
    ]).split('\0')
    const commits: Commit[] = []
    for (let start = 1; start < fields.length; start += 6) {
      const [sha = '', parents = '', author = '', time, message = ''] = fields.slice(
        start,
        start + 5,
      )
      commits.push({
        sha,
        parents: parents.split(' ').filter(Boolean),
        change: sha256Hex(author).slice(0, 16),
        time: Number(time),
        subject: message.split('\n')[0] ?? '',
        message,
        sessions: sessionsNamedIn(message),
      })
    }
    return commits
  }

  /** Of names such as `HEAD:path`. A missing file is undefined, and one that is not text is empty. */
  texts(names: string[]): Array<string | undefined> {
    if (names.length === 0) return []
    const input = names.map((name) => `${name.includes('\n') ? '' : name}\n`).join('')
    const output = this.bytes(['cat-file', '--batch'], input)
    let offset = 0
    return names.map(() => {
      const end = output.indexOf('\n', offset)
      const [, type, size] =
        /^[0-9a-f]+ (\w+) (\d+)$/.exec(output.toString('utf8', offset, end)) ?? []
      offset = end + 1
      if (!type) return undefined
      const content = output.subarray(offset, offset + Number(size))
      offset += content.length + 1
      return type === 'blob' ? (textOf(content) ?? '') : undefined
    })
  }

  /** Between two commits, or between one and its first parent. Give ids, since answers are kept. */
  changes(...commits: string[]): FileChange[] {
    const options = ['-r', '-z', '-M', '--root', '--no-commit-id', '--name-status']
    const key = commits.join(' ')
    const changes =
      this.knownChanges.get(key) ??
      parseChanges(this.run(['diff-tree', ...options, ...commits, '--']))
    this.knownChanges.set(key, changes)
    return changes
  }

  stagedChanges(): FileChange[] {
    const base = this.findCommit('HEAD') ?? this.emptyTree()
    return parseChanges(
      this.run(['diff-index', '--cached', '-z', '-M', '--name-status', base, '--']),
    )
  }

  emptyTree(): string {
    return this.run(['hash-object', '-t', 'tree', '--stdin'], '').trim()
  }

  /** The address that a commit made now would have. */
  userEmail(): string | undefined {
    return /<(.+)>/.exec(this.ask('var', 'GIT_AUTHOR_IDENT') ?? '')?.[1]
  }

  isShallow(): boolean {
    return this.ask('rev-parse', '--is-shallow-repository') === 'true'
  }

  remoteUrl(): string | undefined {
    const remotes = this.ask('remote')?.split('\n').filter(Boolean) ?? []
    const name = remotes.includes('origin') ? 'origin' : remotes[0]
    return name && this.ask('config', '--get', `remote.${name}.url`)
  }

  identity(): RepositoryIdentity {
    const url = this.remoteUrl()
    const rootCommit = this.isShallow()
      ? undefined
      : this.ask('rev-list', '--max-parents=0', '--first-parent', 'HEAD', '--')
    // A relative path names another repository in every clone.
    return {rootCommit, remote: url && !url.startsWith('.') ? remoteName(url) : undefined}
  }

  private bytes(args: string[], input?: string): Buffer {
    const {status, stdout, stderr} = this.spawn(args, input)
    if (status === 0) return stdout
    throw new UserError({
      code: 'GIT_FAILED',
      message: `git ${args[0]} failed: ${stderr.toString().trim()}`,
    })
  }

  private spawn(
    args: string[],
    input?: string,
  ): {status: number | null; stdout: Buffer; stderr: Buffer} {
    const env = {...this.env, GIT_LITERAL_PATHSPECS: '1', GIT_OPTIONAL_LOCKS: '0'}
    const result = spawnSync('git', args, {
      cwd: this.workspace.root,
      env,
      input,
      maxBuffer: Infinity,
    })
    if (codeOf(result.error) !== 'ENOENT') return result
    throw new UserError({
      code: 'GIT_FAILED',
      message: 'Tracing needs git, which is not on the PATH.',
    })
  }
}

function parseChanges(output: string): FileChange[] {
  const fields = output.split('\0')
  const changes: FileChange[] = []
  for (let index = 0; index < fields.length - 1;) {
    const letter = fields[index++]?.[0]
    const oldPath = fields[index++] ?? ''
    const path = letter === 'R' ? (fields[index++] ?? '') : oldPath
    changes.push({
      status: letter === 'A' ? 'created' : letter === 'D' ? 'deleted' : 'modified',
      path,
      oldPath,
    })
  }
  return changes
}
