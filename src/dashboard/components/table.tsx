import type {ReactNode} from 'react'

export interface Column<Row> {
  header: string
  cell: (row: Row) => ReactNode
  /** `number` aligns right. `tight` never wraps. */
  kind?: 'number' | 'tight'
}

interface TableProps<Row> {
  columns: Array<Column<Row>>
  rows: readonly Row[]
  /** Shown in place of a table without rows. */
  empty?: ReactNode
}

/** On a phone each row becomes a block, headed by its first cell. */
export function Table<Row>({columns, rows, empty}: TableProps<Row>): ReactNode {
  if (rows.length === 0) return empty
  return (
    <div className="table">
      <table>
        <thead>
          <tr>
            {columns.map(({header, kind}, index) => (
              <th key={index} scope="col" className={kind}>
                {header}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, position) => (
            <tr key={position}>
              {columns.map(({header, kind, cell}, index) => (
                <td key={index} className={kind} data-label={header}>
                  <div>{cell(row)}</div>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  )
}

/** A cell's main text, over a quiet line. */
export function Titled({children, note}: {children: ReactNode; note?: ReactNode}): ReactNode {
  return (
    <>
      <div className="title">{children}</div>
      {note && <div className="quiet small">{note}</div>}
    </>
  )
}
