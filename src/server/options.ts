import type {Environment} from '../support/records.ts'
import type {Log} from './log.ts'

/** What `chainloop serve` was told. Its flags are in `cli/serve-flags.ts`. */
export interface ServeOptions extends OperatingOptions {
  host: string
  port: number
  /** A PostgreSQL URL, or a path with or without `sqlite:`. */
  database: string
  /** A directory, or `oci://host/repository`. */
  artifacts?: string
  allowMissingArtifacts?: boolean
  caFile?: string
  env?: Environment
  organization: string
  provider?: ProviderOptions
  adminToken?: string
  /** Called with a token that was made now and will never be shown again. */
  onNewToken(token: string): void
  reporter: Log
}

/** From `cli/serve-operating-flags.ts`. */
export interface OperatingOptions {
  tls?: TlsFiles
  /** Addresses and networks. */
  trustedProxies: string[]
  limits: Limits
  metrics?: {host: string; port: number}
  shutdown: ShutdownOptions
}

export interface ProviderOptions {
  organization: string
  /** Any of them opens the routes, so that one can be replaced without a pause. */
  secrets: string[]
}

export interface TlsFiles {
  certificate: string
  key: string
}

/** A limit that is off is `Infinity`. Rates are requests a minute. */
export interface Limits {
  maxBodyBytes: number
  maxArtifactBytes: number
  tokenRate: number
  anonymousRate: number
  clientTimeoutMs: number
  runTtlMs?: number
}

export interface ShutdownOptions {
  delayMs: number
  timeoutMs: number
}

export type LogLevel = 'debug' | 'info' | 'warn' | 'error'

export interface LogOptions {
  format: 'json' | 'text'
  level: LogLevel
  /** Taken out of any message that would hold one. */
  secrets: string[]
}
