import {isIP} from 'node:net'
import {unescape} from 'node:querystring'
import {Flags, type Interfaces} from '@oclif/core'
import {runTtlOf} from '../config/run-ttl.ts'
import {MAX_JSON_BODY_BYTES} from '../control-plane/routes.ts'
import type {LogOptions, OperatingOptions, TlsFiles} from '../server/options.ts'
import {UserError} from '../support/errors.ts'
import {describeSize} from '../support/files.ts'
import {parseBytes, parseMilliseconds} from '../support/quantities.ts'
import type {Environment} from '../support/records.ts'

const DAY_MS = 86_400_000

function setting(
  env: string,
  helpValue: string,
  summary: string,
): Interfaces.OptionFlag<string | undefined> {
  return Flags.string({env, helpValue, summary})
}

function preset(
  env: string,
  helpValue: string,
  value: string,
  summary: string,
): Interfaces.OptionFlag<string> {
  return Flags.string({env, helpValue, summary, default: value})
}

/** How the server runs, as against what it stores. */
export const operatingFlags = {
  'tls-cert': setting('CHAINLOOP_TLS_CERT', 'FILE', 'A PEM certificate chain. SIGHUP reloads it.'),
  'tls-key': setting('CHAINLOOP_TLS_KEY', 'FILE', "The certificate's PEM private key."),
  'trust-proxy': setting(
    'CHAINLOOP_TRUST_PROXY',
    'CIDR,...',
    'Proxies whose X-Forwarded-For and X-Forwarded-Proto are believed.',
  ),
  'max-body-size': preset('CHAINLOOP_MAX_BODY_SIZE', 'SIZE', '96MiB', 'The largest JSON request.'),
  'max-artifact-size': preset(
    'CHAINLOOP_MAX_ARTIFACT_SIZE',
    'SIZE|off',
    '10GiB',
    'The largest file.',
  ),
  'rate-limit': preset('CHAINLOOP_RATE_LIMIT', 'N|off', '120000', 'Requests a minute for a token.'),
  'anonymous-rate-limit': preset(
    'CHAINLOOP_ANONYMOUS_RATE_LIMIT',
    'N|off',
    '1200',
    'Requests a minute for an address, without a valid token.',
  ),
  'client-timeout': preset(
    'CHAINLOOP_CLIENT_TIMEOUT',
    'DURATION',
    '60s',
    'How long headers may take, and a body may stall.',
  ),
  'run-ttl': setting(
    'CHAINLOOP_RUN_TTL',
    'DURATION|off',
    'How long a run may stay unfinished. Default: 35d.',
  ),
  'log-format': Flags.option({
    summary: 'Default: text on a terminal, else json.',
    env: 'CHAINLOOP_LOG_FORMAT',
    options: ['json', 'text'] as const,
  })(),
  'log-level': Flags.option({
    summary: 'The least that is logged.',
    env: 'CHAINLOOP_LOG_LEVEL',
    options: ['debug', 'info', 'warn', 'error'] as const,
    default: 'info' as const,
  })(),
  'metrics-port': Flags.integer({
    summary: 'A second port, where /metrics needs no token.',
    env: 'CHAINLOOP_METRICS_PORT',
    min: 0,
    max: 65_535,
  }),
  'metrics-host': preset('CHAINLOOP_METRICS_HOST', 'ADDRESS', '127.0.0.1', "That port's address."),
  'shutdown-delay': preset(
    'CHAINLOOP_SHUTDOWN_DELAY',
    'DURATION',
    '0s',
    'How long to go on serving after a signal, with /readyz failing.',
  ),
  'shutdown-timeout': preset(
    'CHAINLOOP_SHUTDOWN_TIMEOUT',
    'DURATION',
    '25s',
    'How long requests under way may then take.',
  ),
}

type Given = Interfaces.InferredFlags<typeof operatingFlags>
type Preset = {[Name in keyof Given]: Given[Name] extends string ? Name : never}[keyof Given]

