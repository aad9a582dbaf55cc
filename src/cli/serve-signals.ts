import type {Log} from '../server/log.ts'
import type {RunningServer} from '../server/serve.ts'
import {EXIT} from './failures.ts'

/** Serves until SIGINT or SIGTERM, and then lets requests finish. A second signal stops at once. */
export async function serveUntilSignal(server: RunningServer, log: Log): Promise<void> {
  function abort(reason: string): never {
    log.event('error', reason)
    // Whatever is stuck would keep the process alive. The database undoes what is not committed.
    process.exit(EXIT.error)
  }
  let signals = 0
  const first = await new Promise<string>((resolve) => {
    const onSignal = (signal: string): void =>
      ++signals === 1 ? resolve(signal) : abort('Stopped at once, on a second signal.')
    process.on('SIGINT', onSignal).on('SIGTERM', onSignal)
  })
  log.info(`Stopping on ${first}, once the requests under way have finished.`)
  const unfinished = await server.drain()
  if (unfinished > 0) abort(`Stopped at --shutdown-timeout; unfinished requests: ${unfinished}.`)
  await server.close()
  log.info('Stopped.')
}
