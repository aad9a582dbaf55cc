import {ConnectedCommand} from '../../src/cli/connected-command.ts'
import {saveSettings} from '../../src/config/save.ts'

export default class Save extends ConnectedCommand {
  static override summary =
    'Save the control plane, token and organization in force, for later commands.'
  static override examples = [
    'CHAINLOOP_TOKEN=… chainloop config save --control-plane https://chainloop.example.com',
  ]

  async run(): Promise<void> {
    this.console.info(`Saved to ${saveSettings(this.settingsToSave())}`)
  }
}
