import {allPages} from '../src/control-plane/answers.ts'
import {historyView} from '../src/ui/views/resources.ts'
import {kindArg, nameArg} from './shared/flags.ts'
import {ResourceCommand} from './shared/resource-command.ts'

export default class History extends ResourceCommand {
  static override summary = 'List the revisions of a resource, oldest first.'
  static override examples = ['chainloop history policy no-critical-findings']
  static override args = {kind: kindArg, name: nameArg}

  async run(): Promise<void> {
    const id = this.namedTarget((await this.parse(History)).args)
    const controlPlane = await this.controlPlane()
    const events = await allPages((cursor) => controlPlane.getHistory({...id, cursor}))
    await this.present(events, () => historyView(events))
  }
}
