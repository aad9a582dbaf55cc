import {Command, Flags, Parser, type Config, type Interfaces} from '@oclif/core'
import {stringifyJson} from '../rego/json.ts'
import {Console} from '../ui/console.ts'
import {escapeControls} from '../support/escape.ts'
import type {View} from '../ui/view.ts'
import {normalizeFlags} from './argv.ts'
import {EXIT, problemsOf} from './failures.ts'

export type CommandClass = Omit<typeof Command, 'prototype'> &
  (new (argv: string[], config: Config) => BaseCommand)

const GLOBAL = {helpGroup: 'GLOBAL'}

export function outputFlag(extraFormats: string[] = []): Interfaces.OptionFlag<string> {
  const options = ['table', 'json', 'yaml', ...extraFormats]
  return Flags.string({...GLOBAL, char: 'o', summary: 'Output format.', options, default: 'table'})
}

/** Accepted by every command, as in Chainloop, so that one set of flags serves a whole pipeline. */
const baseFlags = {
  output: outputFlag(),
  'control-plane': Flags.string({
    ...GLOBAL,
    summary: `The URL of a "chainloop serve", or the host:port of Chainloop's own server (CHAINLOOP_CONTROL_PLANE_API). Default: embedded.`,
    helpValue: 'ADDRESS',
  }),
  'control-plane-ca': Flags.string({
    ...GLOBAL,
    summary: "The server's CA: a file, PEM or base64 PEM.",
  }),
  'artifact-cas': Flags.string({
    ...GLOBAL,
    summary: "The artifact server beside Chainloop's own (CHAINLOOP_ARTIFACT_CAS_API).",
    helpValue: 'HOST:PORT',
  }),
  'artifact-cas-ca': Flags.string({...GLOBAL, summary: "The artifact server's CA."}),
  token: Flags.string({...GLOBAL, char: 't', summary: 'API token (CHAINLOOP_TOKEN).'}),
  org: Flags.string({...GLOBAL, char: 'n', summary: 'Organization.'}),
  insecure: Flags.boolean({
    ...GLOBAL,
    char: 'i',
    summary: 'Use gRPC without TLS, or HTTP beyond loopback.',
  }),
  config: Flags.string({...GLOBAL, char: 'c', summary: 'Configuration file.', helpValue: 'FILE'}),
  debug: Flags.boolean({...GLOBAL, summary: 'Print the stack trace of an error.'}),
  // Nothing here prompts, and a reply may be as large as a bundle.
  yes: Flags.boolean({char: 'y', hidden: true}),
  'max-recv-msg-size': Flags.string({hidden: true}),
}

export type BaseFlags = Interfaces.InferredFlags<typeof baseFlags>

/** Parses, reports errors and sets the exit code, so that a command only calls and picks a view. */
export abstract class BaseCommand extends Command {
  static override baseFlags = baseFlags

  protected readonly console = new Console(process.env)
  protected readonly cwd = process.cwd()
  protected readonly env = process.env
  protected exitCode: number = EXIT.ok
  protected globals!: BaseFlags
  private input?: Interfaces.ParserOutput

  /** The whole life of the command. It never throws. */
  async execute(): Promise<number> {
    const flags = {...this.ctor.baseFlags, ...this.ctor.flags}
    try {
      const {args, strict} = this.ctor
      this.input = await Parser.parse(normalizeFlags(this.argv, flags), {args, flags, strict})
      this.globals = this.input.flags as BaseFlags
      await this.prepare()
      await this.run()
    } catch (error) {
      this.console.problems(
        'ERR',
        problemsOf(error, {id: this.id ?? '', flags: Object.keys(flags)}),
      )
      if (this.globals?.debug) console.error(error)
      this.exitCode = this.exitCodeFor(error)
    }
    this.console.endProgress()
    await this.cleanUp()
    return this.exitCode
  }

  /** What `execute` has parsed. A command passes its own class, which gives the result its type. */
  protected override parse = (async () => this.input) as Command['parse']

  protected exitCodeFor(_error: unknown): number {
    return EXIT.error
  }

  protected async prepare(): Promise<void> {}

  protected async cleanUp(): Promise<void> {}

  /** Prints `data` as JSON or YAML, or else its view. */
  protected async present(data: unknown, view: () => View | Promise<View>): Promise<void> {
    const {output} = this.globals
    if (output === 'json') return this.printJson(data)
    if (output !== 'yaml') return this.console.show(await view())
    const {toYaml} = await import('../resources/render.ts')
    this.console.write(toYaml(data))
  }

  protected printJson(data: unknown): void {
    this.console.write(`${escapeControls(toJson(data))}\n`)
  }
}

function toJson(data: unknown): string {
  try {
    return JSON.stringify(data, null, 2)
  } catch {
    // It holds an integer beyond 2^53.
    return stringifyJson(data)
  }
}
