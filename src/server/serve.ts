import {loadCatalog} from '../resources/catalog.ts'
import {checkAdminOptions, setUpAdminToken} from './admin-token.ts'
import {createApp} from './app.ts'
import {listen} from './listen.ts'
import {openStore} from './open-store.ts'
import type {ServeOptions} from './options.ts'

export interface RunningServer {
  url: string
  database: string
  /** Lets requests under way finish. */
  close(): Promise<void>
}

export async function serve(options: ServeOptions): Promise<RunningServer> {
  checkAdminOptions(options)
  const store = await openStore(options)
  const app = createApp(store, options)
  const close = async (): Promise<void> => {
    await app.close()
    await store.close()
  }
  try {
    await setUpAdminToken(store, options)
    // What a command loads on demand, a server loads before anyone is waiting.
    await Promise.all([loadCatalog(), import('../policy/script.ts')])
    const url = await listen(app, options.host, options.port)
    return {url, database: store.path, close}
  } catch (error) {
    await close()
    throw error
  }
}
