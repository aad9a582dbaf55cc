import {Flags} from '@oclif/core'
import {ConnectedCommand} from '../../src/cli/connected-command.ts'
import {tokenItem} from '../../src/control-plane/access-output.ts'
import {allPages} from '../../src/control-plane/answers.ts'
import {TOKEN_STATUSES} from '../../src/model/access.ts'
import {tokensView} from '../../src/ui/views/access.ts'

export default class TokenList extends ConnectedCommand {
  static override summary = "List the organization's API tokens, newest first."
  static override flags = {
    status: Flags.option({
      summary: 'Only those in this state. Default: active.',
      options: [...TOKEN_STATUSES, 'all'] as const,
    })(),
    all: Flags.boolean({char: 'a', summary: 'The same as --status all.'}),
    project: Flags.string({char: 'p', summary: "Only this project's."}),
    scope: Flags.option({
      char: 's',
      summary: 'Only those with a project, or without.',
      options: ['project', 'global'] as const,
    })(),
  }

  async run(): Promise<void> {
    const {flags} = await this.parse(TokenList)
    const {status = flags.all ? 'all' : 'active', project, scope} = flags
    const filter = {project, scope, status: status === 'all' ? undefined : status, limit: 1000}
    const controlPlane = await this.controlPlane()
    const tokens = await allPages((cursor) => controlPlane.listTokens({...filter, cursor}))
    await this.present(
      tokens.map((token) => tokenItem(token)),
      () => tokensView(tokens),
    )
  }
}
