import {ConnectedCommand} from '../../src/cli/connected-command.ts'

export default class TrustRoot extends ConnectedCommand {
  static override summary =
    "Print the certificates of the control plane's CAs, present and former, for verifying offline."
  static override examples = ['chainloop attestation trust-root > ca.pem']

  async run(): Promise<void> {
    const root = await (await this.controlPlane()).getTrustRoot({})
    await this.present(root, () => [{lines: [root.chain.trim()]}])
  }
}
