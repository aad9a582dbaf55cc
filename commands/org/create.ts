import {randomUUID} from 'node:crypto'
import {Flags} from '@oclif/core'
import {membershipsView} from '../../src/ui/views/access.ts'
import {ChoosingCommand} from './choosing-command.ts'

export default class OrgCreate extends ChoosingCommand {
  static override summary = 'Create an organization, and work in it from now on.'
  static override description = 'On a server, this needs the instance token.'
  static override flags = {name: Flags.string({summary: 'Its name.', required: true})}

  async run(): Promise<void> {
    const {name} = (await this.parse(OrgCreate)).flags
    const controlPlane = await this.controlPlane()
    const organization = await controlPlane.createOrganization({id: randomUUID(), name})
    await this.present(organization, () =>
      membershipsView([{organization, role: 'admin', current: true}]),
    )
    this.reportWrite('Created the organization')
    this.choose(name)
  }
}
