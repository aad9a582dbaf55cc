import {withoutCredentials} from '../../ci/git/remotes.ts'
import {MIB} from '../../support/files.ts'
import {redactJson, redactSecrets} from '../../support/redact.ts'
import {promptsOf, readActivity, type Activity} from '../local-detail.ts'
import {
  SESSION_KIND,
  TRACE_FORMAT,
  type LineRange,
  type LocalSession,
  type TranscriptSummary,
} from '../model.ts'
import type {Tracer} from '../tracer.ts'
import type {Contribution, FileContribution} from './contributions.ts'

const SCHEMA = 'https://schemas.chainloop.dev/aicodingsession/0.1/ai-coding-session.schema.json'
const MAX_WARNINGS = 50
/** Leaves room for the rest within what a material may have. */
const MAX_RAW_BYTES = 192 * MIB

/**
 * A session as a redacted CHAINLOOP_AI_CODING_SESSION. Upstream's schema closes most objects, so
 * what attribution needs goes into four that it leaves open: `git_context`, `code_changes`,
 * `usage` and `conversation`.
 */
export async function buildMaterial(
  tracer: Tracer,
  session: LocalSession,
  contribution: Contribution,
): Promise<Buffer> {
  const raw = new RawSession()
  const activity = await readActivity(tracer.git.workspace, session, (thread, row) =>
    raw.add(thread, row),
  )
  const {summary, edits, hasTranscript} = activity
  const {startedAt = session.startedAt, endedAt = startedAt} = summary
  const hasRows = hasTranscript && raw.isWhole && raw.size > 0
  const warnings = [
    ...(raw.isWhole ? [] : ['The transcript is too large to be kept.']),
    ...summary.warnings,
  ]
  const data = {
    schema_version: 'v1',
    agent: {name: session.agent, version: summary.agentVersion},
    session: {
      id: session.id,
      slug: summary.slug,
      started_at: startedAt,
      ended_at: endedAt,
      duration_seconds: Math.max(
        0,
        Math.round((Date.parse(endedAt) - Date.parse(startedAt)) / 1000) || 0,
      ),
    },
    git_context: gitContextOf(tracer, contribution),
    code_changes: codeChangesOf(contribution, activity),
    ...totalsOf(summary),
    // Hooks see only some tools, and a policy must not take their list for a whole one.
    tools_used: raw.size > 0 || session.responses.length > 0 ? toolsOf(summary) : undefined,
    conversation: {
      total_messages: summary.messages.total,
      user_messages: summary.messages.user,
      assistant_messages: summary.messages.assistant,
      prompts: promptsOf(summary, edits),
      turns: hasRows ? undefined : summary.conversation,
    },
    subagents: summary.subagents,
    warnings: warnings.slice(0, MAX_WARNINGS),
  }
  const document = JSON.stringify({
    'chainloop.material.evidence.id': SESSION_KIND,
    schema: SCHEMA,
    data,
  })
  // The rows are JSON already, and are put in as they are, before the two closing braces.
  return Buffer.concat([
    Buffer.from(`${document.slice(0, -2)},"raw_session":`),
    ...raw.chunks(),
    Buffer.from('}}'),
  ])
}

/** Each row is redacted once, as it is read. */
class RawSession {
  size = 0
  private readonly threads = new Map<string, Buffer[]>()

  get isWhole(): boolean {
    return this.size <= MAX_RAW_BYTES
  }

  add(thread: string, row: string): void {
    if (!this.isWhole) return
    const rows = this.threads.get(thread) ?? []
    const bytes = Buffer.from((rows.length > 0 ? ',' : '') + redactJson(row))
    this.size += bytes.length
    if (this.isWhole) rows.push(bytes)
    this.threads.set(thread, rows)
  }

  /** All or nothing: a policy is skipped without a transcript, but would pass a part of one. */
  chunks(): Buffer[] {
    if (!this.isWhole) return [Buffer.from('{}')]
    const members = [...this.threads].flatMap(([thread, rows], index) => [
      Buffer.from(`${index > 0 ? ',' : ''}${JSON.stringify(thread)}:[`),
      ...rows,
      Buffer.from(']'),
    ])
    return [Buffer.from('{'), ...members, Buffer.from('}')]
  }
}

