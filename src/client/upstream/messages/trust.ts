import {bytes, choice, list, mapOf, message, optional, text} from '../grpc/protobuf.ts'
import {method, nothing} from './common.ts'

/** PEM, from the leaf to the root. */
const chain = message({certificates: [1, list(text)]})

export const CERTIFY = method(
  'SigningService/GenerateSigningCert',
  message({signingRequest: [1, bytes]}),
  message({chain: [1, chain]}),
)

export const GET_TRUST_ROOT = method(
  'SigningService/GetTrustedRoot',
  nothing,
  message({signers: [1, mapOf(chain)], timestampers: [2, mapOf(chain)]}),
)

const organization = message({
  id: [1, text],
  name: [2, text],
  onViolation: [4, choice([undefined, 'block', 'advise'])],
  allowedHosts: [5, list(text)],
})

/** Only a user has a membership. */
export const GET_CALLER = method(
  'ContextService/Current',
  nothing,
  message({
    result: [1, message({membership: [2, optional(message({organization: [2, organization]}))]})],
  }),
)
