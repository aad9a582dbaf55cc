import {Flags} from '@oclif/core'
import {attestationOutput, runOutput} from '../../src/attestation/run-output.ts'
import {isCertified, verifyStored} from '../../src/attestation/verify.ts'
import {outputFlag} from '../../src/cli/command.ts'
import {ConnectedCommand} from '../../src/cli/connected-command.ts'
import {notFound} from '../../src/control-plane/answers.ts'
import type {Attestation} from '../../src/control-plane/interface.ts'
import type {Run} from '../../src/model/runs.ts'
import type {Statement} from '../../src/model/statement.ts'
import {readBundle, signedBytesOf} from '../../src/signing/bundle.ts'
import {UserError} from '../../src/support/errors.ts'
import {escapeControls} from '../../src/support/escape.ts'
import {runDescriptionView} from '../../src/ui/views/runs.ts'
import {trustChoiceOf, trustFlags} from '../shared/trust-flags.ts'

const RAW_FORMATS = ['statement', 'attestation', 'payload-pae']
/** A contract may be gone, and an attester may see its runs but no resources. */
const UNSEEN = ['NOT_FOUND', 'FORBIDDEN']

export default class RunDescribe extends ConnectedCommand {
  static override summary = 'Show a run and its attestation.'
  static override examples = ['chainloop workflow run describe --digest sha256:… --verify']
  static override flags = {
    id: Flags.string({summary: 'The id of the run.', exactlyOne: ['id', 'digest']}),
    digest: Flags.string({char: 'd', summary: 'The digest of its attestation.'}),
    verify: Flags.boolean({summary: 'Check the signature, and fail unless it holds.'}),
    ...trustFlags,
    output: outputFlag(RAW_FORMATS),
  }

  async run(): Promise<void> {
    const {flags} = await this.parse(RunDescribe)
    const {run, attestation} = await this.find(flags)
    const isRaw = RAW_FORMATS.includes(flags.output)
    if (!attestation && (flags.verify || isRaw))
      throw notFound(`The run ${run.id} has no attestation.`)
    if (attestation && flags.verify)
      await verifyStored(this.session, attestation, trustChoiceOf(flags))
    if (attestation && isRaw) return this.printRaw(attestation, flags.output)

    const description = {
      workflowRun: {...runOutput(run), contractVersion: await this.contractOf(run)},
      workflow: run.workflow,
      attestation: attestation && attestationOutput(attestation),
      verified: !!attestation && (flags.verify || (await isCertified(this.session, attestation))),
    }
    await this.present(description, () => runDescriptionView(description))
  }

  private async find({
    id,
    digest = '',
  }: {
    id?: string
    digest?: string
  }): Promise<{run: Run; attestation?: Attestation}> {
    const controlPlane = await this.controlPlane()
    if (id === undefined) {
      const attestation = await controlPlane.getAttestation({digest})
      return {run: await controlPlane.getRun({id: attestation.runId}), attestation}
    }
    const run = await controlPlane.getRun({id})
    if (!run.attestationDigest) return {run}
    return {run, attestation: await controlPlane.getAttestation({digest: run.attestationDigest})}
  }

  /** The table does not show it. */
  private async contractOf({contract: {name, revision}}: Run): Promise<object | undefined> {
    if (this.globals.output === 'table') return undefined
    const {contractRevision} = await import('../../src/control-plane/contract-output.ts')
    const controlPlane = await this.controlPlane()
    try {
      return contractRevision(await controlPlane.getResource({kind: 'Contract', name, revision}))
    } catch (error) {
      if (error instanceof UserError && UNSEEN.includes(error.code ?? '')) return undefined
      throw error
    }
  }

  private printRaw({bundle, digest}: Attestation, format: string): void {
    const bytes = Buffer.from(bundle, 'base64')
    const {payload} = readBundle(bytes, digest)
    if (format === 'statement') {
      const statement = JSON.parse(payload.toString()) as Statement
      // Chainloop prints the two names in these other spellings.
      return this.printJson({
        ...statement,
        type: statement._type,
        predicate_type: statement.predicateType,
      })
    }
    const exact = format === 'attestation' ? bytes : signedBytesOf(payload)
    this.console.write(process.stdout.isTTY ? `${escapeControls(exact.toString())}\n` : exact)
  }
}
