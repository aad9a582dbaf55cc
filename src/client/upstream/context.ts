import type {UpstreamTarget} from '../../config/target.ts'
import {claimsOf, type TokenClaims} from '../../config/upstream-token.ts'
import type {Organization} from '../../model/runs.ts'
import {UserError, type Problem} from '../../support/errors.ts'
import type {Reporter} from '../../support/reporter.ts'
import {Client, type Method} from './grpc/client.ts'
import {GET_CALLER} from './messages/trust.ts'

/** Chainloop's server leaves the reading of policy files to its client, hence the directory. */
export interface Surroundings {
  cwd: string
  reporter: Reporter
}

/** The connections of one command to Chainloop's own servers. */
export class Context implements Surroundings {
  readonly cwd: string
  readonly reporter: Reporter
  readonly claims: TokenClaims
  private readonly controlPlane: Client
  private cas?: Client
  private membership?: Promise<Organization | undefined>

  constructor(
    readonly target: UpstreamTarget,
    {cwd, reporter}: Surroundings,
  ) {
    const {location: address, certificateAuthority, insecure, timeoutMs} = target
    this.cwd = cwd
    this.reporter = reporter
    this.claims = claimsOf(target.token)
    this.controlPlane = new Client({
      noun: 'control plane',
      flag: '--control-plane',
      address,
      certificateAuthority,
      insecure,
      timeoutMs,
    })
  }

  async call<Request, Reply>(
    method: Method<Request, Reply>,
    request: NoInfer<Request>,
  ): Promise<Reply> {
    const organization = this.target.organization ?? (await this.organizationOfUser())?.name
    return this.controlPlane.call(method, request, this.metadata(organization))
  }

  /** The server tells a user of their organization, and an API token nothing. */
  async organizationOfUser(): Promise<Organization | undefined> {
    if (!this.claims.isUser) return undefined
    return (this.membership ??= this.askForMembership())
  }

  /** It is sent the control plane's short-lived grants, and never the user's token. */
  artifactCas(): Client {
    const {artifactCas, insecure, timeoutMs} = this.target
    if (!artifactCas) throw new UserError(NO_ARTIFACT_CAS)
    const server = {...artifactCas, insecure, timeoutMs}
    return (this.cas ??= new Client({noun: 'artifact CAS', flag: '--artifact-cas', ...server}))
  }

  notSupported(what: string, next: string): Problem {
    const message = `Chainloop's own control plane (${this.target.location}) ${what}.`
    return {code: 'NOT_SUPPORTED', message, next}
  }

  async close(): Promise<void> {
    await Promise.all([this.controlPlane.close(), this.cas?.close()])
  }

  private metadata(organization = ''): Record<string, string> {
    return {authorization: `Bearer ${this.target.token}`, 'chainloop-organization': organization}
  }

  private async askForMembership(): Promise<Organization | undefined> {
    const metadata = this.metadata(this.target.organization)
    const {membership} = (await this.controlPlane.call(GET_CALLER, {}, metadata)).result
    if (!membership) return undefined
    const {id, name, onViolation, allowedHosts} = membership.organization
    return organizationWith(id, name, onViolation === 'block', allowedHosts)
  }
}

export const NO_ARTIFACT_CAS = {
  code: 'INVALID_CONFIG',
  message: 'The organization keeps its files in an artifact CAS, whose address is not set.',
  next: 'Give its host:port with --artifact-cas or CHAINLOOP_ARTIFACT_CAS_API.',
}

export function organizationWith(
  id: string,
  name: string,
  blockOnPolicyViolation: boolean,
  allowedHosts: string[],
): Organization {
  const settings = {
    blockOnPolicyViolation,
    allowedHosts,
    autoMatch: false,
    previewFrameworks: false,
  }
  return {id, name, settings}
}
