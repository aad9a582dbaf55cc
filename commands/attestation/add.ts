import {Flags} from '@oclif/core'
import {addMaterial} from '../../src/attestation/add.ts'
import {parseAnnotations} from '../../src/attestation/annotations.ts'
import {materialStatus, statusOf} from '../../src/attestation/status.ts'
import {MATERIAL_STORED} from '../../src/model/material.ts'
import {parseBytes} from '../../src/support/quantities.ts'
import {addedView} from '../../src/ui/views/status.ts'
import {parseMaterialKind, usageError} from '../shared/flags.ts'
import {annotationFlag, openRunFlags, RunCommand} from './run-command.ts'

const REPEATABLE = {multiple: true, multipleNonGreedy: true} as const

export default class Add extends RunCommand {
  static override summary = 'Add a material to the open run, and run its policies.'
  static override examples = ['chainloop attestation add --name sbom --value sbom.cdx.json']
  static override flags = {
    ...openRunFlags,
    value: Flags.string({
      summary: 'A file, an image, a URL, env://VARIABLE or a string.',
      required: true,
    }),
    name: Flags.string({
      summary: "The material's name in the contract. Without one it is an extra material.",
    }),
    kind: Flags.string({summary: "The material's kind. Default: the contract's, or detected."}),
    annotation: annotationFlag,
    'no-strict-validation': Flags.boolean({
      summary: 'Make a schema violation in the file a warning.',
    }),
    'policy-input': Flags.string({
      ...REPEATABLE,
      summary: "Replace a policy's argument.",
      helpValue: '[POLICY:]INPUT=VALUE',
    }),
    'policy-input-from-file': Flags.string({
      ...REPEATABLE,
      summary: "Append a CSV or JSON column to a policy's argument, and record the file.",
      helpValue: '[POLICY:]INPUT=FILE[:COLUMN]',
    }),
    append: Flags.boolean({hidden: true}),
    'registry-server': Flags.string({
      summary: 'The registry that the credentials are for.',
      env: 'CHAINLOOP_REGISTRY_SERVER',
    }),
    'registry-username': Flags.string({
      summary: 'The registry user.',
      env: 'CHAINLOOP_REGISTRY_USERNAME',
    }),
    'registry-password': Flags.string({
      summary: "That user's password.",
      env: 'CHAINLOOP_REGISTRY_PASSWORD',
    }),
    'max-extract-entries': Flags.integer({
      summary: 'The most entries to take from an archive.',
      default: 10_000,
      min: 1,
    }),
    'max-extract-size': Flags.string({
      summary: 'The most that an archive may expand to.',
      default: '1GiB',
    }),
  }

  async run(): Promise<void> {
    const {flags} = await this.parse(Add)
    const request = {
      value: flags.value,
      name: flags.name,
      kind: parseMaterialKind(flags.kind),
      annotations: parseAnnotations(flags.annotation),
      strict: !flags['no-strict-validation'],
      registry: {
        server: flags['registry-server'],
        username: flags['registry-username'],
        password: flags['registry-password'],
      },
      archiveLimits: {
        maxEntries: flags['max-extract-entries'],
        maxBytes: parseSize(flags['max-extract-size']),
      },
      policyInputs: flags['policy-input'] ?? [],
      policyInputFiles: flags['policy-input-from-file'] ?? [],
    }
    const store = await this.openRun(flags)
    const {state, added} = await addMaterial(this.session, store, request)

    const names = added.map(({name}) => name)
    this.console.info(`Added ${names.join(', ')} to the run, whose state is in ${store.location}`)
    if (added.some(({descriptor}) => descriptor.annotations?.[MATERIAL_STORED]))
      this.reportWrite('Stored the file')
    const materials = added.map((material) => materialStatus(state, material))
    await this.present(materials, () => addedView(statusOf(state), names))
    this.warnIfExpired(state)
  }
}

function parseSize(text: string): number {
  const bytes = parseBytes(text)
  if (bytes === undefined)
    throw usageError(`"${text}" is not a size.`, 'Write it like 500MiB or 1GiB.')
  return bytes
}
