import {resolve} from 'node:path'
import {isPostgresUrl, Store} from '../store/store.ts'
import {UserError} from '../support/errors.ts'
import type {ServeOptions} from './options.ts'
import {openStorage} from './storage.ts'

/** The database, artifacts and CA that the flags name. */
export async function openStore(options: ServeOptions): Promise<Store> {
  const {database, env = {}} = options
  const isShared = isPostgresUrl(database)
  const location = isShared ? database : databasePath(database)
  return Store.open(location, {env, ...(await openStorage(options, {required: isShared}))})
}

function databasePath(database: string): string {
  const path = database.replace(/^(sqlite|file):(\/\/)?/i, '')
  const [, scheme] = /^\s*([\w+:-]+):\/\//.exec(path) ?? []
  // Taken for a path, a connection string would be shown with its password.
  const isConnectionString = /:\/\/|(^|[\s;])(host|dbname|password)\s*=/i.test(path)
  if (path && !isConnectionString && path !== ':memory:') return resolve(path)
  const other = isConnectionString ? 'A connection string of this form' : `"${database}"`
  const message = `${scheme ? `A ${scheme} database` : other} is not supported.`
  throw new UserError({
    code: 'NOT_SUPPORTED',
    message,
    next: 'Give --database a postgres:// URL or the path of a SQLite file.',
  })
}
