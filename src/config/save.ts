import {resolve} from 'node:path'
import {checkName} from '../model/names.ts'
import {UserError} from '../support/errors.ts'
import {isFile} from '../support/files.ts'
import {isGrpcAddress} from './address.ts'
import type {Settings} from './settings.ts'
import {parseControlPlane, tokenWithoutControlPlane} from './target.ts'
import {writeUserConfig, type UserConfig} from './user-config.ts'

/** Saves what flags and the environment add to the configuration, and returns its path. */
export function saveSettings({values, sources, configPath}: Settings): string {
  if (Object.values(sources).every((source) => source === 'config.toml')) {
    const next = 'Pass --control-plane and --token, or --org.'
    throw new UserError({code: 'USAGE', message: 'There is nothing to save.', next})
  }
  // The rest of config.toml goes on being read from there: a copy would outlive the next login.
  const entries = Object.entries(values).filter(
    ([key]) => key === 'controlPlane' || sources[key as keyof UserConfig] !== 'config.toml',
  )
  const config: UserConfig = Object.fromEntries(entries)
  const {controlPlane, controlPlaneCa, artifactCasCa, token, organization} = config
  if (controlPlane && !isGrpcAddress(controlPlane)) parseControlPlane(controlPlane)
  if (token && !controlPlane) throw tokenWithoutControlPlane()
  if (organization) checkName('organization', organization)
  writeUserConfig(configPath, {
    ...config,
    controlPlaneCa: fromAnywhere(controlPlaneCa),
    artifactCasCa: fromAnywhere(artifactCasCa),
  })
  return configPath
}

/** Later commands run in other directories. */
function fromAnywhere(authority?: string): string | undefined {
  return authority && isFile(authority) ? resolve(authority) : authority
}