export function operatingOptionsOf(flags: Given): OperatingOptions {
  function read(
    name: Preset,
    parse: (text: string) => number | undefined,
    [min, max]: [number, number],
    expected: string,
  ): number {
    const value = flags[name] === 'off' ? Infinity : parse(flags[name].trim())
    if (value !== undefined && value >= min && value <= max) return value
    throw invalid(`--${name} cannot be "${flags[name]}".`, `Give ${expected}.`)
  }
  const rate = (name: Preset): number =>
    read(name, parseCount, [1, Infinity], 'a number of requests a minute, or "off"')
  const time = (name: Preset, min = 0): number =>
    read(name, parseMilliseconds, [min, DAY_MS], 'a duration such as 30s or 2m, up to a day')
  const port = flags['metrics-port']
  return {
    tls: tlsFilesOf(flags),
    trustedProxies: proxiesOf(flags['trust-proxy'] ?? ''),
    limits: {
      maxBodyBytes: read(
        'max-body-size',
        parseBytes,
        [1, MAX_JSON_BODY_BYTES],
        `a size such as 16MiB, up to ${describeSize(MAX_JSON_BODY_BYTES)}`,
      ),
      maxArtifactBytes: read(
        'max-artifact-size',
        parseBytes,
        [1, Infinity],
        'a size such as 2GiB, or "off"',
      ),
      tokenRate: rate('rate-limit'),
      anonymousRate: rate('anonymous-rate-limit'),
      clientTimeoutMs: time('client-timeout', 1),
      runTtlMs: runTtlOf(flags['run-ttl'], '--run-ttl'),
    },
    metrics: port === undefined ? undefined : {host: flags['metrics-host'] || '127.0.0.1', port},
    shutdown: {delayMs: time('shutdown-delay'), timeoutMs: time('shutdown-timeout')},
  }
}

export function logOptionsOf(flags: Given, env: Environment, isTerminal: boolean): LogOptions {
  // Any flag may be a URL with a password, as --database is.
  const given = Object.values(flags).filter((one) => typeof one === 'string')
  const passwords = given
    .flatMap((text) => URL.parse(text) ?? [])
    .flatMap((url) => [url.password, ...url.searchParams.getAll('password')])
  const variables = Object.entries(env)
    .filter(([name]) => /^(CHAINLOOP_\w*(TOKEN|SECRET|PASSWORD)|PGPASSWORD)$/.test(name))
    .flatMap(([, value = '']) => value.split(',').map((one) => one.trim()))
  return {
    format: flags['log-format'] ?? (isTerminal ? 'text' : 'json'),
    level: flags['log-level'],
    secrets: [...variables, ...passwords, ...passwords.map((one) => unescape(one))],
  }
}

function parseCount(text: string): number | undefined {
  return /^\d+$/.test(text) ? Number(text) : undefined
}

function tlsFilesOf({'tls-cert': certificate, 'tls-key': key}: Given): TlsFiles | undefined {
  if (certificate && key) return {certificate, key}
  if (certificate === undefined && key === undefined) return undefined
  throw invalid('TLS needs both --tls-cert and --tls-key.', 'They may name the same file.')
}

function proxiesOf(list: string): string[] {
  const proxies = list.split(/[\s,]+/).filter(Boolean)
  const wrong = proxies.find((proxy) => {
    const [, address = '', bits = 1] = /^([\da-f.:]+)(?:\/([1-9]\d*))?$/i.exec(proxy) ?? []
    return !isIP(address) || Number(bits) > (isIP(address) === 4 ? 32 : 128)
  })
  if (wrong === undefined) return proxies
  throw invalid(
    `--trust-proxy cannot be "${wrong}".`,
    "Give the proxies' addresses or networks, such as 10.0.0.0/8.",
  )
}

function invalid(message: string, next: string): UserError {
  return new UserError({code: 'INVALID_CONFIG', message, next})
}
