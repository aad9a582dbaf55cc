import type {Config} from '@oclif/core'
import {own} from '../support/records.ts'
import {didYouMean} from '../support/suggest.ts'
import {Console} from '../ui/console.ts'
import {splitInvocation} from './argv.ts'
import {EXIT} from './failures.ts'
import type {Program} from './program.ts'

export async function runProgram(program: Program, argv: string[]): Promise<number> {
  // A reader that has seen enough, as `head` has, must not turn a failed gate into a crash or a pass.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', ignoreBrokenPipe)
  if (argv[0] === '--version') argv = ['version']

  const asksForHelp = argv[0] === 'help'
  const {words, rest} = splitInvocation(
    asksForHelp ? argv.slice(1) : argv,
    Object.keys(program.commands),
  )
  const id = words.join(' ')
  const load = own(program.commands, id)
  if (!load && rest[0] !== undefined && !rest[0].startsWith('-'))
    return unknownCommand(program, words, rest[0])

  const wantsHelp = asksForHelp || hasHelpFlag(rest)
  if (wantsHelp || !load) {
    const {showHelp} = await import('./help.ts')
    await showHelp(program, id)
    // Flags without a command are a mistake, and a pipeline must not take that for success.
    return wantsHelp || rest.length === 0 ? EXIT.ok : EXIT.error
  }
  const {default: Command} = await load()
  Command.id = id
  // Only help reads oclif's configuration, and loading it would slow every command.
  return new Command(rest, {bin: 'chainloop'} as Config).execute()
}

/** As the value of a flag, `--help` is only text. */
function hasHelpFlag(argv: string[]): boolean {
  const takesText = /^--(value|reason|description|annotation)$/
  return argv.some(
    (word, index) => ['--help', '-h'].includes(word) && !takesText.test(argv[index - 1] ?? ''),
  )
}

function unknownCommand({commands}: Program, words: string[], word: string): number {
  const prefix = words.map((known) => `${known} `).join('')
  const choices = Object.keys(commands)
    .filter((id) => id.startsWith(prefix))
    .map((id) => id.slice(prefix.length).split(' ')[0] ?? '')
  const next = didYouMean(word, choices) ?? `See "chainloop ${prefix}--help".`
  new Console(process.env).problems('ERR', [
    {code: 'USAGE', message: `Unknown command "${prefix}${word}".`, next},
  ])
  return EXIT.error
}

function ignoreBrokenPipe(error: NodeJS.ErrnoException): void {
  if (error.code !== 'EPIPE') throw error
}
