import {EXIT} from '../src/cli/failures.ts'
import {labelOf} from '../src/model/resources.ts'
import {checkOffline} from '../src/resources/validate.ts'
import {plural} from '../src/support/text.ts'
import {githubAnnotations} from '../src/ui/github-annotations.ts'
import {toned} from '../src/ui/view.ts'
import {fileFlags} from './shared/flags.ts'
import {ResourceCommand} from './shared/resource-command.ts'

export default class Validate extends ResourceCommand {
  static override summary = 'Check resource files, without a store or a server.'
  static override description =
    'A name must resolve in the files or in the built-in catalogue. Under GitHub Actions, problems also become annotations.'
  static override examples = ['chainloop validate -f compliance/']
  static override flags = fileFlags

  async run(): Promise<void> {
    const {flags} = await this.parse(Validate)
    const batch = await this.readBatch(flags.file, {strict: flags.strict, keepsReferences: false})
    await checkOffline(batch)
    const {errors, warnings} = batch
    const resources = batch.items.map(({id}) => id)
    const valid = errors.length === 0

    this.console.problems('WRN', warnings)
    this.console.problems('ERR', errors)
    if (this.env.GITHUB_ACTIONS === 'true') {
      const place = {cwd: this.cwd, workspace: this.env.GITHUB_WORKSPACE}
      // The runner reads both streams, so JSON on stdout can stay clean.
      const stream = flags.output === 'table' ? process.stdout : process.stderr
      stream.write(
        githubAnnotations('error', errors, place) + githubAnnotations('warning', warnings, place),
      )
    }
    const lines = valid ? resources.map((id) => [`${labelOf(id)} `, toned('good', 'valid')]) : []
    await this.present({valid, resources, errors, warnings}, () => [{lines}])
    const counts = [
      plural(resources.length, 'resource'),
      plural(errors.length, 'error'),
      plural(warnings.length, 'warning'),
    ]
    this.console.info(counts.join(', '))
    if (!valid) this.exitCode = EXIT.error
  }
}
