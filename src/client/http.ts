import {randomUUID} from 'node:crypto'
import {once} from 'node:events'
import {Readable} from 'node:stream'
import {text} from 'node:stream/consumers'
import {got, RequestError, type Got, type OptionsOfTextResponseBody, type Response} from 'got'
import type {
  ArchiveSource,
  Artifact,
  ControlPlane,
  ImportRequest,
  OperationName,
  Operations,
} from '../control-plane/interface.ts'
import {
  API_PREFIX,
  ARCHIVE_PATH,
  ARTIFACT_CONTENT_PATH,
  hasBody,
  MAX_JSON_BODY_BYTES,
  OPERATION_NAMES,
  ORGANIZATION_HEADER,
  pathParameters,
  ROUTES,
} from '../control-plane/routes.ts'
import type {ImportedArchive} from '../model/archive.ts'
import {UserError} from '../support/errors.ts'
import {describeSize} from '../support/files.ts'
import {answerOf, brokeOff, failureOf} from './failures.ts'
import {withRetries} from './retries.ts'

export interface Connection {
  url: string
  token: string
  organization?: string
  /** PEM of the CA that the server's TLS certificate comes from. */
  certificateAuthority?: string
  /** How long the server may stay silent in one attempt. */
  timeoutMs: number
}

const CONNECT_TIMEOUT_MS = 5000
/** The server is silent while it takes a whole organization's snapshot, or stores its rows. */
const ARCHIVE_TIMEOUT = {socket: 60 * 60_000}
/** The other writes name their target, so repeating them changes nothing. */
const NEED_REQUEST_ID: OperationName[] = ['apply', 'deleteResources', 'saveWorkflow']

/** A `chainloop serve` control plane. */
export function connectOverHttp(connection: Connection): ControlPlane {
  const client = new HttpClient(connection)
  const operations = OPERATION_NAMES.map((name) => [
    name,
    (request: object) => client.call(name, request),
  ])
  return {
    ...(Object.fromEntries(operations) as Operations),
    uploadArtifact: (artifact, open) => client.upload(artifact, open),
    downloadArtifact: async (request) =>
      client.download(fillPath(ARTIFACT_CONTENT_PATH, request).path),
    exportOrganization: (request) =>
      client.download(ARCHIVE_PATH.slice(1), {
        searchParams: queryOf({...request}),
        timeout: ARCHIVE_TIMEOUT,
      }),
    importOrganization: (request, source) => client.import(request, source),
    close: async () => {},
  }
}

class HttpClient {
  private readonly got: Got

  constructor(private readonly connection: Connection) {
    const {url, token, organization, certificateAuthority, timeoutMs} = connection
    const connect = Math.min(CONNECT_TIMEOUT_MS, timeoutMs)
    this.got = got.extend({
      prefixUrl: url + API_PREFIX,
      headers: {
        authorization: `Bearer ${token}`,
        'user-agent': 'chainloop-ts',
        [ORGANIZATION_HEADER]: organization,
      },
      https: {certificateAuthority},
      timeout: {lookup: connect, connect, secureConnect: connect, socket: timeoutMs},
      // A redirect could carry the token, or turn a write into a read that seems to succeed.
      followRedirect: false,
      throwHttpErrors: false,
      // Retries are made here, where a stream can be opened afresh for each.
      retry: {limit: 0},
    })
  }

  async call(name: OperationName, request: object): Promise<unknown> {
    const route = ROUTES[name]
    const {path, rest} = fillPath(route.path, request)
    if (NEED_REQUEST_ID.includes(name)) rest.requestId ??= randomUUID()
    const options = hasBody(route) ? jsonBody(rest) : {searchParams: queryOf(rest)}
    return this.answerTo(() => this.got(path, {method: route.method, ...options}))
  }

  upload({digest, size, fileName}: Artifact, open: () => AsyncIterable<Buffer>): Promise<Artifact> {
    const {path} = fillPath(ARTIFACT_CONTENT_PATH, {digest})
    const headers = {'content-type': 'application/octet-stream', 'content-length': String(size)}
    return this.answerTo(async () => {
      const body = Readable.from(open(), {objectMode: false})
      try {
        return await this.got.put(path, {body, headers, searchParams: {fileName}})
      } finally {
        body.destroy()
      }
    }) as Promise<Artifact>
  }

  async import({digest}: ImportRequest, source: ArchiveSource): Promise<ImportedArchive> {
    const {url} = this.connection
    const isRepeatable = typeof source === 'function'
    const options = {
      headers: {'content-type': 'application/x-tar'},
      searchParams: queryOf({digest}),
      timeout: ARCHIVE_TIMEOUT,
    }
    const attempt = async (): Promise<Response<string>> => {
      const body = Readable.from(isRepeatable ? source() : source, {objectMode: false})
      try {
        return await this.got.put(ARCHIVE_PATH.slice(1), {...options, body})
      } finally {
        body.destroy()
      }
    }
    return answerOf(url, await withRetries(url, attempt, {isRepeatable})) as ImportedArchive
  }

  async download(
    path: string,
    options: Pick<OptionsOfTextResponseBody, 'searchParams' | 'timeout'> = {},
  ): Promise<AsyncIterable<Buffer>> {
    const {url} = this.connection
    const reply = await withRetries(url, async () => {
      const stream = this.got.stream(path, options)
      const [{statusCode, headers}] = (await once(stream, 'response')) as [Response]
      return {statusCode, headers, stream, body: statusCode === 200 ? '' : await text(stream)}
    })
    if (reply.statusCode !== 200) throw failureOf(url, reply)
    async function* chunks(): AsyncGenerator<Buffer> {
      try {
        yield* reply.stream
      } catch (error) {
        throw error instanceof RequestError ? brokeOff(url, error) : error
      }
    }
    return chunks()
  }

  private async answerTo(attempt: () => Promise<Response<string>>): Promise<unknown> {
    const {url} = this.connection
    return answerOf(url, await withRetries(url, attempt))
  }
}

function fillPath(
  template: string,
  request: object,
): {path: string; rest: Record<string, unknown>} {
  const rest: Record<string, unknown> = {...request}
  let path = template.slice(1)
  for (const name of pathParameters(template)) {
    const value = String(rest[name])
    // A URL would fold these away, and the request would go to another route.
    if (/^\.{0,2}$/.test(value)) {
      throw new UserError({code: 'INVALID_NAME', message: `"${value}" is not a valid ${name}.`})
    }
    path = path.replace(`:${name}`, encodeURIComponent(value))
    delete rest[name]
  }
  return {path, rest}
}

function queryOf(fields: Record<string, unknown>): URLSearchParams {
  const pairs = Object.entries(fields).flatMap(([name, value]) =>
    [value ?? []].flat().map((item): [string, string] => [name, String(item)]),
  )
  return new URLSearchParams(pairs)
}

function jsonBody(fields: object): OptionsOfTextResponseBody {
  const body = Buffer.from(JSON.stringify(fields))
  if (body.length <= MAX_JSON_BODY_BYTES)
    return {body, headers: {'content-type': 'application/json'}}
  const message = `The request is larger than the limit of ${describeSize(MAX_JSON_BODY_BYTES)}.`
  throw new UserError({code: 'LIMIT_EXCEEDED', message})
}
