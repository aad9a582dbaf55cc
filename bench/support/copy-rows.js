/** Copies each row `count` times. `changes` has SQL for some columns, in which `n` is the copy. */
export function copyRows(database, table, count, changes) {
  const columns = database.prepare(`pragma table_info(${table})`).all()
  database.exec(`
    with recursive copies (n) as (select 1 union all select n + 1 from copies where n < ${count})
    insert into ${table}
    select ${columns.map(({name}) => changes[name] ?? name).join(', ')} from ${table}, copies`)
}
