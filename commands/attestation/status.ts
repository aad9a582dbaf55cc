import {Flags} from '@oclif/core'
import {statusOf} from '../../src/attestation/status.ts'
import {statusView} from '../../src/ui/views/status.ts'
import {openRunFlags, RunCommand} from './run-command.ts'

export default class Status extends RunCommand {
  static override summary = 'Show the open run: its materials, and what each policy said.'
  static override flags = {
    ...openRunFlags,
    full: Flags.boolean({summary: "Also show values, digests and the runner's variables."}),
  }

  async run(): Promise<void> {
    const {flags} = await this.parse(Status)
    const state = await (await this.openRun(flags)).read()
    const status = statusOf(state)
    await this.present(status, () => statusView(status, flags.full))
    this.warnIfExpired(state)
  }
}
