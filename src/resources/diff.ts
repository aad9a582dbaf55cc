import {structuredPatch} from 'diff'
import {labelOf, type Resource} from '../model/resources.ts'
import type {Change} from './planner.ts'
import {renderResources} from './render.ts'

/** Past this many edits the two sides are shown whole, since the search grows quadratically. */
const MAX_EDITS = 5000

/** A unified diff between the stored and the proposed form of one resource. */
export function unifiedDiff(change: Change, before?: Resource, after?: Resource): string {
  const label = labelOf(change)
  const lines = [
    `--- ${before ? `stored/${label}` : '/dev/null'}`,
    `+++ ${after ? `proposed/${label}` : '/dev/null'}`,
    ...diffLines(before, after),
  ]
  return `${lines.join('\n')}\n`
}

/** The hunks alone. */
export function diffLines(before?: Resource, after?: Resource): string[] {
  const [stored, proposed] = [before, after].map((side) => renderResources(side ? [side] : [])) as [
    string,
    string,
  ]
  const patch = structuredPatch('', '', stored, proposed, '', '', {
    context: 3,
    maxEditLength: MAX_EDITS,
  })
  const hunks = patch?.hunks ?? [replacement(stored, proposed)]
  return hunks.flatMap((hunk) => [
    `@@ -${range(hunk.oldStart, hunk.oldLines)} +${range(hunk.newStart, hunk.newLines)} @@`,
    ...hunk.lines,
  ])
}

function range(start: number, count: number): string {
  return `${count === 0 ? start - 1 : start},${count}`
}

function replacement(
  stored: string,
  proposed: string,
): {oldStart: number; oldLines: number; newStart: number; newLines: number; lines: string[]} {
  const marked = (text: string, mark: string): string[] =>
    text
      .split('\n')
      .slice(0, -1)
      .map((line) => mark + line)
  const [removed, added] = [marked(stored, '-'), marked(proposed, '+')]
  const lines = [...removed, ...added]
  return {oldStart: 1, oldLines: removed.length, newStart: 1, newLines: added.length, lines}
}
