import {existsSync} from 'node:fs'
import {resolve} from 'node:path'
import {isLoopback} from '../config/target.ts'
import type {Credentials} from '../registry/credentials.ts'
import type {PlainRule} from '../registry/http.ts'
import {parseRepository} from '../registry/reference.ts'
import {checkInForce, readAuthorities} from '../signing/authority-pem.ts'
import {ArtifactDirectory} from '../store/artifacts/directory.ts'
import type {ArtifactStore} from '../store/artifacts/store.ts'
import type {AuthoritySource} from '../store/authorities.ts'
import {UserError, type Problem} from '../support/errors.ts'
import {MIB, readBounded} from '../support/files.ts'
import type {Environment} from '../support/records.ts'
import {decodeText} from '../support/text.ts'
import type {ServeOptions} from './options.ts'

type StorageOptions = Pick<ServeOptions, 'artifacts' | 'caFile' | 'env' | 'reporter'>

const EXPIRY_NOTICE_MS = 30 * 24 * 60 * 60 * 1000
/** As Docker tells a registry: a first part that has a dot or a port, or is localhost. */
const STARTS_WITH_HOST = /^\s*([^./\\][^/\\]*(\.[^/\\]+|:\d+)|localhost)\/./

const NEEDS_ARTIFACTS: Problem = {
  code: 'INVALID_CONFIG',
  message:
    'With PostgreSQL, --artifacts is required: files are not kept in the database, and every replica must reach the same ones.',
  next: 'Set --artifacts or CHAINLOOP_ARTIFACTS to oci://HOST/REPOSITORY, or to a directory that all replicas share.',
}
const NEEDS_CA: Problem = {
  code: 'INVALID_CONFIG',
  message:
    'With PostgreSQL, a CA is required: a replica that made its own would refuse what the others certify.',
  next: 'Run `chainloop ca create ca.pem` once, and give every replica --ca-file ca.pem, or its text in CHAINLOOP_CA.',
}

/** The artifact store and the CA that were named, both checked. SQLite has its own of either. */
export async function openStorage(
  options: StorageOptions,
  {required}: {required: boolean},
): Promise<{artifacts?: ArtifactStore; authority?: AuthoritySource}> {
  const authority = chosenAuthority(options)
  const missing = [options.artifacts ? [] : NEEDS_ARTIFACTS, authority ? [] : NEEDS_CA].flat()
  if (required && missing.length > 0) throw new UserError(missing)
  const artifacts = options.artifacts ? await openArtifacts(options.artifacts, options) : undefined
  return {artifacts, authority}
}

function chosenAuthority({
  caFile,
  env = {},
  reporter,
}: StorageOptions): AuthoritySource | undefined {
  const inline = env.CHAINLOOP_CA?.trim() || undefined
  if (caFile && inline) throw invalid('Both a CA file and CHAINLOOP_CA are set.', 'Keep one.')
  // An error would show the "path", and so the key.
  if (caFile && /-----BEGIN |^LS0tLS1CRUdJ/.test(caFile)) {
    throw invalid('--ca-file takes a path, not the PEM itself.', 'Put the PEM in CHAINLOOP_CA.')
  }
  const text = caFile ? decodeText(readBounded(caFile, MIB), caFile) : inline
  if (text === undefined) return undefined

  const shownAs = caFile || 'CHAINLOOP_CA'
  const pem = text.includes('-----BEGIN ') ? text : Buffer.from(text, 'base64').toString()
  const [signer] = readAuthorities(pem, shownAs)
  checkInForce(signer, new Date(), shownAs)
  const end = Math.min(...signer.chain.map(({validTo}) => Date.parse(validTo)))
  if (end - Date.now() < EXPIRY_NOTICE_MS) {
    reporter.warn(`The CA in ${shownAs} expires at ${new Date(end).toJSON()}.`)
  }
  return {pem, shownAs}
}

async function openArtifacts(location: string, options: StorageOptions): Promise<ArtifactStore> {
  const [, scheme, address = ''] = /^\s*([\w+.-]{2,}):\/+(.*)$/s.exec(location) ?? []
  if (scheme === 'oci' || scheme === 'oci+http') return openRegistry(scheme, address, options)
  if (scheme) {
    const next = 'Give a directory, or oci://HOST/REPOSITORY.'
    throw invalid(`--artifacts does not support ${scheme}://.`, next)
  }
  if (STARTS_WITH_HOST.test(location) && !existsSync(location)) {
    // The value is not repeated, in case it holds a password.
    throw invalid(
      "--artifacts looks like a registry's address without its scheme.",
      'Begin it with oci:// for a registry, or with ./ for a directory.',
    )
  }
  const directory = new ArtifactDirectory(resolve(location))
  await directory.check()
  return directory
}

async function openRegistry(
  scheme: string,
  address: string,
  {env = {}, reporter}: StorageOptions,
): Promise<ArtifactStore> {
  const name = address.trim().replace(/\/$/, '')
  const reference = parseRepository(name)
  if (!reference) {
    // The value is not repeated, in case it holds a password.
    throw invalid(
      '--artifacts must have the form oci://HOST/REPOSITORY, in lower case, without a tag or credentials.',
      'Credentials go in CHAINLOOP_ARTIFACTS_USERNAME and CHAINLOOP_ARTIFACTS_PASSWORD.',
    )
  }
  const given = givenCredentials(env)
  const {dockerCredentials} = await import('../registry/credentials.ts')
  const {ArtifactRegistry} = await import('../store/artifacts/registry.ts')
  const store = new ArtifactRegistry({
    location: `${scheme}://${name}`,
    reference,
    allowsPlain: plainRuleOf(scheme),
    // Looked up at each login, because a helper's credentials expire.
    findCredentials: () =>
      given ?? dockerCredentials(reference.registry, {env, cwd: process.cwd(), reporter}),
  })
  await store.checkWritable()
  return store
}

/** It holds for the registry, its token service and wherever it sends a request on to. */
export function plainRuleOf(scheme: string): PlainRule {
  return (host) => scheme === 'oci+http' || isLoopback(host.replace(/:\d+$/, ''))
}

function givenCredentials(env: Environment): Credentials | undefined {
  const username = env.CHAINLOOP_ARTIFACTS_USERNAME?.trim()
  // A secret that was read from a file often ends in a newline.
  const password = env.CHAINLOOP_ARTIFACTS_PASSWORD?.replace(/\r?\n$/, '')
  if (username && password) return {username, password}
  if (!username && !password) return undefined
  throw invalid('CHAINLOOP_ARTIFACTS_USERNAME and CHAINLOOP_ARTIFACTS_PASSWORD work only together.')
}

function invalid(message: string, next?: string): UserError {
  return new UserError({code: 'INVALID_CONFIG', message, next})
}
