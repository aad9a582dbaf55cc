import {Flags} from '@oclif/core'
import {wholeCoverage} from '../../src/control-plane/answers.ts'
import {toSubmission, type Submission} from '../../src/resources/submission.ts'
import {coverageView} from '../../src/ui/views/coverage.ts'
import {fileFlagBesideName, nameArg, nameFlag, nameIn, usageError} from '../shared/flags.ts'
import {ResourceCommand} from '../shared/resource-command.ts'

export default class Coverage extends ResourceCommand {
  static override summary = "Show which projects' contracts have a requirement's policies."
  static override examples = [
    'chainloop requirement coverage sbom-quality --coverage none --assigned',
    'chainloop requirement coverage -f draft.yaml',
  ]
  static override args = {name: nameArg}
  static override flags = {
    name: nameFlag,
    file: fileFlagBesideName,
    coverage: Flags.option({
      summary: 'Only projects with this coverage.',
      options: ['full', 'partial', 'none'] as const,
      aliases: ['status'],
    })(),
    assigned: Flags.boolean({
      summary: 'Only projects that a product holds to the requirement.',
      exclusive: ['unassigned'],
    }),
    unassigned: Flags.boolean({summary: 'Only the other projects.'}),
    product: Flags.string({summary: "Only this product's projects.", helpValue: 'NAME'}),
  }

  async run(): Promise<void> {
    const parsed = await this.parse(Coverage)
    const {file, coverage, assigned, unassigned, product} = parsed.flags
    const name = nameIn(parsed)
    const target = file
      ? await this.draftIn(file, name)
      : {requirement: this.namedTarget({kind: 'Requirement', name}).name}
    const filters = {coverage, product, assigned: unassigned ? false : assigned}
    const result = await wholeCoverage(await this.controlPlane(), {...target, ...filters})
    await this.present(result, () => coverageView(result))
    for (const warning of result.warnings) this.console.warn(warning)
  }

  private async draftIn(
    files: string[],
    name: string | undefined,
  ): Promise<{requirement: string; proposed: Submission}> {
    const batch = await this.readBatch(files, {strict: true})
    await this.planOrApply(batch, {dryRun: true})
    const names = batch.items.flatMap(({id}) => (id.kind === 'Requirement' ? [id.name] : []))
    const requirement = name ?? (names.length === 1 ? names[0] : undefined)
    if (requirement) return {requirement, proposed: toSubmission(batch.items)}
    throw usageError(
      'Which requirement? Give its name.',
      `Those in the files are: ${names.join(', ') || 'none'}.`,
    )
  }
}
