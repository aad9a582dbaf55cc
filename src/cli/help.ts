import type {Command} from '@oclif/core'
import {Config} from '@oclif/core/config'
import {CommandHelp} from '@oclif/core/help'
import {BUILD} from '../generated/build.ts'
import type {CommandClass} from './command.ts'
import type {Program} from './program.ts'

/** Prints the help of a command, of a topic, or with an empty `id` of the program. */
export async function showHelp(program: Program, id: string): Promise<void> {
  const load = program.commands[id]
  const text = load
    ? commandHelp((await load()).default, await loadConfig(program), id)
    : await topicHelp(program, id)
  process.stdout.write(`${text}\n`)
}

function loadConfig({root}: Program): Promise<Config> {
  const oclif = {bin: 'chainloop', dirname: 'chainloop', topicSeparator: ' ' as const}
  const pjson = {name: 'chainloop-ts', version: BUILD.version, oclif}
  return Config.load({root, pjson, devPlugins: false, userPlugins: false, ignoreManifest: true})
}

function commandHelp(command: CommandClass, config: Config, id: string): string {
  const named = <T>(definitions: Record<string, T> = {}): Record<string, T> =>
    Object.fromEntries(Object.entries(definitions).map(([name, one]) => [name, {...one, name}]))
  const args = Object.keys(command.args ?? {}).map((name) =>
    command.args[name]?.required ? name.toUpperCase() : `[${name.toUpperCase()}]`,
  )
  const loadable = {
    id,
    aliases: [],
    description: command.description,
    examples: command.examples,
    usage: [id, ...args, '[FLAGS]'].join(' '),
    strict: command.strict,
    args: named(command.args),
    flags: named({...command.baseFlags, ...command.flags}),
  } as unknown as Command.Loadable
  const options = {
    maxWidth: Math.min(process.stdout.columns || 100, 120),
    stripAnsi: !process.stdout.isTTY,
  }
  return `${command.summary}\n\n${new CommandHelp(loadable, config, options).generate()}`
}

async function topicHelp({commands, topics}: Program, topic: string): Promise<string> {
  const prefix = topic ? `${topic} ` : ''
  const words = Object.keys(commands)
    .filter((id) => id.startsWith(prefix))
    .map((id) => id.slice(prefix.length).split(' ')[0] ?? '')
  const width = Math.max(...words.map((word) => word.length))
  const rows: string[] = []
  for (const word of new Set(words)) {
    const summary = topics[prefix + word] ?? (await commands[prefix + word]?.())?.default.summary
    rows.push(`  ${word.padEnd(width)}  ${summary}`)
  }
  const usage = `USAGE\n  $ chainloop ${prefix}COMMAND [FLAGS]`
  return [
    topics[topic],
    usage,
    `COMMANDS\n${rows.join('\n')}`,
    'Add --help to any command for its flags.',
  ].join('\n\n')
}
