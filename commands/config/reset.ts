import {ConnectedCommand} from '../../src/cli/connected-command.ts'
import {forgetOrganizations} from '../../src/config/organization-choice.ts'
import {upstreamConfigPath} from '../../src/config/upstream-config.ts'
import {removeUserConfig} from '../../src/config/user-config.ts'
import {isFile} from '../../src/support/files.ts'

export default class Reset extends ConnectedCommand {
  static override summary = 'Forget the saved settings. The embedded store is kept.'

  async run(): Promise<void> {
    removeUserConfig(this.configPath())
    forgetOrganizations(this.configPath())
    this.console.info(`Removed ${this.configPath()}`)
    const theirs = upstreamConfigPath(this.env)
    if (isFile(theirs)) this.console.info(`${theirs} is Chainloop's own, and is still read`)
  }
}
