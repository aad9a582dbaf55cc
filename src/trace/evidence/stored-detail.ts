import type {ControlPlane} from '../../control-plane/interface.ts'
import {MAX_PARSED_BYTES} from '../../materials/limits.ts'
import {digestOf} from '../../support/digest.ts'
import {UserError} from '../../support/errors.ts'
import {listAt, valueAt} from '../../support/fields.ts'
import {readStream} from '../../support/files.ts'
import {isRecord} from '../../support/records.ts'
import {decodeText} from '../../support/text.ts'
import type {Agent, Edit, SessionOverview, ToolCall, TranscriptSummary, Turn} from '../model.ts'
import {summarizeRows} from '../transcripts/index.ts'

const OUTCOMES = ['ok', 'rejected', 'errored'] as const

/** Reads a session's material. Totals are those that were signed, which its policies saw. */
export async function readStoredActivity(
  controlPlane: Pick<ControlPlane, 'downloadArtifact'>,
  overview: Omit<SessionOverview, 'commits' | 'files' | 'aiLines'>,
  digest: string,
): Promise<{summary: TranscriptSummary; edits: Edit[]}> {
  const bytes = await readStream(
    await controlPlane.downloadArtifact({digest}),
    MAX_PARSED_BYTES,
    digest,
  )
  if (digestOf(bytes) !== digest) {
    const message = `The stored evidence of the session ${overview.id} is not what was signed.`
    throw new UserError({code: 'DIGEST_MISMATCH', message})
  }
  const document: unknown = JSON.parse(decodeText(bytes, digest))
  const data = valueAt(document, 'data') ?? document
  const count = (...path: string[]): number => Number(valueAt(data, ...path)) || 0
  const texts = (...path: string[]): string[] => listAt(data, ...path).map(String)

  const rows = valueAt(data, 'raw_session')
  const read = summarizeRows(
    overview.agent as Agent,
    isRecord(rows) ? (rows as Record<string, unknown[]>) : {},
  )
  const turns = listAt(data, 'conversation', 'turns').flatMap(turnOf)
  const subagents = listAt(data, 'subagents').filter((one) => isRecord(valueAt(one, 'tokens')))
  const summary: TranscriptSummary = {
    ...read,
    startedAt: overview.startedAt,
    endedAt: overview.endedAt,
    models: [
      ...new Set([...(overview.model ? [overview.model] : []), ...texts('model', 'models_used')]),
    ],
    usage: isRecord(valueAt(data, 'usage'))
      ? {
          input: count('usage', 'input_tokens'),
          output: count('usage', 'output_tokens'),
          cacheRead: count('usage', 'cache_read_input_tokens'),
          cacheWrite: count('usage', 'cache_creation_input_tokens'),
        }
      : undefined,
    costUsd: overview.costUsd,
    modelUsage: overview.models,
    tools: listAt(data, 'tools_used', 'summary').map((tool) => ({
      name: String(valueAt(tool, 'tool_name')),
      count: Number(valueAt(tool, 'invocation_count')) || 0,
    })),
    subagents: subagents as TranscriptSummary['subagents'],
    messages: {
      total: count('conversation', 'total_messages'),
      user: count('conversation', 'user_messages'),
      assistant: count('conversation', 'assistant_messages'),
    },
    conversation: turns.length > 0 ? turns : read.conversation,
    warnings: texts('warnings'),
  }
  const prompts = texts('conversation', 'prompts')
  const edits = listAt(data, 'code_changes', 'edits')
    .filter(isRecord)
    .map((edit) => ({...edit, prompt: prompts[Number(edit.prompt)]}) as Edit)
  return {summary, edits}
}

/** The schema leaves `conversation` open, so another tool may have put anything there. */
function turnOf(turn: unknown): Turn[] {
  const text = textIn(turn, 'text')
  if (text === undefined) return []
  const [at, model, thread] = ['at', 'model', 'thread'].map((key) => textIn(turn, key))
  const role = valueAt(turn, 'role') === 'user' ? 'user' : 'assistant'
  const calls = listAt(turn, 'toolCalls').map(callOf)
  return [{role, text, at, model, thread, toolCalls: calls.length > 0 ? calls : undefined}]
}

function callOf(call: unknown): ToolCall {
  return {
    id: textIn(call, 'id') ?? '',
    name: textIn(call, 'name') ?? 'unknown',
    input: valueAt(call, 'input'),
    outcome: OUTCOMES.find((outcome) => outcome === valueAt(call, 'outcome')),
    result: textIn(call, 'result'),
  }
}

function textIn(record: unknown, key: string): string | undefined {
  const value = valueAt(record, key)
  return typeof value === 'string' ? value : undefined
}
