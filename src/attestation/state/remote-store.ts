import {setTimeout as sleep} from 'node:timers/promises'
import {ifFound} from '../../control-plane/answers.ts'
import type {ControlPlane, SavedRunState} from '../../control-plane/interface.ts'
import {UserError} from '../../support/errors.ts'
import {notInitialized, parseState, type CraftingState, type StateStore} from './crafting-state.ts'

const MAX_ATTEMPTS = 100

/** State kept by the control plane, so that jobs on different machines can share a run. */
export class RemoteStore implements StateStore {
  readonly location = 'the control plane'

  constructor(
    private readonly controlPlane: ControlPlane,
    private readonly id: string,
    private readonly address: string,
  ) {}

  async create(state: CraftingState): Promise<void> {
    await this.controlPlane.saveRunState({id: this.id, content: JSON.stringify(state)})
  }

  async read(): Promise<CraftingState> {
    try {
      return parseState((await this.fetch()).content, this.location)
    } catch (error) {
      if (!(error instanceof UserError && error.code === 'RUN_FINISHED')) throw error
      const {stateOfPushedRun} = await import('./pushed-state.ts')
      const state = await stateOfPushedRun(this.controlPlane, this.id, this.address)
      if (state) return state
      throw error
    }
  }

  async update(change: (state: CraftingState) => CraftingState): Promise<CraftingState> {
    for (let attempt = 1; ; attempt++) {
      const {content, digest: baseDigest} = await this.fetch()
      const state = change(parseState(content, this.location))
      try {
        await this.controlPlane.saveRunState({
          id: this.id,
          content: JSON.stringify(state),
          baseDigest,
        })
        return state
      } catch (error) {
        const isStale = error instanceof UserError && error.code === 'STALE_STATE'
        if (!isStale || attempt === MAX_ATTEMPTS) throw error
        await sleep(Math.random() * 20 * attempt)
      }
    }
  }

  async remove(): Promise<void> {
    await this.controlPlane.deleteRunState({id: this.id})
  }

  private async fetch(): Promise<SavedRunState> {
    const saved = await ifFound(this.controlPlane.getRunState({id: this.id}))
    if (saved) return saved
    throw notInitialized(`No open run has the id "${this.id}", here or in the control plane.`)
  }
}
