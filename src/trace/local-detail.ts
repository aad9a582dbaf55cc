import {messageOf} from '../support/errors.ts'
import {MIB} from '../support/files.ts'
import {distinctBy, groupBy} from '../support/records.ts'
import {redactJson, redactSecrets} from '../support/redact.ts'
import {diffOf} from './edit-diff.ts'
import {
  AGENTS,
  type Edit,
  type LocalEdit,
  type LocalSession,
  type Replacement,
  type RowListener,
  type TokenUsage,
  type TranscriptSummary,
  type Turn,
} from './model.ts'
import {editsInConversation} from './transcript-edits.ts'
import {usageByModel} from './transcripts/by-model.ts'
import {promptsByCall, readTranscript} from './transcripts/index.ts'
import {pathIn, type Workspace} from './workspace.ts'

const MAX_DIFFS_LENGTH = 4 * MIB

export interface Activity {
  summary: TranscriptSummary
  edits: Edit[]
  /** False when the summary comes from the journal alone. */
  hasTranscript: boolean
}

/** What a session of this clone did, redacted. `onRow` is given rows that are not. */
export async function readActivity(
  workspace: Workspace,
  session: LocalSession,
  onRow?: RowListener,
): Promise<Activity> {
  const agent = AGENTS.find((known) => known === session.agent)
  const fromJournal = summaryOfJournal(session)
  let transcript: TranscriptSummary | undefined
  try {
    if (agent && session.transcriptPath)
      transcript = await readTranscript(agent, session.transcriptPath, onRow)
  } catch (error) {
    fromJournal.warnings.push(`The transcript could not be read: ${messageOf(error)}`)
  }
  const full = transcript ?? fromJournal
  const summary = redacted({
    ...full,
    agentVersion: full.agentVersion ?? session.version,
    startedAt: full.startedAt ?? session.startedAt,
    endedAt: full.endedAt ?? session.endedAt,
    models: full.models.length > 0 ? full.models : fromJournal.models,
    // An agent may not have written its transcript yet.
    conversation: full.conversation.length > 0 ? full.conversation : fromJournal.conversation,
  })

  const prompts = promptsByCall(summary.conversation)
  const models = new Map(
    summary.conversation.flatMap(({toolCalls = [], model}) => toolCalls.map(({id}) => [id, model])),
  )
  const told = editsInConversation(summary.conversation, session.startedAt)
  let room = MAX_DIFFS_LENGTH
  const fitted = (asked: Replacement[] = []): string | undefined => {
    const diff = room > 0 ? diffOf(asked) : undefined
    room -= diff?.length ?? 0
    return diff
  }
  const edits = completedEdits(workspace, session, told).map(({asked, ...edit}) => ({
    ...edit,
    diff: fitted(asked),
    model: models.get(edit.id) ?? edit.model ?? summary.models[0],
    prompt: prompts.get(edit.id)?.text ?? (edit.prompt && redactSecrets(edit.prompt)),
    reason: edit.reason && redactSecrets(edit.reason),
  }))
  return {summary, edits, hasTranscript: transcript !== undefined}
}

/** Adds what only the transcript knows: the text of patches, and calls after which no hook ran. */
function completedEdits(
  workspace: Workspace,
  {agent, edits}: LocalSession,
  told: LocalEdit[],
): LocalEdit[] {
  const placed = told.map((edit) => ({...edit, path: placeOf(workspace, edit.path)}))
  const byCall = groupBy(placed, ({id}) => id)
  const recorded = edits.map((edit) => {
    // A patch names its files from the directory that the agent is in.
    const same = byCall.get(edit.id)?.find(({path}) => `/${edit.path}`.endsWith(`/${path}`))
    return {...edit, asked: edit.asked ?? same?.asked}
  })
  const known = new Set(edits.map(({id}) => id))
  // Cursor's transcripts hold no results, so they cannot tell what was left undone.
  const undone = placed.filter(
    ({id, status}) => agent !== 'cursor' && status !== 'applied' && !known.has(id),
  )
  return [...recorded, ...undone]
}

