import {loadCatalog} from '../resources/catalog.ts'
import {messageOf} from '../support/errors.ts'
import {checkAdminOptions, setUpAdminToken} from './admin-token.ts'
import {createApp, createMetricsApp} from './app.ts'
import {checkHoldsArtifacts} from './artifact-check.ts'
import {Listener} from './listener.ts'
import {openStore} from './open-store.ts'
import type {ServeOptions} from './options.ts'
import {providedOrganization} from './routes/provider.ts'
import {createRuntime} from './runtime.ts'
import {drain} from './shutdown.ts'
import {readTlsPair} from './tls.ts'

export interface RunningServer {
  url: string
  metricsUrl?: string
  database: string
  artifacts: string
  /** Reads the certificate and key again. A bad pair is logged, and the old one stays. */
  reload(): void
  /** Lets requests under way finish. Gives how many outlasted the deadline. */
  drain(): Promise<number>
  close(): Promise<void>
}

export async function serve(options: ServeOptions): Promise<RunningServer> {
  checkAdminOptions(options)
  const tls = options.tls && readTlsPair(options.tls, options.reporter)
  const store = await openStore(options)
  const runtime = createRuntime(store, options, tls)
  const main = new Listener(createApp(runtime))
  const listeners = [main]
  const close = async (): Promise<void> => {
    await Promise.all(listeners.map((listener) => listener.close()))
    await store.close()
  }
  try {
    if (options.artifacts && !options.allowMissingArtifacts) await checkHoldsArtifacts(store)
    await setUpAdminToken(store, options)
    if (options.provider) await providedOrganization(store, options.provider)
    // What a command loads on demand, a server loads before anyone is waiting.
    await Promise.all([loadCatalog(), import('../policy/script.ts')])
    let metricsUrl: string | undefined
    if (options.metrics) {
      const {host, port} = options.metrics
      const listener = new Listener(createMetricsApp(runtime))
      listeners.push(listener)
      metricsUrl = await listener.open(host, port, '--metrics-host or --metrics-port')
    }
    return {
      url: await main.open(options.host, options.port, '--host or --port'),
      metricsUrl,
      database: store.path,
      artifacts: store.artifacts.location,
      reload: () => reloadCertificate(main, options),
      drain: () => drain(listeners, runtime, options.shutdown),
      close,
    }
  } catch (error) {
    await close()
    throw error
  }
}

function reloadCertificate(listener: Listener, {tls, reporter}: ServeOptions): void {
  if (!tls) return
  try {
    listener.useCertificate(readTlsPair(tls, reporter))
    reporter.info(`Reloaded the certificate in ${tls.certificate}`)
  } catch (error) {
    reporter.warn(`The certificate in use stays. ${messageOf(error)}`)
  }
}
