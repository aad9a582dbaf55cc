import {parse, TomlError} from 'smol-toml'
import {UserError, type Place} from '../support/errors.ts'
import {MIB, readBounded} from '../support/files.ts'
import {isRecord} from '../support/records.ts'
import {decodeText} from '../support/text.ts'
import {isTrue, type UserConfig} from './user-config.ts'

const KEYS: Record<keyof UserConfig, string> = {
  controlPlane: 'control-plane.api',
  controlPlaneCa: 'control-plane.api-ca',
  artifactCas: 'artifact-cas.api',
  artifactCasCa: 'artifact-cas.api-ca',
  token: 'auth.token',
  organization: 'organization',
  insecure: 'api-insecure',
}

/** Other keys are passed over: the file is another program's. */
export function readUpstreamToml(path: string): UserConfig {
  const document = parseToml(path)
  const config: UserConfig = {}
  for (const [setting, key] of Object.entries(KEYS)) {
    const value = key.split('.').reduce(memberOf, document)
    if (value === undefined || value === '') continue
    const isSwitch = setting === 'insecure'
    if (typeof value !== 'string' && !(isSwitch && typeof value === 'boolean'))
      throw invalid(`"${key}" is of the wrong type.`, {file: path})
    Object.assign(config, {[setting]: isSwitch ? isTrue(String(value)) : value})
  }
  return config
}

function parseToml(file: string): unknown {
  try {
    return parse(decodeText(readBounded(file, MIB), file))
  } catch (error) {
    if (!(error instanceof TomlError)) throw error
    // The parser's message would quote the text, and with it the token.
    const {line, column} = error
    throw invalid('The configuration is not valid TOML.', {file, line, column})
  }
}

/** Chainloop reads keys whatever their case. */
function memberOf(table: unknown, name: string): unknown {
  if (!isRecord(table)) return undefined
  return Object.entries(table).find(([key]) => key.toLowerCase() === name)?.[1]
}

function invalid(message: string, at: Place): UserError {
  const next = 'Correct the file, or pass "--control-plane embedded" to do without it.'
  return new UserError({code: 'INVALID_CONFIG', message, at, next})
}