function placeOf(workspace: Workspace, path: string): string {
  try {
    return pathIn(workspace, path) ?? path
  } catch {
    // A model may ask for a path that no file can have.
    return path
  }
}

export function promptsOf({conversation}: TranscriptSummary, edits: Edit[] = []): string[] {
  const typed = conversation
    .filter(({role, thread}) => role === 'user' && !thread)
    .map(({text}) => text)
  return [...new Set([...typed, ...edits.flatMap(({prompt}) => prompt ?? [])])]
}

/** Only what people and models wrote can hold a secret. Ids must stay as they are. */
function redacted(summary: TranscriptSummary): TranscriptSummary {
  const redact = <T>(value: T): T =>
    value === undefined ? value : (JSON.parse(redactJson(JSON.stringify(value))) as T)
  const conversation = summary.conversation.map((turn) => ({
    ...turn,
    text: redactSecrets(turn.text),
    toolCalls: turn.toolCalls?.map((call) => ({
      ...call,
      input: redact(call.input),
      result: redact(call.result),
    })),
  }))
  const subagents = summary.subagents.map((one) => ({...one, description: redact(one.description)}))
  return {...summary, conversation, subagents, warnings: redact(summary.warnings)}
}

function summaryOfJournal({prompts, responses, edits, model}: LocalSession): TranscriptSummary {
  const replies = distinctBy(responses, (response) => response.id)
  const calls = [...groupBy(edits, ({id}) => id).values()].map(turnOfCall)
  const turns: Turn[] = [
    ...prompts.map(({text, at}): Turn => ({role: 'user', text, at})),
    ...replies
      .filter(({text}) => text)
      .map(({text = '', at, model}): Turn => ({role: 'assistant', text, at, model})),
    ...calls,
  ]
  const counted = replies.filter(({usage}) => usage)
  const total = (key: keyof TokenUsage): number =>
    counted.reduce((sum, {usage}) => sum + (usage?.[key] ?? 0), 0)
  const isPriced = counted.length > 0 && counted.every(({costUsd}) => costUsd !== undefined)
  const tools =
    replies.length > 0
      ? replies.flatMap((reply) => reply.tools ?? [])
      : calls.flatMap(({toolCalls = []}) => toolCalls.map(({name}) => name))
  return {
    models: ranked([...replies, ...edits, {model}].flatMap((one) => one.model ?? [])).map(
      ({name}) => name,
    ),
    usage:
      counted.length > 0
        ? {
            input: total('input'),
            output: total('output'),
            cacheRead: total('cacheRead'),
            cacheWrite: total('cacheWrite'),
          }
        : undefined,
    costUsd: isPriced ? counted.reduce((sum, {costUsd = 0}) => sum + costUsd, 0) : undefined,
    modelUsage: usageByModel(counted),
    tools: ranked(tools),
    subagents: [],
    messages: {
      total: prompts.length + replies.length,
      user: prompts.length,
      assistant: replies.length,
    },
    conversation: turns.sort((a, b) => (a.at ?? '').localeCompare(b.at ?? '')),
    warnings: [],
  }
}

function turnOfCall(edits: LocalEdit[]): Turn {
  const {id, tool: name, path, status, at, model, reason} = edits[0] as LocalEdit
  const outcome = status === 'applied' ? 'ok' : status === 'proposed' ? undefined : status
  return {
    role: 'assistant',
    text: '',
    at,
    model,
    toolCalls: [{id, name, input: {file_path: path}, outcome, result: reason}],
  }
}

function ranked(names: string[]): Array<{name: string; count: number}> {
  const counts = [...groupBy(names, (name) => name)].map(([name, {length}]) => ({
    name,
    count: length,
  }))
  return counts.sort((a, b) => b.count - a.count)
}
