import {Args, Flags, type Interfaces} from '@oclif/core'
import {definitions} from '../../src/generated/resource-schemas.ts'
import type {MaterialKindName} from '../../src/model/resources.ts'
import {UserError} from '../../src/support/errors.ts'
import {didYouMean} from '../../src/support/suggest.ts'

const FILE = {
  char: 'f',
  multiple: true,
  helpValue: 'PATH',
  summary: 'A file, a directory, a URL, or - for standard input. Repeatable.',
} as const

export const optionalFileFlag = Flags.string(FILE)

/** Takes one value at a time, so that a NAME after it is not read as another file. */
export const fileFlagBesideName = Flags.string({...FILE, multipleNonGreedy: true})

export const fileFlags = {
  file: Flags.string({...FILE, required: true}),
  strict: Flags.boolean({
    summary: 'With --no-strict, an unknown key is a warning.',
    allowNo: true,
    default: true,
  }),
}

export const setFlags = {
  set: Flags.string({summary: 'Record that this set owns the resources.', helpValue: 'NAME'}),
  prune: Flags.boolean({
    summary: 'Remove what the set owns and the files no longer have.',
    dependsOn: ['set'],
  }),
}

export const dryRunFlag = Flags.boolean({summary: 'Check and show the changes, but store nothing.'})

/** Chainloop's pipelines pass 0 for the latest. */
export const revisionFlag = Flags.integer({
  summary: 'A revision. Default: the latest.',
  min: 0,
  helpValue: 'N',
})

export function limitFlag(limit: number): Interfaces.OptionFlag<number> {
  return Flags.integer({
    summary: 'How many to show.',
    default: limit,
    min: 1,
    max: 1000,
    helpValue: 'N',
  })
}

export const nextFlag = Flags.string({
  summary: 'The cursor of the page to show.',
  helpValue: 'CURSOR',
})

// Without `ignoreStdin`, oclif would take a missing argument from standard input.
export const kindArg = Args.string({
  description: 'contract, policy, policy-group, requirement, framework or product; or KIND/NAME.',
  required: true,
  ignoreStdin: true,
})

export const nameArg = Args.string({description: 'The name of the resource.', ignoreStdin: true})

export const nameFlag = Flags.string({summary: 'The name, in place of the argument.'})

export function nameIn({
  args,
  flags,
}: {
  args: {name?: string}
  flags: {name?: string}
}): string | undefined {
  if (args.name && flags.name && args.name !== flags.name)
    throw usageError('The argument and --name differ.')
  return args.name ?? flags.name
}

export function usageError(message: string, next?: string): UserError {
  return new UserError({code: 'USAGE', message, next})
}

export function parseMaterialKind(text: string | undefined): MaterialKindName | undefined {
  if (!text) return undefined
  const {enum: kinds} = definitions.materialKind as {enum: MaterialKindName[]}
  const kind = kinds.find((candidate) => candidate === text.toUpperCase())
  if (kind) return kind
  const next = didYouMean(text, kinds) ?? 'See "chainloop explain contract.materials.type".'
  throw new UserError({
    code: 'UNKNOWN_MATERIAL_KIND',
    message: `Unknown material kind "${text}".`,
    next,
  })
}
