import type {KeyObject} from 'node:crypto'
import {notFound} from '../../control-plane/answers.ts'
import {signingRequestFor} from '../../signing/requests.ts'
import {UserError} from '../../support/errors.ts'
import type {Context} from './context.ts'
import {failedWith} from './grpc/failures.ts'
import {CERTIFY, GET_TRUST_ROOT} from './messages/trust.ts'

const NO_AUTHORITY = 'has no certificate authority'

export async function certifyOwnKey(
  context: Context,
  key: KeyObject,
): Promise<{certificate: string}> {
  try {
    const {chain} = await context.call(CERTIFY, {
      signingRequest: Buffer.from(signingRequestFor(key)),
    })
    const [certificate] = chain.certificates
    if (certificate) return {certificate}
  } catch (error) {
    if (!failedWith(error, 'UNIMPLEMENTED')) throw error
  }
  const what = `${NO_AUTHORITY}: keyless signing not supported`
  throw new UserError(context.notSupported(what, 'Sign with --key.'))
}

export async function getTrustRoot(context: Context): Promise<{chain: string}> {
  try {
    const {signers, timestampers} = await context.call(GET_TRUST_ROOT, {})
    const certificates = [
      ...Object.values(signers).flatMap((chain) => chain.certificates),
      // Not their issuers, which would then be trusted to vouch for signers too.
      ...Object.values(timestampers).flatMap((chain) => chain.certificates.slice(0, 1)),
    ]
    if (certificates.length > 0)
      return {chain: certificates.map((pem) => `${pem.trim()}\n`).join('')}
  } catch (error) {
    if (!failedWith(error, 'UNIMPLEMENTED')) throw error
  }
  throw notFound(`The control plane ${NO_AUTHORITY}.`)
}
