import {Flags} from '@oclif/core'
import {ConnectedCommand} from '../../src/cli/connected-command.ts'
import {tokenItem} from '../../src/control-plane/access-output.ts'
import {notFound} from '../../src/control-plane/answers.ts'
import {tokensView} from '../../src/ui/views/access.ts'
import {usageError} from '../shared/flags.ts'

export default class TokenRevoke extends ConnectedCommand {
  static override summary = 'Revoke an API token, at once.'
  static override flags = {
    id: Flags.string({summary: "The token's id.", exactlyOne: ['id', 'name']}),
    name: Flags.string({summary: 'The name of an active token.'}),
  }

  async run(): Promise<void> {
    const {flags} = await this.parse(TokenRevoke)
    const id = flags.id ?? (await this.idOf(flags.name ?? ''))
    const token = await (await this.controlPlane()).revokeToken({id})
    await this.present(tokenItem(token), () => tokensView([token]))
    this.reportWrite('Revoked the token')
  }

  private async idOf(name: string): Promise<string> {
    const {items} = await (await this.controlPlane()).listTokens({name, status: 'active'})
    const [token, other] = items
    const next = 'See "chainloop org api-token list".'
    if (!token) throw notFound(`There is no active token named "${name}".`, next)
    if (other) throw usageError(`Several tokens are named "${name}"; choose one with --id.`, next)
    return token.id
  }
}
