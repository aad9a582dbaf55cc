import {checkName} from '../model/names.ts'
import {isUrl} from '../support/download.ts'
import {UserError} from '../support/errors.ts'
import {isFile, MIB, readBounded} from '../support/files.ts'
import type {Environment} from '../support/records.ts'
import {decodeText} from '../support/text.ts'
import {isGrpcAddress, withoutSlash} from './address.ts'
import {databasePathOf} from './home.ts'
import {runTtlOf} from './run-ttl.ts'
import {claimsOf} from './upstream-token.ts'
import type {UserConfig} from './user-config.ts'

export const DEFAULT_ORGANIZATION = 'default'
const DEFAULT_TIMEOUT_SECONDS = 60

/** The control plane that a command works with. `location` is a path, a URL or `host:port`. */
export type Target =
  | {type: 'embedded'; location: string; organization: string; runTtlMs?: number}
  | {
      type: 'http'
      location: string
      organization?: string
      token: string
      certificateAuthority?: string
      timeoutMs: number
    }
  | UpstreamTarget

/** Chainloop's own control plane. */
export interface UpstreamTarget {
  type: 'upstream'
  location: string
  organization?: string
  token: string
  certificateAuthority?: string
  artifactCas?: {address: string; certificateAuthority?: string}
  /** Both servers are reached without TLS. */
  insecure: boolean
  timeoutMs: number
}

export function targetTypeOf(location: string): Target['type'] {
  if (isGrpcAddress(location)) return 'upstream'
  return isUrl(location) ? 'http' : 'embedded'
}

export function resolveTarget(values: UserConfig, env: Environment): Target {
  const {controlPlane, token, organization, controlPlaneCa, insecure} = values
  if (organization) checkName('organization', organization)
  if (!controlPlane) {
    if (token) throw tokenWithoutControlPlane()
    return {
      type: 'embedded',
      location: databasePathOf(env),
      organization: organization ?? DEFAULT_ORGANIZATION,
      runTtlMs: runTtlOf(env.CHAINLOOP_RUN_TTL, 'CHAINLOOP_RUN_TTL'),
    }
  }

  if (isGrpcAddress(controlPlane)) return upstreamTarget(controlPlane, values, env)

  const url = parseControlPlane(controlPlane)
  const location = withoutSlash(url.origin + url.pathname)
  checkToken(token, location)
  if (url.protocol === 'http:' && !isLoopback(url.hostname) && !insecure) {
    throw invalid(
      `The token would travel unencrypted to ${location}; use https://, or pass --insecure.`,
    )
  }
  const certificateAuthority = controlPlaneCa && readCertificateAuthority(controlPlaneCa)
  return {
    type: 'http',
    location,
    organization,
    token,
    certificateAuthority,
    timeoutMs: timeoutOf(env),
  }
}

function upstreamTarget(location: string, values: UserConfig, env: Environment): UpstreamTarget {
  const {token, organization, controlPlaneCa, artifactCas, artifactCasCa, insecure} = values
  for (const address of [location, artifactCas ?? location]) {
    if (!isGrpcAddress(address) || !URL.canParse(`http://${address}`))
      throw invalid(`"${address}" is not the address of a gRPC server; write host:port.`)
  }
  checkToken(token, location)
  // That server would pass over the name, and write to the token's organization.
  const owner = claimsOf(token).organization
  if (owner && organization && owner !== organization)
    throw invalid(`The token belongs to the organization "${owner}", not to "${organization}".`)
  const authorityOf = (flag: string, value?: string): string | undefined =>
    value && !insecure ? readCertificateAuthority(value, flag) : undefined
  return {
    type: 'upstream',
    location,
    organization,
    token,
    certificateAuthority: authorityOf('--control-plane-ca', controlPlaneCa),
    artifactCas: artifactCas
      ? {
          address: artifactCas,
          certificateAuthority: authorityOf('--artifact-cas-ca', artifactCasCa),
        }
      : undefined,
    insecure: insecure ?? false,
    timeoutMs: timeoutOf(env),
  }
}

function checkToken(token: string | undefined, location: string): asserts token is string {
  if (!token) {
    throw invalid(
      `The control plane at ${location} needs a token; set CHAINLOOP_TOKEN or pass --token.`,
    )
  }
  if (!/^[!-~]+$/.test(token))
    throw invalid('The token has spaces or other characters that no token has.')
}

export function parseControlPlane(address: string): URL {
  const url = URL.parse(address)
  if (url?.username || url?.password)
    throw invalid("The control plane's URL must not hold credentials; use --token.")
  if (url && /^https?:$/.test(url.protocol)) return url
  throw invalid(
    `"${address}" is not a control plane's address; write http(s)://host:port for "chainloop serve", or host:port for Chainloop's own.`,
  )
}

export function tokenWithoutControlPlane(): UserError {
  return new UserError({
    code: 'INVALID_CONFIG',
    message: 'A token is set but no control plane is, so the evidence would stay on this machine.',
    next: 'Set --control-plane or CHAINLOOP_CONTROL_PLANE_API, or unset the token to use the embedded store.',
  })
}

export function isLoopback(hostname: string): boolean {
  return /^(localhost|127(\.\d+){3}|\[?::1\]?)$/i.test(hostname)
}

/** A path, PEM text, or base64 of PEM text. */
function readCertificateAuthority(value: string, flag = '--control-plane-ca'): string {
  const candidates = isFile(value)
    ? [decodeText(readBounded(value, MIB), value)]
    : [value, Buffer.from(value, 'base64').toString()]
  const pem = candidates.find((text) => text.includes('-----BEGIN CERTIFICATE-----'))
  if (pem) return pem
  throw invalid(`${flag} is neither a PEM certificate nor a file that holds one.`)
}

function timeoutOf(env: Environment): number {
  const seconds = Number(env.CHAINLOOP_API_TIMEOUT || DEFAULT_TIMEOUT_SECONDS)
  if (seconds > 0 && seconds <= 86_400) return seconds * 1000
  throw invalid('CHAINLOOP_API_TIMEOUT must be a number of seconds.')
}

function invalid(message: string): UserError {
  return new UserError({code: 'INVALID_CONFIG', message})
}
