import type {Replacement} from './model.ts'

/** What an editing tool is asked: to replace a text once, or wherever it stands. */
export interface Substitution extends Replacement {
  everywhere: boolean
}

export function withLineFeeds(text: string): string {
  return text.replaceAll('\r\n', '\n')
}

/** With LF line ends. Undefined if one of them does not fit. */
export function applySubstitutions(
  substitutions: Substitution[],
  text: string,
  {guess = false} = {},
): string | undefined {
  return substitutions.reduce<string | undefined>(
    (sofar, one) => (sofar === undefined ? undefined : substitute(sofar, one, guess)),
    withLineFeeds(text),
  )
}

/** The text before them. With `guess`, what could have been in several places was in the first. */
export function undoSubstitutions(
  substitutions: Substitution[],
  text: string,
  {guess = false} = {},
): string | undefined {
  const undoing = substitutions.map(({before, after, everywhere}) => ({
    before: after,
    after: before,
    // Some of those places may have held the new text all along.
    everywhere: everywhere && guess,
  }))
  return applySubstitutions(undoing.reverse(), text, {guess})
}

function substitute(text: string, substitution: Substitution, guess: boolean): string | undefined {
  const before = withLineFeeds(substitution.before)
  const after = withLineFeeds(substitution.after)
  if (before === '') return text === '' || guess ? after + text : undefined
  const parts = text.split(before)
  if (parts.length === 1) return undefined
  if (parts.length === 2 || substitution.everywhere) return parts.join(after)
  // Agents refuse a text that is there twice.
  return guess ? text.replace(before, () => after) : undefined
}
