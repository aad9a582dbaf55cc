import {resolve} from 'node:path'
import {Args, Flags} from '@oclif/core'
import {ConnectedCommand} from '../src/cli/connected-command.ts'
import {sourceOfFile} from '../src/client/archive-files.ts'
import {UserError} from '../src/support/errors.ts'
import {archiveView} from '../src/ui/views/archive.ts'

export default class Import extends ConnectedCommand {
  static override summary = 'Fill an empty organization from an archive that "export" wrote.'
  static override description = 'All of it is imported, or none. It is safe to run again.'
  static override examples = [
    'chainloop import org.tar --control-plane https://chainloop.example.com',
  ]
  static override args = {
    file: Args.string({
      description: 'The archive, or - for standard input.',
      required: true,
      ignoreStdin: true,
    }),
  }
  static override flags = {
    digest: Flags.string({
      summary: 'Accept only the archive with this digest, which "export" printed.',
      helpValue: 'sha256:HEX',
    }),
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Import)
    if (args.file === '-' && process.stdin.isTTY) {
      const message = 'Standard input is a terminal.'
      throw new UserError({code: 'USAGE', message, next: 'Name a file, or use a pipe.'})
    }
    const request = {digest: flags.digest}
    const controlPlane = await this.controlPlane()
    const source =
      args.file === '-'
        ? process.stdin
        : await sourceOfFile(resolve(this.cwd, args.file), request, this.console)
    const imported = await controlPlane.importOrganization(request, source)

    const {name} = await controlPlane.getOrganization({})
    this.reportWrite(`${imported.alreadyImported ? 'Already imported' : 'Imported'} into "${name}"`)
    await this.present(imported, () => archiveView(imported))
  }
}
