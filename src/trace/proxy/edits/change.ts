import type {Replacement} from '../../model.ts'
import type {Substitution} from '../../substitutions.ts'

/** Part of an `apply_patch` update. It has no line numbers, and is found by its text. */
export interface Chunk {
  /** Lines to pass on the way, such as a class and then its method. */
  anchors: string[]
  /** Each starts with a space, `-` or `+`. */
  lines: string[]
  atEnd: boolean
}

/** What a tool call asks to be done to one file. */
export type FileChange = {path: string} & (
  | {kind: 'write'; content: string}
  | {kind: 'replace'; substitutions: Substitution[]}
  | {kind: 'insert'; afterLine: number; content: string}
  | {kind: 'patch'; chunks: Chunk[]; moveTo?: string}
  | {kind: 'cell'; content: string}
  | {kind: 'delete'}
)

export function linesOf(text: string): string[] {
  const lines = text.split(/\r?\n/)
  return lines.at(-1) === '' ? lines.slice(0, -1) : lines
}

/** What the change itself tells, without its file. */
export function fragmentsOf(change: FileChange): Replacement[] {
  const without = (mark: string, lines: string[]): string =>
    lines.flatMap((line) => (line.startsWith(mark) ? [] : `${line.slice(1)}\n`)).join('')
  switch (change.kind) {
    case 'replace':
      return change.substitutions.map(({before, after}) => ({before, after}))
    case 'patch':
      return change.chunks.map(({lines}) => ({
        before: without('+', lines),
        after: without('-', lines),
      }))
    case 'insert':
    case 'write':
      return [{before: '', after: change.content}]
    default:
      return []
  }
}
