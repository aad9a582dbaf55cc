import {Flags} from '@oclif/core'
import {contractItem, contractRevision} from '../../src/control-plane/contract-output.ts'
import {saveWithoutFile} from '../../src/control-plane/contract-without-file.ts'
import type {ChangeSet} from '../../src/control-plane/interface.ts'
import {changesView, summaryOf} from '../../src/ui/views/changes.ts'
import {dryRunFlag, fileFlags, nameArg, nameFlag, nameIn, usageError} from '../shared/flags.ts'
import {ResourceCommand} from '../shared/resource-command.ts'

export default class ContractApply extends ResourceCommand {
  static override summary = 'Create or update a contract.'
  static override args = {name: nameArg}
  static override flags = {
    name: nameFlag,
    contract: Flags.string({
      char: 'f',
      aliases: ['file'],
      summary: 'The contract: a file or a URL.',
      helpValue: 'PATH',
    }),
    description: Flags.string({summary: "Replaces the file's description."}),
    project: Flags.string({
      summary: "On Chainloop's own server, the project that owns a new contract.",
    }),
    strict: fileFlags.strict,
    'dry-run': dryRunFlag,
  }

  protected only?: 'create' | 'update'

  async run(): Promise<void> {
    const parsed = await this.parse(ContractApply)
    const {contract: file, description, strict, project, 'dry-run': dryRun} = parsed.flags
    const name = nameIn(parsed)
    const isScoped = Boolean(project) && this.isUpstream()
    const options = {only: this.only, dryRun, ...(isScoped && {project})}
    if (project && !isScoped)
      this.console.warn('--project is not used: a contract belongs to the whole organization.')
    if (file) {
      const batch = await this.readBatch([file], {strict, legacyName: name})
      batch.expect('Contract', name)
      if (description !== undefined) batch.describeContracts(description)
      return this.showContract(await this.planOrApply(batch, options), dryRun)
    }
    if (!name) throw usageError('Give the contract with --contract, or its name with --name.')
    const {changes} = await saveWithoutFile(await this.controlPlane(), {name, description}, options)
    await this.showContract(changes, dryRun)
  }

  /** As JSON, Chainloop prints the contract here; the changes come beside its keys. */
  private async showContract(changes: ChangeSet['changes'], dryRun: boolean): Promise<void> {
    const id = changes.find(({kind}) => kind === 'Contract')
    if (dryRun || !id || this.globals.output === 'table') return this.showChanges(changes, dryRun)
    const stored = await (await this.controlPlane()).getResource({kind: id.kind, name: id.name})
    const contract = contractItem(stored)
    const data = this.only === 'update' ? {contract, revision: contractRevision(stored)} : contract
    await this.present({...data, changes}, () => changesView(changes))
    this.reportWrite(summaryOf(changes))
  }
}
