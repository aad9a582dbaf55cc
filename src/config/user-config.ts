import {existsSync, rmSync} from 'node:fs'
import {join} from 'node:path'
import {UserError} from '../support/errors.ts'
import {MIB, readBounded, writePrivateFile} from '../support/files.ts'
import {isRecord, type Environment} from '../support/records.ts'
import {decodeText} from '../support/text.ts'
import {homeOf} from './home.ts'
import {isUpstreamConfigPath} from './upstream-config.ts'

export interface UserConfig {
  controlPlane?: string
  controlPlaneCa?: string
  /** The `host:port` of the artifact server beside Chainloop's own control plane. */
  artifactCas?: string
  artifactCasCa?: string
  token?: string
  organization?: string
  insecure?: boolean
}

const FORMAT_VERSION = 1
const TYPES = {
  controlPlane: 'string',
  controlPlaneCa: 'string',
  artifactCas: 'string',
  artifactCasCa: 'string',
  token: 'string',
  organization: 'string',
  insecure: 'boolean',
}

export function isTrue(text: string): boolean {
  return /^(1|t|true|yes)$/i.test(text)
}

export function userConfigPath(env: Environment): string {
  return join(homeOf(env), 'config.json')
}

export function readUserConfig(path: string): UserConfig {
  if (!existsSync(path)) return {}
  const invalid = (message: string): UserError => {
    const next = 'Correct the file, or start afresh with "chainloop config reset".'
    return new UserError({code: 'INVALID_CONFIG', message, at: {file: path}, next})
  }
  const text = decodeText(readBounded(path, MIB), path)
  let stored: unknown
  try {
    stored = JSON.parse(text)
  } catch {
    // The parser's message would quote the text, and with it the token.
    throw invalid('The configuration is not valid JSON.')
  }
  if (!isRecord(stored)) throw invalid('The configuration must be a JSON object.')
  const {formatVersion, ...config} = stored
  if (formatVersion !== FORMAT_VERSION) {
    throw invalid(
      `The configuration has format ${String(formatVersion)}; this program reads ${FORMAT_VERSION}.`,
    )
  }
  for (const [key, value] of Object.entries(config)) {
    if (typeof value !== TYPES[key as keyof UserConfig])
      throw invalid(`"${key}" is unknown or of the wrong type.`)
  }
  return config
}

export function writeUserConfig(path: string, config: UserConfig): void {
  checkIsOurs(path)
  writePrivateFile(path, `${JSON.stringify({formatVersion: FORMAT_VERSION, ...config}, null, 2)}\n`)
}

export function removeUserConfig(path: string): void {
  checkIsOurs(path)
  rmSync(path, {force: true})
}

function checkIsOurs(path: string): void {
  if (!isUpstreamConfigPath(path)) return
  throw new UserError({
    code: 'INVALID_CONFIG',
    message: "A .toml file belongs to Chainloop's own CLI, so it is read and never changed.",
    at: {file: path},
    next: 'Leave --config out, or name a .json file.',
  })
}
