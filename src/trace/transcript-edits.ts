import type {LocalEdit, Turn} from './model.ts'
import {fragmentsOf} from './proxy/edits/change.ts'
import {changesOf} from './proxy/edits/tools.ts'

const MAX_REASON_LENGTH = 500

/** Every change of a file that a conversation's tool calls ask for, with what it says became of it. */
export function editsInConversation(conversation: Turn[], startedAt: string): LocalEdit[] {
  return conversation.flatMap(({toolCalls = [], at = startedAt, model}) =>
    toolCalls.flatMap(({id, name, input, outcome, result}) =>
      changesOf({id, name, input}).map((change): LocalEdit => ({
        id,
        path: (change.kind === 'patch' && change.moveTo) || change.path,
        tool: name,
        status: outcome === 'ok' ? 'applied' : (outcome ?? 'proposed'),
        source: 'transcript',
        at,
        model,
        reason: outcome === 'ok' ? undefined : result?.slice(0, MAX_REASON_LENGTH),
        asked: fragmentsOf(change),
      })),
    ),
  )
}
