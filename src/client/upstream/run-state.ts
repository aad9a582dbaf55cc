import {ifFound, runFinished} from '../../control-plane/answers.ts'
import type {Operations, SavedRunState} from '../../control-plane/interface.ts'
import {UserError} from '../../support/errors.ts'
import type {Context} from './context.ts'
import {failedWith} from './grpc/failures.ts'
import {DELETE_STATE, READ_STATE, SAVE_STATE} from './messages/runs.ts'
import {getRun} from './runs.ts'

export async function getRunState(context: Context, {id}: {id: string}): Promise<SavedRunState> {
  try {
    const {state, digest} = (await context.call(READ_STATE, {id})).result
    if (state.content) return {content: state.content, digest}
  } catch (error) {
    if (failedWith(error, 'INTERNAL')) {
      const next = 'The server encrypts the state with the token, so use the one that init had.'
      throw new UserError(error.problems.map((problem) => ({...problem, next})))
    }
    // The server drops the state when the run ends.
    const run = failedWith(error, 'NOT_FOUND') && (await ifFound(getRun(context, {id})))
    throw run && run.state !== 'initialized' ? runFinished(run) : error
  }
  throw new UserError({
    code: 'INVALID_STATE',
    message: `The run ${id} was begun by Chainloop's own CLI, whose state this program does not read.`,
    next: 'Use one program for every command of a run.',
  })
}

export async function saveRunState(
  context: Context,
  {id, content, baseDigest}: Parameters<Operations['saveRunState']>[0],
): Promise<{digest: string}> {
  try {
    return await context.call(SAVE_STATE, {id, state: {content}, baseDigest})
  } catch (error) {
    if (!failedWith(error, 'ABORTED')) throw error
    throw new UserError({code: 'STALE_STATE', message: `The state of the run ${id} has changed.`})
  }
}

export function deleteRunState(context: Context, {id}: {id: string}): Promise<object> {
  return context.call(DELETE_STATE, {id})
}
