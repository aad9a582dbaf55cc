import {resolve} from 'node:path'
import {Store} from '../store/store.ts'
import {UserError} from '../support/errors.ts'
import type {ServeOptions} from './options.ts'

/** The database, artifacts and CA that the flags name. */
export function openStore(options: ServeOptions): Promise<Store> {
  return Store.open(databasePath(options.database))
}

function databasePath(database: string): string {
  const path = database.replace(/^(sqlite|file):(\/\/)?/i, '')
  const [, scheme] = /^(\w+):\/\//.exec(path) ?? []
  if (path && !scheme && path !== ':memory:') return resolve(path)
  const message = `${scheme ? `A ${scheme} database` : `"${database}"`} is not supported.`
  throw new UserError({
    code: 'NOT_SUPPORTED',
    message,
    next: 'Give --database the path of a SQLite file.',
  })
}
