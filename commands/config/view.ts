import {ConnectedCommand} from '../../src/cli/connected-command.ts'
import {databasePathOf, homeOf} from '../../src/config/home.ts'
import {facts, toned, type Text} from '../../src/ui/view.ts'

export default class ViewConfig extends ConnectedCommand {
  static override summary =
    'Show the settings in force and where each comes from. The token is hidden.'

  async run(): Promise<void> {
    const {values, sources, configPath, upstreamConfigPath} = this.settings()
    const shown = {...values, token: values.token && '(hidden)'}
    const embeddedStore = values.controlPlane ? undefined : databasePathOf(this.env)
    const setting = (key: keyof typeof shown): Text | undefined =>
      shown[key] ? [String(shown[key]), toned('dim', ` (from the ${sources[key]})`)] : undefined
    const rows = facts([
      ['Control plane', setting('controlPlane') ?? `the embedded store at ${embeddedStore}`],
      ['Token', setting('token')],
      ['Organization', setting('organization')],
      ['CA', setting('controlPlaneCa')],
      ['Artifact CAS', setting('artifactCas')],
      ['Artifact CAS CA', setting('artifactCasCa')],
      ['Insecure', setting('insecure')],
      ['Home', homeOf(this.env)],
      ['Configuration', configPath],
      ["Chainloop's config.toml", upstreamConfigPath],
    ])
    await this.present(
      {...shown, embeddedStore, home: homeOf(this.env), configPath, upstreamConfigPath, sources},
      () => [{sections: [rows]}],
    )
  }
}
