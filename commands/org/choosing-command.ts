import {ConnectedCommand} from '../../src/cli/connected-command.ts'
import {saveOrganization} from '../../src/config/organization-choice.ts'
import type {Target} from '../../src/config/target.ts'
import type {Membership} from '../../src/control-plane/access-output.ts'
import {allPages} from '../../src/control-plane/answers.ts'

/** A command that must work when the saved organization is one that the token cannot act in. */
export abstract class ChoosingCommand extends ConnectedCommand {
  protected override target(): Target {
    const target = super.target()
    const usesSaved = target.type !== 'embedded' && !this.globals.org
    return usesSaved ? {...target, organization: undefined} : target
  }

  protected async memberships(): Promise<Membership[]> {
    const controlPlane = await this.controlPlane()
    const {organization: usual, role} = await controlPlane.getCaller({})
    const current = super.target().organization ?? usual.name
    const all = await allPages((cursor) => controlPlane.listOrganizations({cursor}))
    return all.map((organization) => ({organization, role, current: organization.name === current}))
  }

  protected choose(name: string): void {
    saveOrganization(this.settings(), name)
    this.console.info(`Later commands work in the organization "${name}".`)
  }
}
