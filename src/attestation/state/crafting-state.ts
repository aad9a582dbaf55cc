import type {RunnerContext} from '../../ci/runners.ts'
import type {Identity} from '../../control-plane/interface.ts'
import type {Descriptor} from '../../model/material.ts'
import type {MaterialIdentity, Plan} from '../../model/plan.ts'
import type {Run, RunTerms} from '../../model/runs.ts'
import type {Evaluation} from '../../model/statement.ts'
import {UserError} from '../../support/errors.ts'
import {isRecord} from '../../support/records.ts'
import {parseOrUndefined} from '../../support/fields.ts'

export const STATE_FORMAT = 1

/** What came of running one policy. Attachments with the same policy and arguments share it. */
export interface Judgement {
  /** Indexes into the plan's attachments. */
  attachments: number[]
  /** Absent when the policy answered `ignore`. */
  evaluation?: Evaluation
}

export interface AddedMaterial extends MaterialIdentity {
  descriptor: Descriptor
  judgements: Judgement[]
  /** The name given to the `add` that brought it, which may have brought several. */
  addedAs: string
}

/** An open run, between `init` and `push`. */
export interface CraftingState {
  formatVersion: typeof STATE_FORMAT
  /** The store's path or the server's address, as it was at `init`. */
  controlPlane: string
  dryRun: boolean
  release: boolean
  caller: Identity
  run: Run
  plan: Plan
  terms?: RunTerms
  runner: RunnerContext
  /** The values of the contract's `envAllowList`. */
  env: Record<string, string>
  annotations: Record<string, string>
  head?: Descriptor
  materials: AddedMaterial[]
  /** Of the attestation policies. */
  judgements: Judgement[]
  /** Set from the moment that a push may have reached the control plane. */
  pushAttempt?: {pid: number; host: string; startedAt: string; failed?: boolean}
}

/** Where one run's state is kept. */
export interface StateStore {
  /** For messages. */
  location: string
  read(): Promise<CraftingState>
  /** Applies `change` to the newest state, so that parallel commands lose nothing. */
  update(change: (state: CraftingState) => CraftingState): Promise<CraftingState>
  remove(): Promise<void>
}

export function parseState(text: string, location: string): CraftingState {
  const state = parseOrUndefined(text)
  const version = isRecord(state) ? state.formatVersion : undefined
  if (version === STATE_FORMAT) return state as unknown as CraftingState
  const isNewer = typeof version === 'number' && version > STATE_FORMAT
  throw new UserError({
    code: isNewer ? 'STATE_TOO_NEW' : 'INVALID_STATE',
    message: isNewer
      ? `${location} has format ${version}; this program reads ${STATE_FORMAT}.`
      : `${location} does not hold the state of a run.`,
    next: isNewer
      ? 'Upgrade chainloop.'
      : 'Begin again with "chainloop attestation init --replace".',
  })
}

export function notInitialized(next = 'Begin with "chainloop attestation init".'): UserError {
  return new UserError({code: 'NOT_INITIALIZED', message: 'attestation not yet initialized', next})
}
