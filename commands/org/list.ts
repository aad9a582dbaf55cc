import {membershipItem} from '../../src/control-plane/access-output.ts'
import {membershipsView} from '../../src/ui/views/access.ts'
import {ChoosingCommand} from './choosing-command.ts'

export default class OrgList extends ChoosingCommand {
  static override summary = 'List the organizations that you can work in, and your role.'

  async run(): Promise<void> {
    const memberships = await this.memberships()
    await this.present(memberships.map(membershipItem), () => membershipsView(memberships))
  }
}
