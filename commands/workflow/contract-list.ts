import {ConnectedCommand} from '../../src/cli/connected-command.ts'
import {contractItems} from '../../src/control-plane/contract-output.ts'
import {listAll} from '../../src/control-plane/describe.ts'
import {resourcesView} from '../../src/ui/views/resources.ts'

export default class ContractList extends ConnectedCommand {
  static override summary = 'List contracts.'

  async run(): Promise<void> {
    const items = await listAll(await this.controlPlane(), 'Contract')
    await this.present(contractItems(items), () => resourcesView('Contract', items))
  }
}
