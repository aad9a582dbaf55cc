import {Flags} from '@oclif/core'
import type {CraftingState, StateStore} from '../../src/attestation/state/crafting-state.ts'
import {locateRun} from '../../src/attestation/state/locate.ts'
import {ConnectedCommand} from '../../src/cli/connected-command.ts'
import {EXIT} from '../../src/cli/failures.ts'
import {UserError} from '../../src/support/errors.ts'

/** Accepted by every attestation command, as in Chainloop. */
export const runFlags = {
  'graceful-exit': Flags.boolean({
    summary: 'Exit 0 when init, push or reset cannot do its work. Gates still fail.',
  }),
  'local-state-path': Flags.string({
    summary: 'Keep the state of the run in this file.',
    helpValue: 'FILE',
  }),
  'remote-state': Flags.boolean({hidden: true}),
}

export const openRunFlags = {
  ...runFlags,
  'attestation-id': Flags.string({
    summary: 'Which open run. Default: the one begun in this work tree, or the only one.',
    env: 'CHAINLOOP_ATTESTATION_ID',
  }),
}

export const annotationFlag = Flags.string({
  summary: 'An annotation. Repeatable.',
  multiple: true,
  multipleNonGreedy: true,
  helpValue: 'KEY=VALUE',
})

/** Mistakes in the pipeline itself, which `--graceful-exit` would hide for ever. */
const MISTAKES = ['USAGE', 'INVALID_FLAG', 'INVALID_NAME', 'NOT_INITIALIZED', 'ALREADY_INITIALIZED']

export abstract class RunCommand extends ConnectedCommand {
  /** Set by the commands that `--graceful-exit` applies to. */
  protected isGraceful = false

  protected openRun(flags: {
    'attestation-id'?: string
    'local-state-path'?: string
  }): Promise<StateStore> {
    return locateRun(this.session, {
      attestationId: flags['attestation-id'],
      statePath: flags['local-state-path'],
    })
  }

  /** Only a warning: this machine's clock is not the one that decides. */
  protected warnIfExpired({run: {expiresAt}, dryRun}: CraftingState): void {
    if (dryRun || !expiresAt || Date.parse(expiresAt) > Date.now()) return
    this.console.warn(
      `This run expired at ${expiresAt}, so it cannot be pushed. Begin another with "chainloop attestation init --replace".`,
    )
  }

  protected override exitCodeFor(error: unknown): number {
    if (!this.isGraceful || !(error instanceof UserError) || MISTAKES.includes(error.code ?? ''))
      return EXIT.error
    this.console.warn('Exiting with 0 because of --graceful-exit.')
    return EXIT.ok
  }
}
