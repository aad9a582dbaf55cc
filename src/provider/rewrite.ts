import {tokenize, type Token} from '../rego/syntax/lexer.ts'

/** Of every name that the provider adds to a script. */
export const PREFIX = 'cl_'

interface Edit {
  from: number
  to: number
  text: string
}

export interface Rewritten {
  text: string
  /** Those of `builtins` that it calls. */
  called: Set<string>
  hadTemplates: boolean
}

/**
 * Turns calls of `builtins` into calls of their stand-ins, and template strings, which Chainloop's
 * OPA does not parse, into `concat`. It goes by tokens, so strings and comments stay as they are.
 */
export function rewrite(source: string, builtins: string[]): Rewritten {
  const {tokens} = tokenize(source, 'script')
  const lineStarts = [0, ...Array.from(source.matchAll(/\n/g), ({index}) => index + 1)]
  const offsetOf = ({at}: Token): number => (lineStarts[at.line - 1] as number) + at.column - 1
  const called = new Set<string>()
  const edits: Edit[] = []
  let hadTemplates = false

  for (const [index, token] of tokens.entries()) {
    const near = (distance: number): Token => tokens[index + distance] ?? token
    if (token.type === 'text') {
      // From the mark before this piece of text to the mark after it.
      const [before, after] = [near(-1), near(1)]
      const opening = before.text === '$"' ? 'concat("", [' : '}), '
      const part = `${PREFIX}part_${index}`
      const closing = after.text === '"$' ? '])' : `, ${PREFIX}shown({${part} | ${part} := `
      const text = opening + JSON.stringify(token.text) + closing
      edits.push({from: offsetOf(before), to: offsetOf(after) + 1, text})
      hadTemplates = true
    } else if (token.type === 'word' && token.text === 'chainloop' && near(-1).text !== '.') {
      const name = token.text + near(1).text + near(2).text
      if (!builtins.includes(name) || near(3).text !== '(') continue
      edits.push({from: offsetOf(token), to: offsetOf(near(2)), text: PREFIX})
      called.add(name)
    }
  }
  const kept = edits.map(
    ({from, text}, index) => source.slice(edits[index - 1]?.to ?? 0, from) + text,
  )
  return {text: kept.join('') + source.slice(edits.at(-1)?.to ?? 0), called, hadTemplates}
}
