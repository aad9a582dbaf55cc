import {sql, type Expression, type SqlBool} from 'kysely'
import {sha256Hex} from '../../support/digest.ts'

/** Ids, paths and branches come from evidence, at any length. An index needs them short. */
export function keyOf(...parts: string[]): string {
  return sha256Hex(JSON.stringify(parts)).slice(0, 32)
}

/** Engines fold case differently, so both a row's text and the words sought are folded here. */
export function searchText(...texts: Array<string | undefined>): string {
  const text = Buffer.from(texts.join('\n')).toString()
  return text.normalize().toLowerCase().replaceAll('ς', 'σ').replaceAll('\0', ' ')
}

/** Whether a row's `search` column holds every word. */
export function hasWords(search = ''): Expression<SqlBool> {
  const words = new Set(searchText(search).match(/\S+/g))
  const tests = [...words].map(
    (word) => sql`search like ${`%${word.replace(/[!%_]/g, '!$&')}%`} escape '!'`,
  )
  return sql`(${sql.join([sql`1 = 1`, ...tests], sql` and `)})`
}
