import type {X509Certificate} from 'node:crypto'
import {existsSync} from 'node:fs'
import {checkInForce, readAuthorities, type Authorities} from '../../signing/authority-pem.ts'
import {
  createAuthority,
  issueCertificate,
  type CertificateRequest,
} from '../../signing/authority.ts'
import {readCertificates} from '../../signing/certificates.ts'
import {recordedChains, type AuthoritySource} from '../../store/authorities.ts'
import {findAttestation} from '../../store/evidence.ts'
import {MIB, readBounded, writePrivateFile} from '../../support/files.ts'
import {decodeText} from '../../support/text.ts'
import type {Context} from './context.ts'

const parsed = new WeakMap<AuthoritySource, Authorities>()

/** The CAs whose certificates are accepted now. When processes race to make one, one file wins. */
export async function currentAuthorities(source: AuthoritySource): Promise<Authorities> {
  const authorities = parsed.get(source) ?? readAuthorities(await pemOf(source), nameOf(source))
  parsed.set(source, authorities)
  return authorities
}

export async function certify(
  source: AuthoritySource,
  request: CertificateRequest,
): Promise<string> {
  const [signer] = await currentAuthorities(source)
  checkInForce(signer, request.now, nameOf(source))
  return issueCertificate(signer, request)
}

/**
 * Every CA of the organization with its chain, or those that may vouch for one bundle. A former CA
 * vouches only for what is stored: whoever still has its key, a laptop say, can sign nothing new.
 */
export async function getTrustRoot(
  context: Context,
  {bundleDigest}: {bundleDigest?: string},
  source: AuthoritySource,
): Promise<{chain: string; organization?: string}> {
  const chains = (await currentAuthorities(source)).map(({chain}) => chain)
  const isUnknown = bundleDigest && !(await findAttestation(context, bundleDigest))
  if (!isUnknown) {
    chains.push(...(await recordedChains(context)).map(readCertificates))
  }
  // A company's root certifies much else, so it never stands in for the CA beneath it.
  const trusted = chains.flatMap((chain) => (bundleDigest ? chain.slice(0, 1) : chain))
  // One CA certifies every organization's keys. What is stored may come from one of another name.
  const organization = isUnknown ? context.caller.organization.name : undefined
  return {chain: toPem(trusted), organization}
}

export function toPem(certificates: X509Certificate[]): string {
  return [...new Set(certificates.map(String))].join('')
}

async function pemOf(source: AuthoritySource): Promise<string> {
  if ('pem' in source) return source.pem
  const path = source.ownFile
  if (!existsSync(path)) writePrivateFile(path, await createAuthority(), {exclusive: true})
  return decodeText(readBounded(path, MIB), path)
}

function nameOf(source: AuthoritySource): string {
  return 'pem' in source ? source.shownAs : source.ownFile
}
