import {UserError} from '../support/errors.ts'

/** Chainloop's short forms of the words in a command. */
const ALIASES: Readonly<Record<string, string>> = {
  att: 'attestation',
  wf: 'workflow',
  'workflow-run': 'run',
  ls: 'list',
  devel: 'develop',
  organization: 'org',
  token: 'api-token',
}

/** Flags that may stand before the command's last word, and take the next argument as a value. */
const LEADING_VALUE_FLAGS =
  /^(-[tnco]|--(control-plane(-ca)?|artifact-cas(-ca)?|max-recv-msg-size|token|org|config|output|local-state-path|attestation-id))$/

export interface Invocation {
  /** The words that name a command or a topic. */
  words: string[]
  /** Everything else, in order. */
  rest: string[]
}

/** Finds the command in arguments written as Chainloop allows: aliases, and flags anywhere. */
export function splitInvocation(argv: string[], commandIds: string[]): Invocation {
  const words: string[] = []
  const flags: string[] = []
  let index = 0
  for (; index < argv.length && !commandIds.includes(words.join(' ')); index++) {
    const argument = argv[index] as string
    if (argument.startsWith('-')) {
      flags.push(argument)
      if (LEADING_VALUE_FLAGS.test(argument) && index + 1 < argv.length)
        flags.push(argv[++index] as string)
      continue
    }
    const word = Object.hasOwn(ALIASES, argument) ? (ALIASES[argument] as string) : argument
    const prefix = [...words, word, ''].join(' ')
    if (!commandIds.some((id) => `${id} `.startsWith(prefix)))
      return {words, rest: [...argv.slice(index), ...flags]}
    words.push(word)
  }
  return {words, rest: [...flags, ...argv.slice(index)]}
}

export interface FlagShape {
  type: 'boolean' | 'option'
  char?: string
  aliases?: string[]
  allowNo?: boolean
}

/** Rewrites what Go's flag parser accepts and oclif's does not, such as `--mark-latest=false`. */
export function normalizeFlags(argv: string[], flags: Record<string, FlagShape>): string[] {
  const byWord = new Map(
    Object.entries(flags).flatMap(([name, flag]) => {
      const longs = [name, ...(flag.aliases ?? [])].map((long) => `--${long}`)
      return [...longs, ...(flag.char ? [`-${flag.char}`] : [])].map(
        (word) => [word, {name, ...flag}] as const,
      )
    }),
  )
  const result: string[] = []
  for (let index = 0; index < argv.length; index++) {
    const argument = argv[index] as string
    if (argument === '--') return [...result, ...argv.slice(index)]
    const [, word = argument, value] = /^(-[^=]+)=(.*)$/s.exec(argument) ?? []
    const flag = byWord.get(word)
    if (flag?.type === 'boolean' && value !== undefined) {
      if (/^(1|t|true)$/i.test(value)) result.push(word)
      else if (!/^(0|f|false)$/i.test(value)) throw notBoolean(argument)
      else if (flag.allowNo) result.push(`--no-${flag.name}`)
    } else if (flag?.type === 'option' && (value ?? argv[index + 1]) !== undefined) {
      result.push(`--${flag.name}`, value ?? (argv[++index] as string))
    } else {
      result.push(argument)
    }
  }
  return result
}

function notBoolean(argument: string): UserError {
  return new UserError({code: 'USAGE', message: `${argument} must be true or false.`})
}
