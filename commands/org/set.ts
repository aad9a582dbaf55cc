import {Flags} from '@oclif/core'
import {membershipItem} from '../../src/control-plane/access-output.ts'
import {notFound} from '../../src/control-plane/answers.ts'
import {didYouMean} from '../../src/support/suggest.ts'
import {membershipsView} from '../../src/ui/views/access.ts'
import {ChoosingCommand} from './choosing-command.ts'

export default class OrgSet extends ChoosingCommand {
  static override summary = 'Choose the organization that later commands work in.'
  static override flags = {
    name: Flags.string({summary: 'Its name.', required: true}),
    default: Flags.boolean({hidden: true}),
  }

  async run(): Promise<void> {
    const {flags} = await this.parse(OrgSet)
    const memberships = await this.memberships()
    const found = memberships.find(({organization}) => organization.name === flags.name)
    if (!found) {
      const names = memberships.map(({organization}) => organization.name)
      throw notFound(
        `There is no organization "${flags.name}" that you can work in.`,
        didYouMean(flags.name, names) ?? 'See "chainloop org list".',
      )
    }
    this.choose(flags.name)
    if (flags.default)
      this.console.warn('--default has no effect: only this machine has the choice.')
    const chosen = {...found, current: true}
    await this.present([membershipItem(chosen)], () => membershipsView([chosen]))
  }
}
