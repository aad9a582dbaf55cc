import {checkName} from '../model/names.ts'
import {UserError} from '../support/errors.ts'
import type {Environment} from '../support/records.ts'
import type {ProviderOptions} from './options.ts'

const SECRET = /^[\w-]{32,256}$/

export function providerOptionsOf(
  organization: string | undefined,
  env: Environment,
): ProviderOptions | undefined {
  if (organization === undefined) return undefined
  checkName('organization', organization)
  const secrets = (env.CHAINLOOP_POLICY_PROVIDER_SECRET ?? '').split(',').map((one) => one.trim())
  if (!secrets.every((secret) => SECRET.test(secret))) {
    throw invalid(
      '--policy-provider needs CHAINLOOP_POLICY_PROVIDER_SECRET: 32 to 256 letters, digits, "-" or "_".',
    )
  }
  // Chainloop shows the provider's URL to its users when it cannot connect.
  if (secrets.some((one) => one.startsWith('clt_') || one === env.CHAINLOOP_ADMIN_TOKEN?.trim())) {
    throw invalid('CHAINLOOP_POLICY_PROVIDER_SECRET must not be a token, since others may see it.')
  }
  return {organization, secrets}
}

function invalid(message: string): UserError {
  const next = 'Make one with "openssl rand -hex 24".'
  return new UserError({code: 'INVALID_CONFIG', message, next})
}
