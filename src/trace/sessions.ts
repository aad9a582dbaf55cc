import {notFound} from '../control-plane/answers.ts'
import {mergePushes} from '../model/session-pushes.ts'
import {UserError} from '../support/errors.ts'
import {groupBy} from '../support/records.ts'
import {lengthOf} from './evidence/material.ts'
import {readStoredActivity} from './evidence/stored-detail.ts'
import {readLocalSessions} from './journal.ts'
import {promptsOf, readActivity} from './local-detail.ts'
import {
  listedPrompts,
  type FileVersion,
  type LineOrigin,
  type LocalSession,
  type SessionDetail,
  type SessionOverview,
} from './model.ts'
import type {Tracer} from './tracer.ts'

/** A repository's sessions: those that are stored, and those that this clone has yet to push. */
export class Sessions {
  private readonly details = new Map<string, Promise<SessionDetail>>()

  private constructor(
    private readonly tracer: Tracer,
    /** For each session, one overview for each push. */
    private readonly stored: Map<string, SessionOverview[]>,
    private readonly local: Map<string, LocalSession>,
  ) {}

  static async open(tracer: Tracer): Promise<Sessions> {
    const stored = groupBy(await tracer.storedSessions(), ({id}) => id)
    const local = readLocalSessions(tracer.git.workspace).map(
      (session) => [session.id, session] as const,
    )
    return new Sessions(tracer, stored, new Map(local))
  }

  has(id: string): boolean {
    return this.stored.has(id) || this.local.has(id)
  }

  isStored(id: string): boolean {
    return this.stored.has(id)
  }

  /** The stored sessions that name the commit as theirs. */
  ofCommit(sha: string): string[] {
    return [...this.stored]
      .filter(([, pushes]) => pushes.some(({commits}) => commits.includes(sha)))
      .map(([id]) => id)
  }

  /** The one id that is, or begins with, the text. */
  resolve(text: string): string {
    const matches = this.has(text) ? [text] : this.ids().filter((id) => id.startsWith(text))
    if (!matches[0])
      throw notFound(`This repository has no session "${text}".`, 'See "chainloop trace list".')
    if (matches.length === 1) return matches[0]
    throw new UserError({
      code: 'AMBIGUOUS',
      message: `"${text}" begins several sessions: ${matches.join(', ')}.`,
    })
  }

  /** Newest first. */
  async list(): Promise<SessionOverview[]> {
    const overviews: SessionOverview[] = []
    for (const id of this.ids()) {
      const pushes = this.stored.get(id) ?? []
      if (this.isPushed(id)) overviews.push(mergePushes(pushes))
      else overviews.push(withoutActivity(await this.detail(id)))
    }
    return overviews.sort((a, b) => b.startedAt.localeCompare(a.startedAt))
  }

  /** What a session has done since its last push was never judged, so it then has no `evidence`. */
  detail(id: string): Promise<SessionDetail> {
    const detail =
      this.details.get(id) ?? (this.isPushed(id) ? this.storedDetail(id) : this.localDetail(id))
    this.details.set(id, detail)
    return detail
  }

  /** The session as it was last pushed, with the worst result that each policy has had. */
  async storedDetail(id: string, edit?: string): Promise<SessionDetail> {
    const pushes = this.stored.get(id) ?? []
    const controlPlane = await this.tracer.context.controlPlane()
    let latest: SessionDetail | undefined
    for (const push of pushes.toReversed()) {
      const activity = await readStoredActivity(
        controlPlane,
        push,
        push.evidence?.materialDigest ?? '',
      )
      const detail = {...mergePushes(pushes), ...activity}
      if (!edit || activity.edits.some((one) => one.id === edit)) return detail
      latest ??= detail
    }
    if (latest) return latest
    throw notFound(`Nothing is recorded of the session ${id}.`)
  }

  /** Each push holds the edits since the one before, so the last may not have this one. */
  async detailWith(id: string, edit: string | undefined): Promise<SessionDetail> {
    const detail = await this.detail(id)
    const isThere = !edit || detail.edits.some((one) => one.id === edit)
    return isThere || !this.stored.has(id) ? detail : this.storedDetail(id, edit)
  }

  /** Claude Code tells its hooks no model, so for lines that are not pushed the transcript says. */
  async withModels(lines: LineOrigin[]): Promise<LineOrigin[]> {
    const completed: LineOrigin[] = []
    for (const line of lines) {
      const isLocal =
        line.session !== null && this.local.has(line.session) && !this.isPushed(line.session)
      const detail = isLocal ? await this.detail(line.session ?? '') : undefined
      const model = detail?.edits.find(({id}) => id === line.edit)?.model
      completed.push({...line, model: model ?? line.model})
    }
    return completed
  }

  private ids(): string[] {
    const active = [...this.local.values()].filter(
      ({prompts, edits}) => prompts.length + edits.length > 0,
    )
    return [...new Set([...this.stored.keys(), ...active.map(({id}) => id)])]
  }

  private isPushed(id: string): boolean {
    if (!this.stored.has(id) || !this.local.has(id)) return !this.local.has(id)
    const storedAt = this.stored.get(id)?.at(-1)?.evidence?.storedAt ?? ''
    return !this.local.get(id)?.edits.some(({at}) => at > storedAt)
  }

  private async localDetail(id: string): Promise<SessionDetail> {
    const session = this.local.get(id) as LocalSession
    const {summary, edits} = await readActivity(this.tracer.git.workspace, session)
    const versions = this.tracer.localVersions.filter((version) => version.session === id)
    const earlier = this.stored.get(id) ?? []
    const overview = mergePushes([
      ...earlier,
      {
        id,
        agent: session.agent,
        model: summary.models[0],
        startedAt: summary.startedAt ?? session.startedAt,
        endedAt: summary.endedAt,
        prompts: listedPrompts(promptsOf(summary, edits)),
        commits: [...versions.map(({commit}) => commit), ...stoppedCommits(earlier, versions)],
        files: edits.filter(({status}) => status === 'applied').map(({path}) => path),
        aiLines: lengthOf(versions.flatMap(({marks}) => marks)),
        totalTokens: summary.usage && summary.usage.input + summary.usage.output,
        costUsd: summary.costUsd,
        models: summary.modelUsage,
        usage: summary.usage,
      },
    ])
    return {...overview, summary, edits}
  }
}

/** The lines of a push that a gate stopped are still local, though their commits may be rewritten. */
function stoppedCommits(pushes: SessionOverview[], local: FileVersion[]): string[] {
  return pushes
    .filter(({evidence}) =>
      evidence?.policies.some(({gate, status}) => gate && status === 'failed'),
    )
    .flatMap(({commitLines = []}) => commitLines)
    .filter(({change}) => local.some((version) => change?.startsWith(`${version.change}-`)))
    .map(({sha}) => sha)
}

function withoutActivity(detail: SessionDetail): SessionOverview {
  const overview: Partial<SessionDetail> = {...detail}
  delete overview.summary
  delete overview.edits
  return overview as SessionOverview
}
