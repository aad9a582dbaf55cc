import type {ConnectionOptions} from 'node:tls'
import type {ClientConfig} from 'pg'
import {UserError} from '../../support/errors.ts'
import {MIB, readBounded} from '../../support/files.ts'

export interface Address {
  /** The URL without its password and parameters. */
  name: string
  /** What the URL leaves out, the driver takes from PGPASSWORD, PGUSER and the like. */
  config: ClientConfig
  /** Whether a server that offers no TLS will do. */
  mayBePlain: boolean
}

type Parameters = Partial<Record<(typeof PARAMETERS)[number], string>>

const SSL_MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full']
const PARAMETERS = [
  'application_name',
  'connect_timeout',
  'host',
  'options',
  'password',
  'port',
  'sslcert',
  'sslkey',
  'sslmode',
  'sslrootcert',
  'user',
] as const
const DEFAULT_CONNECT_SECONDS = '10'

/** Reads a URL as libpq does. No message repeats a part of it that could be a password. */
export function readAddress(text: string, defaultSslMode = 'prefer'): Address {
  const {url, parts} = split(text)
  const given = parametersOf(url)
  const {host = parts.host, port = url.port, user = parts.user, password = parts.password} = given
  const {sslmode = defaultSslMode, connect_timeout = DEFAULT_CONNECT_SECONDS} = given
  if (!SSL_MODES.includes(sslmode)) {
    throw invalid('its sslmode is unknown', `Use one of ${SSL_MODES.join(', ')}.`)
  }
  if (!/^\d{0,5}$/.test(port) || Number(port) > 65_535) throw invalid('its port is not a port')
  if (!/^\d{1,5}$/.test(connect_timeout)) throw invalid('its connect_timeout is not in seconds')
  // A socket on this machine has no TLS, whatever the mode.
  const isPlain = sslmode === 'disable' || host.startsWith('/')
  return {
    name: `${url.protocol}//${url.username && `${url.username}@`}${url.host}${url.pathname}`,
    mayBePlain: ['allow', 'prefer'].includes(sslmode) && given.sslrootcert !== 'system',
    config: {
      host,
      port: Number(port) || undefined,
      user,
      password,
      database: parts.database,
      options: given.options,
      application_name: given.application_name ?? 'chainloop',
      connectionTimeoutMillis: Number(connect_timeout) * 1000,
      ssl: !isPlain && tlsOptions(sslmode, given),
    },
  }
}

function split(text: string): {
  url: URL
  parts: Record<'host' | 'user' | 'password' | 'database', string>
} {
  try {
    const url = new URL(text)
    // A bare / ? or # in a password would push the rest of it into parts that messages show.
    if (/^\w+:\/\//.test(text) && !url.hash && !(url.pathname + url.search).includes('@')) {
      const host = decodeURIComponent(url.hostname).replace(/^\[(.*)\]$/, '$1')
      const user = decodeURIComponent(url.username)
      const password = decodeURIComponent(url.password)
      return {
        url,
        parts: {host, user, password, database: decodeURIComponent(url.pathname.slice(1))},
      }
    }
  } catch {
    // The parser's own error holds the whole URL.
  }
  throw invalid(
    'it cannot be read',
    'Write postgres://USER:PASSWORD@HOST:PORT/DATABASE, with any of @ / ? # % in a value percent-encoded.',
  )
}

function parametersOf({search}: URL): Parameters {
  const searchParams = new URLSearchParams(search.replaceAll('+', '%2B'))
  const known: readonly string[] = PARAMETERS
  if ([...searchParams.keys()].some((name) => !known.includes(name))) {
    throw invalid('it has a parameter that is not supported', `These are: ${known.join(', ')}.`)
  }
  return Object.fromEntries(searchParams)
}

function tlsOptions(mode: string, {sslrootcert, sslcert, sslkey}: Parameters): ConnectionOptions {
  const read = (path?: string): Buffer | undefined => (path ? readBounded(path, MIB) : undefined)
  const trustsSystem = sslrootcert === 'system'
  const files = {
    ca: trustsSystem ? undefined : read(sslrootcert),
    cert: read(sslcert),
    key: read(sslkey),
  }
  if (mode === 'verify-full' || trustsSystem) return {...files, rejectUnauthorized: true}
  if (files.ca) return {...files, rejectUnauthorized: true, checkServerIdentity: () => undefined}
  if (mode !== 'verify-ca') return {...files, rejectUnauthorized: false}
  throw invalid('sslmode=verify-ca needs a CA', 'Add sslrootcert=PATH, or use verify-full.')
}

function invalid(reason: string, next?: string): UserError {
  const message = `The database URL is not valid: ${reason}.`
  return new UserError({code: 'INVALID_CONFIG', message, next})
}
