import {BaseCommand} from '../src/cli/command.ts'
import {serveFlags, serveOptionsOf} from '../src/cli/serve-flags.ts'
import {logOptionsOf} from '../src/cli/serve-operating-flags.ts'
import {serveUntilSignal} from '../src/cli/serve-signals.ts'
import {isLoopback} from '../src/config/target.ts'

export default class Serve extends BaseCommand {
  static override summary = 'Run a control plane that others reach over HTTP.'
  static override description =
    'The first start prints the instance token, an admin of every organization, once. Set CHAINLOOP_ADMIN_TOKEN to choose it, or to replace a lost one.'
  static override examples = [
    'chainloop serve --port 8000 --database /var/lib/chainloop/chainloop.db',
  ]
  static override flags = serveFlags

  async run(): Promise<void> {
    const {flags} = await this.parse(Serve)
    const options = serveOptionsOf(flags, this.env)
    const {serve} = await import('../src/server/serve.ts')
    const {Log} = await import('../src/server/log.ts')
    const {stderr} = process
    const log = new Log(logOptionsOf(flags, this.env, stderr.isTTY), (line) => stderr.write(line))
    const server = await serve({
      ...options,
      onNewToken: (token) => this.console.write(`Admin token (shown only this once): ${token}\n`),
      reporter: log,
    })
    const stopped = serveUntilSignal(server, log)
    if (options.tls) process.on('SIGHUP', server.reload)
    else if (!isLoopback(options.host) && options.trustedProxies.length === 0) {
      log.warn('This server speaks plain HTTP; give it --tls-cert, or put a TLS proxy in front.')
    }
    log.announce(`Storing in ${server.database}`)
    log.announce(`Keeping files in ${server.artifacts}`)
    if (server.metricsUrl) log.announce(`Metrics at ${server.metricsUrl}/metrics`)
    log.announce(`Listening on ${server.url}`)
    await stopped
  }
}
