import {sumByModel} from '../../model/session-pushes.ts'
import type {ModelUsage, TokenUsage} from '../model.ts'

/** Tokens are counted as a session's total is: without those of the cache. */
export function usageByModel(
  responses: Array<{model?: string; usage?: TokenUsage; costUsd?: number}>,
): ModelUsage[] {
  return sumByModel(
    responses.flatMap(({model, usage, costUsd}) =>
      model && usage ? {model, totalTokens: usage.input + usage.output, costUsd} : [],
    ),
  )
}
