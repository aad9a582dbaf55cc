import {Flags, type Interfaces} from '@oclif/core'
import {databasePathOf} from '../config/home.ts'
import {DEFAULT_ORGANIZATION} from '../config/target.ts'
import type {ServeOptions} from '../server/options.ts'
import {providerOptionsOf} from '../server/provider-options.ts'
import type {Environment} from '../support/records.ts'
import type {BaseFlags} from './command.ts'
import {operatingFlags, operatingOptionsOf} from './serve-operating-flags.ts'

/** Each has a variable, so that a container needs no arguments. */
export const serveFlags = {
  host: Flags.string({
    summary: 'The address to listen on.',
    env: 'CHAINLOOP_LISTEN_HOST',
    default: '127.0.0.1',
  }),
  port: Flags.integer({
    summary: 'The port; 0 picks a free one.',
    env: 'CHAINLOOP_LISTEN_PORT',
    default: 8000,
    min: 0,
    max: 65_535,
  }),
  database: Flags.string({
    summary: 'A postgres:// URL, or a SQLite file. Default: the embedded store.',
    env: 'CHAINLOOP_DATABASE',
    helpValue: 'URL|PATH',
  }),
  artifacts: Flags.string({
    summary: 'Where files are kept: oci://HOST/REPOSITORY or a directory. Default: beside SQLite.',
    env: 'CHAINLOOP_ARTIFACTS',
    helpValue: 'URL|DIR',
  }),
  'allow-missing-artifacts': Flags.boolean({
    summary: 'Start although --artifacts lacks the files that the database names.',
    env: 'CHAINLOOP_ALLOW_MISSING_ARTIFACTS',
  }),
  'ca-file': Flags.string({
    summary: "The CA's key and certificate (or their PEM in CHAINLOOP_CA). Default: beside SQLite.",
    env: 'CHAINLOOP_CA_FILE',
    helpValue: 'FILE',
  }),
  'policy-provider': Flags.string({
    summary: "Offer this organization's policies and the catalogue to a Chainloop control plane.",
    env: 'CHAINLOOP_POLICY_PROVIDER',
    helpValue: 'ORG',
  }),
  ...operatingFlags,
}

type ServeFlags = Interfaces.InferredFlags<typeof serveFlags> & BaseFlags

export function serveOptionsOf(
  flags: ServeFlags,
  env: Environment,
): Omit<ServeOptions, 'onNewToken' | 'reporter'> {
  return {
    ...operatingOptionsOf(flags),
    provider: providerOptionsOf(flags['policy-provider'], env),
    host: flags.host || '127.0.0.1',
    port: flags.port,
    database: flags.database?.trim() ?? databasePathOf(env),
    artifacts: flags.artifacts,
    allowMissingArtifacts: flags['allow-missing-artifacts'],
    caFile: flags['ca-file'],
    env,
    organization: flags.org ?? DEFAULT_ORGANIZATION,
    adminToken: env.CHAINLOOP_ADMIN_TOKEN?.trim() || undefined,
  }
}
