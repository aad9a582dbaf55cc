import {applySubstitutions, undoSubstitutions, withLineFeeds} from '../../substitutions.ts'
import {linesOf, type Chunk, type FileChange} from './change.ts'

/** A chunk is looked for exactly, and then ever more loosely, as `apply_patch` does. */
const LIKENESSES: Array<(line: string) => string> = [
  (line) => line,
  (line) => line.trimEnd(),
  (line) => line.trim(),
  (line) =>
    line
      .trim()
      .replace(/[\u2010-\u2015\u2212]/g, '-')
      .replace(/[\u2018-\u201b]/g, "'")
      .replace(/[\u201c-\u201f]/g, '"')
      .replace(/\s/g, ' '),
]

/** The text of a file after a change, with LF line ends. Undefined if the change does not fit. */
export function applyChange(change: FileChange, text: string): string | undefined {
  switch (change.kind) {
    case 'write':
      return withLineFeeds(change.content)
    case 'delete':
      return ''
    case 'replace':
      return applySubstitutions(change.substitutions, text)
    case 'insert':
      return insert(linesOf(text), change.afterLine, linesOf(change.content))
    case 'patch':
      return applyChunks(linesOf(text), change.chunks)
    case 'cell':
      return undefined
  }
}

/** The text of a file before a change that it already has, where the change tells that. */
export function undoChange(change: FileChange, text: string): string | undefined {
  if (change.kind === 'replace') return undoSubstitutions(change.substitutions, text)
  if (change.kind !== 'patch') return undefined
  const flip = (line: string): string => line.replace(/^[+-]/, (mark) => (mark === '+' ? '-' : '+'))
  const chunks = change.chunks.map((chunk) => ({...chunk, lines: chunk.lines.map(flip)}))
  return applyChunks(linesOf(text), chunks)
}

function insert(lines: string[], at: number, added: string[]): string | undefined {
  if (at > lines.length) return undefined
  return joined([...lines.slice(0, at), ...added, ...lines.slice(at)])
}

function applyChunks(lines: string[], chunks: Chunk[]): string | undefined {
  const kept: string[][] = []
  const appended: string[][] = []
  let copied = 0
  let cursor = 0

  for (const chunk of chunks) {
    for (const anchor of chunk.anchors) {
      cursor = seek(lines, [anchor], cursor) + 1
      if (cursor === 0) return undefined
    }
    if (chunk.lines.every((line) => line.startsWith('+'))) {
      appended.push(chunk.lines.map((line) => line.slice(1)))
      continue
    }
    const place = locate(lines, chunk, cursor)
    if (!place) return undefined
    kept.push(lines.slice(copied, place.start))
    cursor = place.start
    for (const line of place.lines) {
      if (line.startsWith('+')) kept.push([line.slice(1)])
      // Context may have matched loosely. It is not the agent's, so the file's own line stays.
      else if (line.startsWith(' ')) kept.push(lines.slice(cursor, ++cursor))
      else cursor++
    }
    copied = cursor
  }
  return joined([...kept, lines.slice(copied), ...appended].flat())
}

function locate(
  lines: string[],
  chunk: Chunk,
  from: number,
): {start: number; lines: string[]} | undefined {
  // A blank last line may stand for the file's final line end, or merely part two chunks.
  const readings =
    chunk.lines.at(-1) === ' ' ? [chunk.lines, chunk.lines.slice(0, -1)] : [chunk.lines]
  for (const reading of readings) {
    const old = reading.filter((line) => !line.startsWith('+')).map((line) => line.slice(1))
    const start = seek(lines, old, chunk.atEnd ? Math.max(from, lines.length - old.length) : from)
    if (start >= 0) return {start, lines: reading}
  }
  return undefined
}

function seek(lines: string[], wanted: string[], from: number): number {
  for (const like of LIKENESSES) {
    const pattern = wanted.map(like)
    for (let start = from; start + pattern.length <= lines.length; start++) {
      if (pattern.every((line, offset) => like(lines[start + offset] ?? '') === line)) return start
    }
  }
  return -1
}

function joined(lines: string[]): string {
  return lines.map((line) => `${line}\n`).join('')
}
