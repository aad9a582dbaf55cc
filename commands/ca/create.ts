import {resolve} from 'node:path'
import {Args} from '@oclif/core'
import {BaseCommand} from '../../src/cli/command.ts'
import {createAuthority} from '../../src/signing/authority.ts'
import {UserError} from '../../src/support/errors.ts'
import {writePrivateFile} from '../../src/support/files.ts'

export default class Create extends BaseCommand {
  static override summary = 'Make a CA for "chainloop serve": a private key and its certificate.'
  static override description = 'Give every replica the same one, in --ca-file or CHAINLOOP_CA.'
  static override examples = [
    'chainloop ca create ca.pem',
    'export CHAINLOOP_CA="$(chainloop ca create -)"',
  ]
  static override args = {
    file: Args.string({
      description: 'The file to create, or - for standard output.',
      required: true,
      ignoreStdin: true,
    }),
  }

  async run(): Promise<void> {
    const {file} = (await this.parse(Create)).args
    const pem = await createAuthority()
    if (file === '-') return this.console.write(pem)
    if (!writePrivateFile(resolve(this.cwd, file), pem, {exclusive: true})) {
      const message = `${file} exists already, and was left as it is.`
      throw new UserError({code: 'FILE_EXISTS', message, next: 'Name another file.'})
    }
    this.console.info(`Wrote ${file}. Keep it secret: whoever has it can sign attestations.`)
  }
}
