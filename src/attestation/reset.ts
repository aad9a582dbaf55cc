import {UserError} from '../support/errors.ts'
import {controlPlaneOf, type Session} from './session.ts'
import type {CraftingState, StateStore} from './state/crafting-state.ts'

/** Ends the run without an attestation. `wasOver` if there was nothing left to end. */
export async function resetRun(
  session: Session,
  store: StateStore,
  ending: {trigger: 'failure' | 'cancellation'; reason?: string},
): Promise<{state: CraftingState; wasOver: boolean}> {
  const state = await store.read()
  let wasOver = false
  if (!state.dryRun) {
    const controlPlane = await controlPlaneOf(session, state)
    try {
      await controlPlane.cancelRun({id: state.run.id, ...ending})
    } catch (error) {
      const isOver =
        error instanceof UserError && ['RUN_FINISHED', 'NOT_FOUND'].includes(error.code ?? '')
      if (!isOver) throw error
      wasOver = true
      session.reporter.warn(`${error.message} Only its crafting state is removed.`)
    }
  }
  await store.remove()
  return {state, wasOver}
}

/** Makes way for a new run, even if the old one's state is damaged or its server is gone. */
export async function abandonRun(
  session: Session,
  store: StateStore,
  reason: string,
): Promise<void> {
  try {
    await resetRun(session, store, {trigger: 'cancellation', reason})
  } catch (error) {
    if (!(error instanceof UserError)) throw error
    session.reporter.warn(`The earlier run could not be cancelled: ${error.message}`)
    await store.remove()
  }
}
