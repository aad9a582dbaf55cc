import {once} from 'node:events'
import {Flags} from '@oclif/core'
import {ConnectedCommand} from '../src/cli/connected-command.ts'

export default class Dashboard extends ConnectedCommand {
  static override summary = 'Show compliance, runs and AI coding in a browser on this machine.'
  static override description =
    'It prints an address that holds a secret, which changes at every start. With a control plane configured, it shows what your token may read there.'
  static override examples = ['chainloop dashboard', 'chainloop dashboard --port 8080']
  static override flags = {
    port: Flags.integer({summary: 'The port. Default: a free one.', min: 0, max: 65_535}),
  }

  async run(): Promise<void> {
    const {flags} = await this.parse(Dashboard)
    const {serveLocally} = await import('../src/dashboard/local.ts')
    const stopped = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')])
    const dashboard = await serveLocally(await this.controlPlane(), flags.port ?? 0, this.console)
    const {type, location} = this.target()
    const source = type === 'embedded' ? 'the embedded store' : 'the control plane'
    this.console.info(`Showing ${source} at ${location}. Press Ctrl+C to stop.`)
    await this.present({url: dashboard.url}, () => [{lines: [dashboard.url]}])
    await stopped
    await dashboard.close()
  }
}
