import {Flags} from '@oclif/core'
import {verifyFile} from '../../src/attestation/verify.ts'
import {verifiedView} from '../../src/ui/views/runs.ts'
import {trustChoiceOf, trustFlags} from '../shared/trust-flags.ts'
import {RunCommand, runFlags} from './run-command.ts'

export default class Verify extends RunCommand {
  static override summary = "Check a bundle's signature. Exits 1 whenever it cannot be verified."
  static override description =
    "With --key or --cert-chain it works offline. Otherwise it trusts the control plane's CA."
  static override examples = [
    'chainloop attestation verify --bundle attestation.json --cert-chain authority.pem',
  ]
  static override flags = {
    ...runFlags,
    ...trustFlags,
    bundle: Flags.string({
      char: 'b',
      summary: 'A Sigstore bundle: a file or a URL.',
      required: true,
    }),
  }

  async run(): Promise<void> {
    const {flags} = await this.parse(Verify)
    const verified = await verifyFile(this.session, flags.bundle, trustChoiceOf(flags))
    this.console.info('attestation verified successfully')
    await this.present(verified, () => verifiedView(verified))
  }
}
