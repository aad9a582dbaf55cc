import {existsSync} from 'node:fs'
import {UserError} from '../support/errors.ts'
import type {Environment} from '../support/records.ts'
import {EMBEDDED, isGrpcAddress, isSameAddress} from './address.ts'
import type {UpstreamConfig} from './upstream-config.ts'
import {claimsOf} from './upstream-token.ts'
import {isTrue, readUserConfig, type UserConfig} from './user-config.ts'

export type Source = 'flag' | 'environment' | 'configuration' | 'config.toml'

/** What is in force, and where each value came from. */
export interface Settings {
  values: UserConfig
  sources: Partial<Record<keyof UserConfig, Source>>
  configPath: string
  /** Set when some of the values come from it. */
  upstreamConfigPath?: string
}

/** Chainloop's CLI writes these into a new `config.toml`, so they are nobody's choice. */
const PUBLIC_CONTROL_PLANE = 'api.cp.chainloop.dev:443'
const PUBLIC_CAS = 'api.cas.chainloop.dev:443'

/** A flag beats the environment, which beats the user's configuration, and that `config.toml`. */
export function resolveSettings(
  flags: UserConfig,
  env: Environment,
  configPath: string,
  upstream?: UpstreamConfig,
): Settings {
  const fromEnvironment = environmentSettings(env)
  const hasOwn = !upstream?.isChosen && existsSync(configPath)
  const saved = hasOwn ? readUserConfig(configPath) : {}
  const savedFor = saved.controlPlane ?? EMBEDDED
  const chosen =
    flags.controlPlane || fromEnvironment.controlPlane || (hasOwn ? savedFor : undefined)
  // What was saved for one server, its token above all, is not for another.
  const own = isSameAddress(chosen, savedFor) ? saved : {}
  const token = flags.token || fromEnvironment.token || own.token
  const layers: Array<[Source, UserConfig]> = [
    ['config.toml', upstream ? upstreamSettings(upstream, chosen, token) : {}],
    ['configuration', own],
    ['environment', fromEnvironment],
    ['flag', flags],
  ]

  const settings: Settings = {values: {}, sources: {}, configPath}
  for (const [source, layer] of layers) {
    for (const [key, value] of Object.entries(layer)) {
      if (value === undefined || value === '') continue
      Object.assign(settings.values, {[key]: value})
      Object.assign(settings.sources, {[key]: source})
    }
  }
  if (settings.values.controlPlane === EMBEDDED) delete settings.values.controlPlane
  const usesUpstream = Object.values(settings.sources).includes('config.toml')
  return usesUpstream ? {...settings, upstreamConfigPath: upstream?.path} : settings
}

function environmentSettings(env: Environment): UserConfig {
  return {
    controlPlane: env.CHAINLOOP_CONTROL_PLANE_API,
    controlPlaneCa: env.CHAINLOOP_CONTROL_PLANE_API_CA,
    artifactCas: env.CHAINLOOP_ARTIFACT_CAS_API,
    artifactCasCa: env.CHAINLOOP_ARTIFACT_CAS_API_CA,
    // A secret pasted into a CI system often ends in a line break.
    token: env.CHAINLOOP_TOKEN?.trim(),
    insecure: env.CHAINLOOP_API_INSECURE ? isTrue(env.CHAINLOOP_API_INSECURE) : undefined,
  }
}

/** The file's settings, if it is about the server that was chosen, or may choose one itself. */
function upstreamSettings(file: UpstreamConfig, chosen?: string, token?: string): UserConfig {
  if (chosen && !isGrpcAddress(chosen)) return {}
  const config = file.read()
  const savedFor = config.controlPlane ?? (file.isChosen ? chosen : PUBLIC_CONTROL_PLANE)
  const isPublic = savedFor === PUBLIC_CONTROL_PLANE
  if (!chosen && (isPublic || !savedFor)) {
    if (file.isChosen) throw namesNoServer(file.path)
    return {}
  }
  if (chosen && !isSameAddress(chosen, savedFor)) return {}
  return {
    ...config,
    artifactCas: config.artifactCas === PUBLIC_CAS && !isPublic ? undefined : config.artifactCas,
    // The organization is that of the last login. An API token knows its own.
    organization: claimsOf(token ?? config.token).organization ? undefined : config.organization,
  }
}

function namesNoServer(file: string): UserError {
  return new UserError({
    code: 'INVALID_CONFIG',
    message: "The file names no control plane besides Chainloop's public default.",
    at: {file},
    next: 'Name the server with --control-plane or CHAINLOOP_CONTROL_PLANE_API.',
  })
}

/** A mistyped `--config` must not quietly mean the embedded store. */
export function checkConfigExists(path: string): void {
  if (existsSync(path)) return
  const next = 'Create it with "chainloop config save --config <file>".'
  throw new UserError({
    code: 'INVALID_CONFIG',
    message: `There is no configuration file ${path}.`,
    next,
  })
}
