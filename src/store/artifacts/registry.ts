import {Readable} from 'node:stream'
import {RegistryClient} from '../../registry/client.ts'
import type {Credentials} from '../../registry/credentials.ts'
import type {Answer, PlainRule, Question} from '../../registry/http.ts'
import type {Reference} from '../../registry/reference.ts'
import {DIGEST_PATTERN, digestOf, hexOf} from '../../support/digest.ts'
import {UserError} from '../../support/errors.ts'
import {
  checked,
  damagedArtifact,
  missingArtifact,
  wrongUpload,
  type ArtifactStore,
} from './store.ts'

const MANIFEST_TYPE = 'application/vnd.oci.image.manifest.v1+json'
const ARTIFACT_TYPE = 'application/vnd.chainloop.artifact.v1'
const BYTES_TYPE = 'application/octet-stream'
const EMPTY_CONFIG = '{}'

export interface RegistryOptions {
  location: string
  reference: Reference
  allowsPlain: PlainRule
  findCredentials(): Credentials | undefined
}

/**
 * Files as blobs in one repository of an OCI registry. Each has a manifest, tagged with its
 * organization and digest: that says whose it is, and keeps the garbage collector from it.
 */
export class ArtifactRegistry implements ArtifactStore {
  readonly location: string
  private readonly client: RegistryClient

  constructor({location, ...options}: RegistryOptions) {
    this.location = location
    this.client = new RegistryClient({
      ...options,
      actions: 'pull,push',
      loginAdvice: `Set CHAINLOOP_ARTIFACTS_USERNAME and CHAINLOOP_ARTIFACTS_PASSWORD for the server, or run \`docker login ${options.reference.registry}\` there.`,
      failure(_code, reason, next) {
        const message = `Cannot use the artifact store ${location}: ${reason}.`
        return new UserError({code: 'STORE_UNAVAILABLE', message, next})
      },
    })
  }

  async put(
    organizationId: string,
    digest: string,
    content: AsyncIterable<Buffer>,
  ): Promise<number> {
    const path = manifestPath(organizationId, digest)
    const size = await this.upload(digest, content)
    const manifest = {
      schemaVersion: 2,
      mediaType: MANIFEST_TYPE,
      artifactType: ARTIFACT_TYPE,
      config: await this.emptyConfig(),
      layers: [{mediaType: BYTES_TYPE, digest, size}],
      // Makes each organization's manifest its own, so that deleting one leaves the others.
      annotations: {'dev.chainloop.organization': organizationId},
    }
    const body = JSON.stringify(manifest)
    await this.expect([201], path, {method: 'PUT', headers: {'content-type': MANIFEST_TYPE}, body})
    return size
  }

  async has(organizationId: string, digest: string): Promise<boolean> {
    const isTagged = await this.exists(manifestPath(organizationId, digest))
    return isTagged && this.exists(`blobs/${digest}`)
  }

  async *read(organizationId: string, digest: string, size?: number): AsyncGenerator<Buffer> {
    if (!(await this.exists(manifestPath(organizationId, digest)))) throw missingArtifact(digest)
    const {stream} = await this.expect([200, 404], `blobs/${digest}`, {isDownload: true})
    if (!stream) throw missingArtifact(digest)
    const next = `Restore the blob in ${this.location}, or delete it there and store the file again.`
    try {
      yield* checked(stream, {digest, size}, () => damagedArtifact(digest, next))
    } catch (error) {
      throw this.client.unreachable(error)
    }
  }

  /** One HEAD, which needs the same credentials as any read. */
  async check(): Promise<void> {
    await this.exists(`blobs/${digestOf(EMPTY_CONFIG)}`)
  }

  /** Stores the one blob that every manifest names, which shows that pushing is allowed. */
  async checkWritable(): Promise<void> {
    await this.upload(digestOf(EMPTY_CONFIG), Readable.from([Buffer.from(EMPTY_CONFIG)]))
  }

  private async emptyConfig(): Promise<object> {
    const digest = digestOf(EMPTY_CONFIG)
    if (!(await this.exists(`blobs/${digest}`))) await this.checkWritable()
    return {mediaType: 'application/vnd.oci.empty.v1+json', digest, size: EMPTY_CONFIG.length}
  }

  /** Sends all of it even if the registry has the blob: knowing a digest must give no one a file. */
  private async upload(digest: string, content: AsyncIterable<Buffer>): Promise<number> {
    const begun = await this.expect([202], 'blobs/uploads/', {method: 'POST'})
    const session = this.client.locationOf(begun)
    let size = 0
    let faultOfContent: unknown
    async function* chunks(): AsyncGenerator<Buffer> {
      try {
        for await (const chunk of checked(content, {digest}, (got) => wrongUpload(digest, got))) {
          size += chunk.length
          yield chunk
        }
      } catch (error) {
        // A failed request throws its own error in here, having destroyed the body first.
        if (!body.destroyed) faultOfContent = error
        throw error
      }
    }
    const body: Readable = Readable.from(chunks(), {objectMode: false})
    const headers = {'content-type': BYTES_TYPE}
    try {
      const sent = await this.expect([202, 204], session, {method: 'PATCH', headers, body})
      const end = this.client.locationOf(sent)
      end.searchParams.set('digest', digest)
      await this.expect([201], end, {method: 'PUT', headers})
      return size
    } catch (error) {
      // A registry discards an abandoned upload in time, if it does not now.
      await this.client.request(session, {method: 'DELETE'}).catch(() => {})
      throw faultOfContent ?? error
    } finally {
      body.destroy()
    }
  }

  private async exists(path: string): Promise<boolean> {
    const question: Question = {method: 'HEAD', headers: {accept: MANIFEST_TYPE}}
    return (await this.expect([200, 404], path, question)).status === 200
  }

  private async expect(
    statuses: number[],
    target: string | URL,
    question: Question,
  ): Promise<Answer> {
    const answer = await this.client.request(target, question)
    if (!statuses.includes(answer.status)) throw this.client.refusal(answer)
    return answer
  }
}

function manifestPath(organizationId: string, digest: string): string {
  if (!DIGEST_PATTERN.test(digest)) throw new Error(`Not a digest: ${digest}`)
  return `manifests/${organizationId}.${hexOf(digest)}`
}
