import {Fragment, type ReactNode} from 'react'

export interface Column<Row> {
  header: string
  cell: (row: Row) => ReactNode
  /** `number` aligns right. `tight` never wraps. `wide` takes about half of the table. */
  kind?: 'number' | 'tight' | 'wide'
}

interface TableProps<Row> {
  columns: Array<Column<Row>>
  rows: readonly Row[]
  /** Shown in place of a table without rows. */
  empty?: ReactNode
  /** Puts a heading above each stretch of rows of one group. */
  groupOf?: (row: Row) => string
}

/** On a phone each row becomes a block, headed by its first cell. */
export function Table<Row>({columns, rows, empty, groupOf}: TableProps<Row>): ReactNode {
  if (rows.length === 0) return empty
  const groups = groupOf ? rows.map(groupOf) : []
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
            <Fragment key={position}>
              {groups[position] && groups[position] !== groups[position - 1] && (
                <tr className="group">
                  <th colSpan={columns.length}>{groups[position]}</th>
                </tr>
              )}
              <tr>
                {columns.map(({header, kind, cell}, index) => (
                  <td key={index} className={kind} data-label={header}>
                    <div>{cell(row)}</div>
                  </td>
                ))}
              </tr>
            </Fragment>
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
