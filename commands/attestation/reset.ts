import {Flags} from '@oclif/core'
import {resetRun} from '../../src/attestation/reset.ts'
import {openRunFlags, RunCommand} from './run-command.ts'

export default class Reset extends RunCommand {
  static override summary = 'End the open run without an attestation.'
  static override flags = {
    ...openRunFlags,
    trigger: Flags.option({
      summary: 'Why the run ends.',
      options: ['failure', 'cancellation'] as const,
      default: 'failure',
    })(),
    reason: Flags.string({summary: 'A note that is kept with the run.'}),
  }

  async run(): Promise<void> {
    const {flags} = await this.parse(Reset)
    this.isGraceful = flags['graceful-exit']
    const {state, wasOver} = await resetRun(this.session, await this.openRun(flags), {
      trigger: flags.trigger,
      reason: flags.reason,
    })
    if (state.dryRun) this.console.info('Dropped the dry run')
    else if (!wasOver) this.reportWrite(`Ended the run ${state.run.id} with a ${flags.trigger}`)
  }
}
