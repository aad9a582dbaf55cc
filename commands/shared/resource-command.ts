import {ConnectedCommand} from '../../src/cli/connected-command.ts'
import {isGrpcAddress} from '../../src/config/address.ts'
import type {ApplyOptions} from '../../src/control-plane/apply-batch.ts'
import {describeResource} from '../../src/control-plane/describe.ts'
import type {ChangeSet} from '../../src/control-plane/interface.ts'
import {kindSlug, type ResourceId} from '../../src/model/resources.ts'
import type {Batch, BatchOptions} from '../../src/resources/batch.ts'
import {parseTarget} from '../../src/resources/kinds.ts'
import {UserError} from '../../src/support/errors.ts'
import {plural} from '../../src/support/text.ts'
import {changesView, summaryOf} from '../../src/ui/views/changes.ts'
import {descriptionView} from '../../src/ui/views/describe.ts'
import {usageError} from './flags.ts'

/** The work that `apply`, `describe` and `delete` share with their other spellings. */
export abstract class ResourceCommand extends ConnectedCommand {
  protected async readBatch(files: string[], options: Omit<BatchOptions, 'cwd'>): Promise<Batch> {
    const {Batch} = await import('../../src/resources/batch.ts')
    // Chainloop's own server stores a reference to a policy file, where ours store the policy.
    const {keepsReferences = this.isUpstream()} = options
    const defaults = {cwd: this.cwd, deferCompiling: true, keepsReferences}
    const batch = await Batch.read(files, {...defaults, ...options})
    const {passedOver} = batch
    if (passedOver.length > 0) {
      const shown = passedOver.slice(0, 3).join(', ') + (passedOver.length > 3 ? ', …' : '')
      this.console.info(
        `Passed over ${plural(passedOver.length, 'JSON file')} with no resource: ${shown}`,
      )
    }
    return batch
  }

  protected isUpstream(): boolean {
    return isGrpcAddress(this.settings().values.controlPlane ?? '')
  }

  protected async planOrApply(batch: Batch, options: ApplyOptions): Promise<ChangeSet['changes']> {
    const {applyBatch} = await import('../../src/control-plane/apply-batch.ts')
    this.console.progress(
      `${options.dryRun ? 'Checking' : 'Applying'} ${plural(batch.items.length, 'resource')}`,
    )
    try {
      return await applyBatch(() => this.controlPlane(), batch, options)
    } finally {
      this.console.problems('WRN', batch.warnings)
    }
  }

  protected async applyAndShow(batch: Batch, options: ApplyOptions): Promise<void> {
    await this.showChanges(await this.planOrApply(batch, options), options.dryRun)
  }

  protected async describeAndShow(id: ResourceId, revision?: number): Promise<void> {
    const description = await describeResource(await this.controlPlane(), {
      ...id,
      revision: revision || undefined,
    })
    await this.present(description, () => descriptionView(description))
  }

  protected async deleteAndShow(resources: ResourceId[], dryRun?: boolean): Promise<void> {
    const {changes, warnings} = await (
      await this.controlPlane()
    ).deleteResources({resources, dryRun})
    this.console.problems('WRN', warnings)
    await this.showChanges(changes, dryRun)
  }

  protected async namesIn(files: string[]): Promise<ResourceId[]> {
    const batch = await this.readBatch(files, {strict: false, keepsReferences: true})
    if (batch.errors.length > 0) throw new UserError(batch.errors)
    return batch.items.map(({id}) => id)
  }

  protected namedTarget(args: {kind: string; name?: string}): ResourceId {
    const {kind, name} = parseTarget(args.kind, args.name)
    if (name) return {kind, name}
    throw usageError(
      `Which ${kindSlug(kind)}? Give its name.`,
      `"chainloop get ${kindSlug(kind)}" lists them.`,
    )
  }

  protected async showChanges(changes: ChangeSet['changes'], dryRun?: boolean): Promise<void> {
    await this.present({changes}, () => changesView(changes))
    if (dryRun) this.console.info(`Dry run, so nothing was stored: ${summaryOf(changes)}`)
    else this.reportWrite(summaryOf(changes))
  }
}
