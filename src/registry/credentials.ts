import {spawnSync} from 'node:child_process'
import {join, resolve} from 'node:path'
import {UserError} from '../support/errors.ts'
import {parseOrUndefined, textAt, valueAt} from '../support/fields.ts'
import {isFile, MIB, readBounded} from '../support/files.ts'
import {isRecord, type Environment} from '../support/records.ts'
import type {Reporter} from '../support/reporter.ts'
import {decodeText} from '../support/text.ts'
import {canonicalRegistry, DOCKER_HUB} from './reference.ts'

const HELPER_TIMEOUT_MS = 60_000

export interface Credentials {
  username?: string
  password?: string
  /** An OAuth refresh token, to be exchanged with the token service. */
  identityToken?: string
  /** A bearer token for the registry itself. */
  registryToken?: string
}

export interface Surroundings {
  env: Environment
  cwd: string
  reporter: Reporter
}

/** What `docker login` left for a registry, in the configuration or with a helper. */
export function dockerCredentials(
  registry: string,
  surroundings: Surroundings,
): Credentials | undefined {
  const config = readDockerConfig(surroundings)
  const named = forRegistry(valueAt(config, 'credHelpers'), registry)
  const helper = textAt(named) ?? textAt(config, 'credsStore')
  const fromHelper = helper === undefined ? undefined : askHelper(helper, registry, surroundings)
  return fromHelper ?? storedCredentials(forRegistry(valueAt(config, 'auths'), registry))
}

/** Docker's file, or else Podman's, which has the same form. */
function readDockerConfig({env, cwd}: Surroundings): unknown {
  const home = env.HOME ?? env.USERPROFILE
  const directory = env.DOCKER_CONFIG || (home && join(home, '.docker'))
  const path = [
    directory && join(directory, 'config.json'),
    env.REGISTRY_AUTH_FILE,
    env.XDG_RUNTIME_DIR && join(env.XDG_RUNTIME_DIR, 'containers', 'auth.json'),
  ].find((candidate) => candidate && isFile(resolve(cwd, candidate)))
  if (!path) return undefined
  const text = decodeText(readBounded(resolve(cwd, path), MIB, path), path)
  const config = parseOrUndefined(Buffer.from(text.trim() || '{}'))
  if (isRecord(config)) return config
  // The parser's message could quote a password.
  throw new UserError({
    code: 'INVALID_DOCKER_CONFIG',
    message: 'The registry credentials are not a JSON object.',
    at: {file: path},
    next: 'Correct the file, or remove it and run `docker login`.',
  })
}

function forRegistry(byServer: unknown, registry: string): unknown {
  if (!isRecord(byServer)) return undefined
  const server = Object.keys(byServer).find((key) => canonicalRegistry(key) === registry)
  return valueAt(byServer, registry) ?? (server === undefined ? undefined : byServer[server])
}

function storedCredentials(entry: unknown): Credentials | undefined {
  const pair = Buffer.from(textAt(entry, 'auth') ?? '', 'base64').toString()
  const [, username, password] = /^([^:]*):(.*)$/s.exec(pair) ?? []
  const credentials = {
    username: username ?? textAt(entry, 'username'),
    password: password ?? textAt(entry, 'password'),
    identityToken: textAt(entry, 'identitytoken'),
    registryToken: textAt(entry, 'registrytoken'),
  }
  return Object.values(credentials).some(Boolean) ? credentials : undefined
}

function askHelper(
  helper: string,
  registry: string,
  {env, reporter}: Surroundings,
): Credentials | undefined {
  const program = `docker-credential-${helper}`
  if (!/^[\w.-]+$/.test(helper)) {
    reporter.warn(`${program} is not a program name, so it was not run.`)
    return undefined
  }
  const input = registry === DOCKER_HUB ? `https://${DOCKER_HUB}/v1/` : registry
  const {status, stdout} = spawnSync(program, ['get'], {input, env, timeout: HELPER_TIMEOUT_MS})
  const answer = status === 0 ? parseOrUndefined(stdout) : undefined
  const [username, secret] = [textAt(answer, 'Username'), textAt(answer, 'Secret')]
  if (secret) return username === '<token>' ? {identityToken: secret} : {username, password: secret}
  // A public image needs no credentials, so a helper's failure does not end the lookup.
  if (status !== 0 && !/not found/i.test(String(stdout))) {
    reporter.warn(`${program} failed, so it gave no credentials for ${registry}.`)
  }
  return undefined
}
