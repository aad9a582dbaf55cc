import {randomUUID} from 'node:crypto'
import {text} from 'node:stream/consumers'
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
import type {Reporter} from '../support/reporter.ts'
import {answerOf, brokeOff, failureOf} from './failures.ts'
import {withRetries} from './retries.ts'
import {send, TransportError, type HttpReply, type HttpRequest} from './transport.ts'

export interface Connection {
  url: string
  token: string
  organization?: string
  /** PEM of the CA that the server's TLS certificate comes from. */
  certificateAuthority?: string
  /** How long the server may stay silent in one attempt. */
  timeoutMs: number
  reporter?: Reporter
}

interface Exchange extends Pick<HttpRequest, 'method' | 'body'> {
  path: string
  query?: object
  headers?: HttpRequest['headers']
  timeoutMs?: number
}

/** The server is silent while it takes a whole organization's snapshot, or stores its rows. */
const ARCHIVE_TIMEOUT_MS = 60 * 60_000
/** The other writes name their target, so repeating them changes nothing. */
const NEED_REQUEST_ID: OperationName[] = [
  'apply',
  'deleteResources',
  'saveWorkflow',
  'saveRunState',
  'updateOrganization',
]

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
      client.download({path: fillPath(ARTIFACT_CONTENT_PATH, request).path}),
    exportOrganization: (query) =>
      client.download({path: ARCHIVE_PATH, query, timeoutMs: ARCHIVE_TIMEOUT_MS}),
    importOrganization: (request, source) => client.import(request, source),
    close: async () => {},
  }
}

class HttpClient {
  constructor(private readonly connection: Connection) {}

  async call(name: OperationName, request: object): Promise<unknown> {
    const route = ROUTES[name]
    const {path, rest} = fillPath(route.path, request)
    if (NEED_REQUEST_ID.includes(name)) rest.requestId ??= randomUUID()
    const fields = hasBody(route) ? jsonBody(rest) : {query: rest}
    return this.answerTo(() => ({method: route.method, path, ...fields}))
  }

  upload({digest, size, fileName}: Artifact, open: () => AsyncIterable<Buffer>): Promise<Artifact> {
    const {path} = fillPath(ARTIFACT_CONTENT_PATH, {digest})
    const headers = {'content-type': 'application/octet-stream', 'content-length': String(size)}
    const exchange = {method: 'PUT', path, query: {fileName}, headers}
    return this.answerTo(() => ({...exchange, body: open()})) as Promise<Artifact>
  }

  import({digest}: ImportRequest, source: ArchiveSource): Promise<ImportedArchive> {
    const isRepeatable = typeof source === 'function'
    const exchange = (): Exchange => ({
      method: 'PUT',
      path: ARCHIVE_PATH,
      query: {digest},
      headers: {'content-type': 'application/x-tar'},
      timeoutMs: ARCHIVE_TIMEOUT_MS,
      body: isRepeatable ? source() : source,
    })
    return this.answerTo(exchange, {isRepeatable}) as Promise<ImportedArchive>
  }

  async download(exchange: Omit<Exchange, 'method'>): Promise<AsyncIterable<Buffer>> {
    const {url, reporter} = this.connection
    const attempt = async (): Promise<HttpReply & {body: string}> => {
      const started = await this.send({method: 'GET', ...exchange})
      return {...started, body: started.statusCode === 200 ? '' : await text(started.content)}
    }
    const reply = await withRetries(url, attempt, {reporter})
    if (reply.statusCode !== 200) throw failureOf(url, reply)
    async function* chunks(): AsyncGenerator<Buffer> {
      try {
        yield* reply.content
      } catch (error) {
        throw error instanceof TransportError ? brokeOff(url, error) : error
      }
    }
    return chunks()
  }

  /** `exchange` is called for each attempt, so that it can open its body afresh. */
  private async answerTo(exchange: () => Exchange, {isRepeatable = true} = {}): Promise<unknown> {
    const {url, reporter} = this.connection
    const attempt = async (): Promise<HttpReply & {body: string}> => {
      const reply = await this.send(exchange())
      return {...reply, body: await text(reply.content)}
    }
    return answerOf(url, await withRetries(url, attempt, {isRepeatable, reporter}))
  }

  private send({path, query = {}, headers, ...rest}: Exchange): Promise<HttpReply> {
    const {token, organization, certificateAuthority, timeoutMs} = this.connection
    const url = new URL(this.connection.url + API_PREFIX + path)
    url.search = queryOf(query).toString()
    const caller = {
      authorization: `Bearer ${token}`,
      'user-agent': 'chainloop-ts',
      ...(organization && {[ORGANIZATION_HEADER]: organization}),
    }
    return send({url, headers: {...caller, ...headers}, certificateAuthority, timeoutMs, ...rest})
  }
}

function fillPath(
  template: string,
  request: object,
): {path: string; rest: Record<string, unknown>} {
  const rest: Record<string, unknown> = {...request}
  let path = template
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

function queryOf(fields: object): URLSearchParams {
  const pairs = Object.entries(fields).flatMap(([name, value]) =>
    [value ?? []].flat().map((item): [string, string] => [name, String(item)]),
  )
  return new URLSearchParams(pairs)
}

function jsonBody(fields: object): Pick<Exchange, 'body' | 'headers'> {
  const body = Buffer.from(JSON.stringify(fields))
  if (body.length <= MAX_JSON_BODY_BYTES)
    return {body, headers: {'content-type': 'application/json'}}
  const message = `The request is larger than the limit of ${describeSize(MAX_JSON_BODY_BYTES)}.`
  throw new UserError({code: 'LIMIT_EXCEEDED', message})
}
