import {pino, type Logger} from 'pino'
import {escapeControls, oneLine} from '../support/escape.ts'
import {redactSecrets} from '../support/redact.ts'
import type {Reporter} from '../support/reporter.ts'
import type {LogLevel, LogOptions} from './options.ts'

export type LogFields = Record<string, string | number | undefined>

const LABELS: Record<LogLevel, string> = {debug: 'DBG', info: 'INF', warn: 'WRN', error: 'ERR'}
/** A shorter one would also be found in ordinary words, and so give itself away. */
const MIN_SECRET_LENGTH = 6

/** One line for each event: JSON for a collector, or text for a person. */
export class Log implements Reporter {
  private readonly logger: Logger
  private readonly secrets: string[]

  constructor({format, level, secrets}: LogOptions, write: (line: string) => void) {
    this.secrets = secrets.filter(({length}) => length >= MIN_SECRET_LENGTH)
    this.logger = pino(
      {
        level,
        base: undefined,
        messageKey: 'message',
        timestamp: pino.stdTimeFunctions.isoTime,
        formatters: {level: (label) => ({level: label})},
      },
      {write: (line) => write(format === 'json' ? escapeControls(line) : asText(line))},
    )
  }

  /** Written at any level, since scripts wait for these lines. */
  announce(message: string): void {
    this.logger.child({}, {level: 'info'}).info(this.withoutSecrets(message))
  }

  info(message: string): void {
    this.event('info', this.withoutSecrets(message))
  }

  warn(message: string): void {
    this.event('warn', this.withoutSecrets(message))
  }

  progress(): void {}

  /** Text that comes from an error must go through `withoutSecrets` first. */
  event(level: LogLevel, message: string, fields: LogFields = {}): void {
    this.logger[level](fields, message)
  }

  /** A driver's error may quote what it was given. */
  withoutSecrets(text: string): string {
    return redactSecrets(
      this.secrets.reduce((rest, secret) => rest.replaceAll(secret, '[REDACTED]'), text),
    )
  }
}

function asText(line: string): string {
  const {level, time, message, ...fields} = JSON.parse(line) as LogFields
  const pairs = Object.entries(fields).map(
    ([name, value]) => `${name}=${/[\s"]/.test(String(value)) ? JSON.stringify(value) : value}`,
  )
  return `${oneLine([time, LABELS[level as LogLevel], message, ...pairs].join(' '))}\n`
}
