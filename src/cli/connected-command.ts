import {resolve} from 'node:path'
import type {Session} from '../attestation/session.ts'
import {connect} from '../client/connect.ts'
import {withChosenOrganization} from '../config/organization-choice.ts'
import {checkConfigExists, resolveSettings, type Settings} from '../config/settings.ts'
import {resolveTarget, type Target} from '../config/target.ts'
import {findUpstreamConfig, type UpstreamConfig} from '../config/upstream-config.ts'
import {userConfigPath, type UserConfig} from '../config/user-config.ts'
import type {ControlPlane} from '../control-plane/interface.ts'
import {BaseCommand} from './command.ts'

/** A command that works with a control plane, which is opened when it is first needed. */
export abstract class ConnectedCommand extends BaseCommand {
  private connection?: Promise<ControlPlane>
  private resolvedTarget?: Target
  private upstreamConfig?: UpstreamConfig

  protected get session(): Session {
    const {cwd, env, console: reporter} = this
    return {
      cwd,
      env,
      reporter,
      location: () => this.target().location,
      controlPlane: () => this.controlPlane(),
    }
  }

  protected override async prepare(): Promise<void> {
    const chosenPath = this.globals.config ? this.configPath() : undefined
    this.upstreamConfig = await findUpstreamConfig(this.env, chosenPath)
  }

  protected settingFlags(): UserConfig {
    const {
      token,
      org,
      insecure,
      'control-plane': controlPlane,
      'control-plane-ca': controlPlaneCa,
      'artifact-cas': artifactCas,
      'artifact-cas-ca': artifactCasCa,
    } = this.globals
    return {
      controlPlane,
      controlPlaneCa,
      artifactCas,
      artifactCasCa,
      token,
      organization: org,
      insecure,
    }
  }

  protected settings(): Settings {
    if (this.globals.config) checkConfigExists(this.configPath())
    return withChosenOrganization(this.settingsToSave())
  }

  /** The file need not exist yet. */
  protected settingsToSave(): Settings {
    return resolveSettings(this.settingFlags(), this.env, this.configPath(), this.upstreamConfig)
  }

  protected configPath(): string {
    return this.globals.config ? resolve(this.cwd, this.globals.config) : userConfigPath(this.env)
  }

  protected target(): Target {
    return (this.resolvedTarget ??= resolveTarget(this.settings().values, this.env))
  }

  protected controlPlane(): Promise<ControlPlane> {
    return (this.connection ??= connect(this.target(), this.session))
  }

  /** Says where a write went, so that evidence cannot vanish with a CI runner unnoticed. */
  protected reportWrite(what: string): void {
    const {type, location} = this.target()
    this.console.info(
      `${what} ${type === 'embedded' ? 'in the embedded store at' : 'on the control plane at'} ${location}`,
    )
    if (type === 'embedded' && /^(1|true)$/i.test(this.env.CI ?? '')) {
      this.console.warn(
        'The embedded store is lost with this CI runner unless you keep it. To use a server, set CHAINLOOP_CONTROL_PLANE_API and CHAINLOOP_TOKEN.',
      )
    }
  }

  protected override async cleanUp(): Promise<void> {
    const controlPlane = await this.connection?.catch(() => undefined)
    await controlPlane?.close()
  }
}
