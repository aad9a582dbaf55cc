import {statSync} from 'node:fs'
import {resolve} from 'node:path'
import {Args, Flags} from '@oclif/core'
import {ConnectedCommand} from '../src/cli/connected-command.ts'
import {pipeArchive, saveArchive} from '../src/client/archive-files.ts'
import {UserError} from '../src/support/errors.ts'
import {isFile} from '../src/support/files.ts'
import {archiveView} from '../src/ui/views/archive.ts'

export default class Export extends ConnectedCommand {
  static override summary = 'Write the whole organization to an archive, to move it or to keep it.'
  static override description =
    'One consistent snapshot, with every revision, run and artifact. It holds no tokens and no private key.'
  static override examples = [
    'chainloop export org.tar',
    'chainloop export - | chainloop import - --control-plane https://chainloop.example.com --token "$TOKEN"',
  ]
  static override args = {
    file: Args.string({
      description: 'The file to write, or - for standard output.',
      required: true,
      ignoreStdin: true,
    }),
  }
  static override flags = {
    force: Flags.boolean({summary: 'Replace the file if it exists.'}),
    'skip-missing-artifacts': Flags.boolean({
      summary: 'Go on without the files that the artifact store has lost.',
    }),
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Export)
    const isPiped = args.file === '-'
    if (isPiped && process.stdout.isTTY) {
      const message = 'An archive is not for a terminal.'
      throw new UserError({code: 'USAGE', message, next: 'Name a file, or use a pipe.'})
    }
    const path = resolve(this.cwd, args.file)
    // Typed in place of "import" on a new server, this would replace the only copy with an empty one.
    if (!isPiped && !flags.force && isFile(path) && statSync(path).size > 0) {
      const message = `${args.file} exists already, and was left as it is.`
      throw new UserError({
        code: 'FILE_EXISTS',
        message,
        next: 'Name another file, or pass --force.',
      })
    }
    const request = {skipMissingArtifacts: flags['skip-missing-artifacts']}
    const controlPlane = await this.controlPlane()
    const archive = (): Promise<AsyncIterable<Buffer>> => controlPlane.exportOrganization(request)
    const summary = isPiped
      ? await pipeArchive(archive, process.stdout, this.console)
      : await saveArchive(archive, path, this.console)

    const {organization, digest, artifacts, rows} = summary
    this.console.info(`Exported "${organization}" from ${this.target().location} as ${digest}`)
    if (artifacts.missing > 0)
      this.console.warn(`Artifacts left out as missing: ${artifacts.missing}.`)
    if (!rows.resources && !rows.runs)
      this.console.warn('It has no resources and no runs; check --org.')
    if (!isPiped) await this.present(summary, () => archiveView(summary))
  }
}
