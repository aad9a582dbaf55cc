import {RegistryClient} from '../../registry/client.ts'
import {type Credentials, dockerCredentials} from '../../registry/credentials.ts'
import {type Answer, isLocalHost} from '../../registry/http.ts'
import {canonicalRegistry, type Reference} from '../../registry/reference.ts'
import {digestOf} from '../../support/digest.ts'
import {UserError} from '../../support/errors.ts'
import {parseOrUndefined, valueAt} from '../../support/fields.ts'
import type {CraftRequest} from '../request.ts'

const MANIFEST_TYPES = [
  'application/vnd.oci.image.index.v1+json',
  'application/vnd.oci.image.manifest.v1+json',
  'application/vnd.docker.distribution.manifest.list.v2+json',
  'application/vnd.docker.distribution.manifest.v2+json',
].join(', ')

export interface Manifest {
  digest: string
  bytes: Buffer
  value: unknown
}

/** Reads the manifests of one repository. */
export class Repository {
  readonly #client: RegistryClient

  constructor(
    private readonly reference: Reference,
    request: CraftRequest,
  ) {
    this.#client = new RegistryClient({
      reference,
      actions: 'pull',
      allowsPlain: isLocalHost,
      findCredentials: () => findCredentials(reference.registry, request),
      loginAdvice: `Run \`docker login ${reference.registry}\`, or pass --registry-server, --registry-username and --registry-password.`,
      failure: (code, reason, next) => this.#failure(code, reason, next),
    })
  }

  /** Undefined when there is none. The digest is computed here, not taken from the registry. */
  async manifest(tagOrDigest: string): Promise<Manifest | undefined> {
    const answer = await this.#get(`manifests/${tagOrDigest}`)
    if (answer.status === 404) return undefined
    if (answer.status !== 200) throw this.#client.refusal(answer)
    const value = parseOrUndefined(answer.body)
    if (valueAt(value, 'schemaVersion') !== 2) {
      throw this.#failure('REGISTRY_ERROR', 'the answer is not an image manifest')
    }
    const digest = digestOf(answer.body)
    if (tagOrDigest.includes(':') && digest !== tagOrDigest) {
      throw this.#failure('REGISTRY_ERROR', `it sent ${digest} when asked for ${tagOrDigest}`)
    }
    return {digest, bytes: answer.body, value}
  }

  /** The index of what refers to a manifest, or undefined when the registry lacks that API. */
  async referrers(digest: string): Promise<unknown> {
    const answer = await this.#get(`referrers/${digest}`)
    if (answer.status >= 500) throw this.#client.refusal(answer)
    return answer.status === 200 ? parseOrUndefined(answer.body) : undefined
  }

  #get(path: string): Promise<Answer> {
    return this.#client.request(path, {headers: {accept: MANIFEST_TYPES}})
  }

  #failure(code: string, reason: string, next?: string): UserError {
    return new UserError({code, message: `Cannot read ${this.reference.name}: ${reason}.`, next})
  }
}

/** From the `--registry-*` flags when they name this registry, else from Docker's configuration. */
function findCredentials(registry: string, request: CraftRequest): Credentials | undefined {
  const {server, username, password} = request.registry ?? {}
  if (server && username && password) {
    if (canonicalRegistry(server) === registry) return {username, password}
    request.reporter.warn(`The credentials for ${server} are not sent to ${registry}.`)
  } else if (server || username || password) {
    request.reporter.warn(
      '--registry-server, --registry-username and --registry-password work only together.',
    )
  }
  return dockerCredentials(registry, request)
}
