import {outputFlag} from '../../src/cli/command.ts'
import {ifFound} from '../../src/control-plane/answers.ts'
import {contractItem, contractRevision} from '../../src/control-plane/contract-output.ts'
import {renderResources} from '../../src/resources/render.ts'
import {descriptionView} from '../../src/ui/views/describe.ts'
import {nameArg, nameFlag, nameIn, revisionFlag} from '../shared/flags.ts'
import {ResourceCommand} from '../shared/resource-command.ts'

export default class ContractDescribe extends ResourceCommand {
  static override summary = 'Show one contract. "-o schema" prints its YAML.'
  static override args = {name: nameArg}
  static override flags = {name: nameFlag, revision: revisionFlag, output: outputFlag(['schema'])}

  async run(): Promise<void> {
    const parsed = await this.parse(ContractDescribe)
    const id = this.namedTarget({kind: 'contract', name: nameIn(parsed)})
    const controlPlane = await this.controlPlane()
    const stored = await controlPlane.getResource({
      ...id,
      revision: parsed.flags.revision || undefined,
    })
    if (parsed.flags.output === 'schema')
      return this.console.write(renderResources([stored.resource]))
    const isLatest = stored.revision === stored.latestRevision
    const latest = isLatest ? stored : await ifFound(controlPlane.getResource(id))
    const data = {contract: contractItem(latest ?? stored), revision: contractRevision(stored)}
    await this.present(data, () => descriptionView(stored))
  }
}