function gitContextOf({git, identity}: Tracer, {commits}: Contribution): object {
  const url = git.remoteUrl()
  // A push may send a branch other than the one that is checked out.
  const isOnBranch =
    git.ask('merge-base', '--is-ancestor', commits.at(-1)?.sha ?? 'HEAD', 'HEAD') !== undefined
  return {
    user: git.userEmail(),
    repository: identity.remote && url && withoutCredentials(url),
    root_commit: identity.rootCommit,
    branch: isOnBranch ? git.ask('symbolic-ref', '--quiet', '--short', 'HEAD') : undefined,
    commit_start: commits[0]?.sha,
    commit_end: commits.at(-1)?.sha,
    commits: commits.map(({sha, subject}) => `${sha} ${redactSecrets(subject)}`),
    commit_count: commits.length,
  }
}

function codeChangesOf({session, files, lines}: Contribution, {edits, summary}: Activity): object {
  const models = new Map(edits.map(({id, model}) => [id as string | undefined, model]))
  const total = (count: (file: FileContribution) => number): number =>
    files.reduce((sum, file) => sum + count(file), 0)
  const having = (status: string): number => files.filter((file) => file.status === status).length
  const entries = files.map((file) => ({
    path: file.path,
    status: file.status,
    lines_added: lengthOf(file.marks) + file.humanAdded,
    lines_removed: file.removed,
    ai_lines_added: lengthOf(file.marks),
    ai_edited_lines: lengthOf(file.marks.filter(({origin}) => origin === 'ai-edited')),
    attribution: file.versions.length > 0 ? 'ai' : 'human',
    line_ranges: joined(file.marks),
    session_ids: file.versions.length > 0 ? [session] : [],
    versions: file.versions.map((version) => ({
      ...version,
      marks: version.marks.map((mark) => ({
        ...mark,
        model: models.get(mark.edit) ?? mark.model ?? summary.models[0],
      })),
    })),
  }))
  // Many edits share a prompt, so each gives its place in `conversation.prompts`.
  const prompts = promptsOf(summary, edits)
  return {
    trace_format: TRACE_FORMAT,
    files_modified: having('modified'),
    files_created: having('created'),
    files_deleted: having('deleted'),
    lines_added: total((file) => lengthOf(file.marks) + file.humanAdded),
    lines_removed: total((file) => file.removed),
    ai_lines_added: total((file) => lengthOf(file.marks)),
    ai_lines_removed: total((file) => file.aiRemoved),
    human_lines_added: total((file) => file.humanAdded),
    human_lines_removed: total((file) => file.removed - file.aiRemoved),
    files: entries,
    commits: lines,
    edits: edits.map(({prompt, ...edit}) => ({
      ...edit,
      prompt: prompt === undefined ? undefined : prompts.indexOf(prompt),
    })),
  }
}

function totalsOf({models, provider, usage, costUsd, modelUsage}: TranscriptSummary): object {
  return {
    model: models.length > 0 ? {primary: models[0], provider, models_used: models} : undefined,
    usage: usage && {
      input_tokens: usage.input,
      output_tokens: usage.output,
      total_tokens: usage.input + usage.output,
      cache_read_input_tokens: usage.cacheRead,
      cache_creation_input_tokens: usage.cacheWrite,
      estimated_cost_usd: costUsd === undefined ? undefined : Number(costUsd.toFixed(4)),
      by_model: modelUsage?.map((part) => ({
        model: part.model,
        total_tokens: part.totalTokens,
        estimated_cost_usd: part.costUsd,
      })),
    },
  }
}

function toolsOf({tools}: TranscriptSummary): object {
  return {
    summary: tools.map(({name, count}) => ({tool_name: name, invocation_count: count})),
    total_invocations: tools.reduce((sum, {count}) => sum + count, 0),
  }
}

export function lengthOf(ranges: LineRange[]): number {
  return ranges.reduce((sum, {start, end}) => sum + end - start + 1, 0)
}

function joined(ranges: LineRange[]): LineRange[] {
  const runs: LineRange[] = []
  for (const {start, end} of ranges) {
    const last = runs.at(-1)
    if (last?.end === start - 1) last.end = end
    else runs.push({start, end})
  }
  return runs
}
