import type {Session} from '../attestation/session.ts'
import {allPages} from '../control-plane/answers.ts'
import {Git} from './git.ts'
import {traceFile, type FileState} from './lines/history.ts'
import type {Filed} from './local-files.ts'
import {
  keysOf,
  markedPrints,
  type FileVersion,
  type RepositoryIdentity,
  type SessionOverview,
} from './model.ts'
import {readLocalVersions, settle, type LocalVersion} from './settle.ts'

const MAX_KEYS = 400

/** What is known of one repository: its stored evidence, and what this clone has yet to push. */
export class Tracer {
  readonly git: Git
  readonly identity: RepositoryIdentity
  readonly localVersions: Array<Filed<LocalVersion>>
  /** Each stored version is one object, however often it is fetched. */
  private readonly fetched = new Map<string, FileVersion>()

  constructor(readonly context: Session) {
    this.git = Git.open(context)
    settle(this.git)
    this.identity = this.git.identity()
    this.localVersions = readLocalVersions(this.git.workspace)
  }

  trace(tip: string, path: string): Promise<FileState[]> {
    return traceFile(this.git, (name, keys) => this.versions(name, keys), tip, path)
  }

  async versions(path: string | undefined, keys: string[]): Promise<FileVersion[]> {
    const stride = Math.ceil(keys.length / MAX_KEYS)
    const sample = keys.filter((_key, index) => index % stride === 0)
    const controlPlane = await this.context.controlPlane()
    const stored = await allPages((cursor) =>
      controlPlane.findFileVersions({...this.identity, path, keys: sample, cursor}),
    )
    const wanted = new Set(keys)
    const local = this.localVersions.filter(
      (version) =>
        version.path === path || keysOf(markedPrints(version)).some((key) => wanted.has(key)),
    )
    return [...stored.map((version) => this.remember(version)), ...local]
  }

  /** The stored versions of the files that have been traced so far. */
  fetchedVersions(): FileVersion[] {
    return [...this.fetched.values()]
  }

  /** One for each push of each session, oldest first. */
  async storedSessions(): Promise<SessionOverview[]> {
    if (!this.identity.rootCommit && !this.identity.remote) return []
    const controlPlane = await this.context.controlPlane()
    return allPages((cursor) => controlPlane.listSessions({...this.identity, cursor}))
  }

  /** History that was not fetched cannot show that a line had landed before, or who moved it. */
  warnIfShallow(): void {
    if (!this.git.isShallow()) return
    this.context.reporter.warn(
      'This clone is shallow, so lines may be attributed wrongly. Run "git fetch --unshallow".',
    )
  }

  private remember(version: FileVersion): FileVersion {
    const key = JSON.stringify([version.commit, version.path, version.marks])
    if (!this.fetched.has(key)) this.fetched.set(key, version)
    return this.fetched.get(key) as FileVersion
  }
}
