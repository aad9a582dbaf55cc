import {once} from 'node:events'
import {BaseCommand} from '../src/cli/command.ts'
import {serveFlags, serveOptionsOf} from '../src/cli/serve-flags.ts'
import {isLoopback} from '../src/config/target.ts'

export default class Serve extends BaseCommand {
  static override summary = 'Run a control plane that others reach over HTTP.'
  static override description =
    'The first start prints an admin token, once. Set CHAINLOOP_ADMIN_TOKEN to choose it, or to replace a lost one.'
  static override examples = [
    'chainloop serve --port 8000 --database /var/lib/chainloop/chainloop.db',
  ]
  static override flags = serveFlags

  async run(): Promise<void> {
    const {flags} = await this.parse(Serve)
    const {serve} = await import('../src/server/serve.ts')
    const stopped = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')])
    const options = serveOptionsOf(flags, this.env)
    const server = await serve({
      ...options,
      onNewToken: (token) => this.console.write(`Admin token (shown only this once): ${token}\n`),
      reporter: this.console,
    })
    if (!isLoopback(options.host))
      this.console.warn('This server speaks plain HTTP; put a TLS proxy in front of it.')
    this.console.info(`Storing in ${server.database}`)
    this.console.info(`Listening on ${server.url}`)
    await stopped
    await server.close()
  }
}
