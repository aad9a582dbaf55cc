import {existsSync, rmSync} from 'node:fs'
import {UserError} from '../support/errors.ts'
import {parseOrUndefined} from '../support/fields.ts'
import {MIB, readBounded, writePrivateFile} from '../support/files.ts'
import {isRecord, own} from '../support/records.ts'
import {decodeText} from '../support/text.ts'
import type {Settings} from './settings.ts'
import {readUserConfig, writeUserConfig} from './user-config.ts'

// The configuration is about one control plane. The organizations chosen for any others, which a
// flag or a variable names, are kept beside it, so that choosing one saves no address and no token.

/** Saves the organization for the control plane in force. */
export function saveOrganization({values, configPath}: Settings, organization: string): void {
  const address = addressOf(values)
  const saved =
    existsSync(configPath) && !configPath.endsWith('.toml') && readUserConfig(configPath)
  if (saved && addressOf(saved) === address) {
    return writeUserConfig(configPath, {...saved, organization})
  }
  const choices = {...readChoices(configPath), [address]: organization}
  writePrivateFile(choicesPath(configPath), `${JSON.stringify(choices, null, 2)}\n`)
}

export function withChosenOrganization(settings: Settings): Settings {
  const {values, sources, configPath} = settings
  if (sources.organization === 'flag' || sources.organization === 'configuration') return settings
  const organization = own(readChoices(configPath), addressOf(values))
  if (!organization) return settings
  return {
    ...settings,
    values: {...values, organization},
    sources: {...sources, organization: 'configuration'},
  }
}

export function forgetOrganizations(configPath: string): void {
  rmSync(choicesPath(configPath), {force: true})
}

function readChoices(configPath: string): Record<string, string> {
  const file = choicesPath(configPath)
  if (!existsSync(file)) return {}
  const choices = parseOrUndefined(decodeText(readBounded(file, MIB), file))
  if (isRecord(choices) && Object.values(choices).every((name) => typeof name === 'string')) {
    return choices as Record<string, string>
  }
  throw new UserError({
    code: 'INVALID_CONFIG',
    message: 'The file must be a JSON object of control planes and their organizations.',
    at: {file},
    next: 'Remove it, and choose again with "chainloop org set".',
  })
}

function choicesPath(configPath: string): string {
  return `${configPath.replace(/\.json$/, '')}.organizations.json`
}

function addressOf({controlPlane = 'embedded'}: Settings['values']): string {
  return controlPlane.replace(/\/+$/, '')
}
