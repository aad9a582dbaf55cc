import {digestOf} from '../../support/digest.ts'
import {parseOrUndefined} from '../../support/fields.ts'
import {isRecord, own} from '../../support/records.ts'
import type {Column} from '../engine.ts'
import {damagedArchive} from './format.ts'
import type {Exported} from './tables.ts'

export type Row = Record<string, unknown>

/** An exported table. Its rows in an archive have no `organization_id`, so neither has this. */
export interface Table extends Exported {
  name: string
  columns: Column[]
}

const FITS: Record<Column['type'], (value: unknown) => boolean> = {
  text: (value) => typeof value === 'string',
  blob: (value) => typeof value === 'string',
  integer: Number.isSafeInteger,
  real: Number.isFinite,
}

/** JSON Lines, with blobs in base64. */
export function encodeRows({columns}: Table, rows: Row[]): Buffer {
  const lines = rows.map((row) => {
    const fields = columns.map(({name, type}) => {
      const value = row[name]
      const isBytes = type === 'blob' && value !== null
      return [name, isBytes ? Buffer.from(value as Uint8Array).toString('base64') : value]
    })
    return `${JSON.stringify(Object.fromEntries(fields))}\n`
  })
  return Buffer.from(lines.join(''))
}

/** Each row must have just the table's columns, each of its type: SQLite would store anything. */
export function decodeRows(table: Table, bytes: Buffer): Row[] {
  const lines = bytes.toString().split('\n')
  if (lines.pop() !== '') throw damagedArchive(`the rows of ${table.name} end within a line`)
  return lines.map((line) => decodeRow(table, parseOrUndefined(line)))
}

export function hasItsDigest(table: Table, row: Row): boolean {
  if (!table.digestOf) return true
  const content = row[table.digestOf]
  const bytes = typeof content === 'string' ? content : Buffer.from(content as Uint8Array)
  return digestOf(bytes) === row.digest
}

function decodeRow(table: Table, given: unknown): Row {
  if (!isRecord(given) || Object.keys(given).length !== table.columns.length) {
    throw damagedArchive(`a row of ${table.name} does not have that table's columns`)
  }
  const row: Row = {}
  for (const {name, type, isNullable} of table.columns) {
    const value = own(given, name)
    if (value === null ? !isNullable : !FITS[type](value)) {
      throw damagedArchive(`a row of ${table.name} has no valid ${name}`)
    }
    row[name] = type === 'blob' && value !== null ? Buffer.from(value as string, 'base64') : value
  }
  if (hasItsDigest(table, row)) return row
  throw damagedArchive(`a row of ${table.name} does not have its digest`)
}
