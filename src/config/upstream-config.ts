import {existsSync} from 'node:fs'
import {homedir} from 'node:os'
import {isAbsolute, join} from 'node:path'
import type {Environment} from '../support/records.ts'
import type {UserConfig} from './user-config.ts'

/** The `config.toml` of Chainloop's own CLI. It is read, and never written. */
export interface UpstreamConfig {
  path: string
  /** Named with `--config`, rather than found in its usual place. */
  isChosen: boolean
  /** Left until it is needed, so that a damaged file stops no command that has another target. */
  read(): UserConfig
}

export function isUpstreamConfigPath(path: string): boolean {
  return /\.toml$/i.test(path)
}

export function upstreamConfigPath(env: Environment, platform = process.platform): string {
  const home = env.HOME || homedir()
  const usual: Partial<Record<NodeJS.Platform, string>> = {
    darwin: join(home, 'Library', 'Application Support'),
    win32: env.LOCALAPPDATA,
  }
  const given = env.XDG_CONFIG_HOME
  const base = given && isAbsolute(given) ? given : (usual[platform] ?? join(home, '.config'))
  return join(base, 'chainloop', 'config.toml')
}

/** `chosenPath` is the value of `--config`. A file of our own there leaves no room for this one. */
export async function findUpstreamConfig(
  env: Environment,
  chosenPath?: string,
): Promise<UpstreamConfig | undefined> {
  const path = chosenPath ?? upstreamConfigPath(env)
  if (!isUpstreamConfigPath(path) || !existsSync(path)) return undefined
  const {readUpstreamToml} = await import('./upstream-toml.ts')
  return {path, isChosen: chosenPath !== undefined, read: () => readUpstreamToml(path)}
}
