import {randomBytes} from 'node:crypto'
import http2 from 'node:http2'
import {digestOf} from '../../src/support/digest.ts'
import {sandbox} from '../support/sandbox.js'
import {listen, startServer} from '../support/server.js'
import {API_TOKEN, losingReply, refuse, startGrpc, tokenWith} from './fake-server.js'
import {addressOf, behindTls} from './network.js'
import {clientOf, failure, failureOf} from './support.js'
import {decode, encode, framed} from './wire.js'

const LIST = 'WorkflowRunService/List'
const empty = () => ({})
const GRPC = {':status': 200, 'content-type': 'application/grpc'}

async function listing(handler, options) {
  const server = await startGrpc({[LIST]: handler})
  return {server, answer: (await clientOf(server, options)).listRuns({})}
}

test('a call carries the token, the organization and a deadline', async () => {
  const {server, answer} = await listing(empty, {organization: 'acme'})
  expect(await answer).toEqual({items: []})
  expect(server.calls[0].headers).toMatchObject({
    ':path': '/controlplane.v1.WorkflowRunService/List',
    'content-type': 'application/grpc',
    te: 'trailers',
    authorization: `Bearer ${API_TOKEN}`,
    'chainloop-organization': 'acme',
    'grpc-timeout': '60000m',
  })
})

test("a user without --org works in the server's current organization", async () => {
  const current = () => ({1: {2: {2: {2: 'usual'}}}})
  const server = await startGrpc({[LIST]: empty, 'ContextService/Current': current})
  await (await clientOf(server, {token: tokenWith({aud: 'user-auth.chainloop'})})).listRuns({})
  expect(server.callsTo('List')[0].headers['chainloop-organization']).toBe('usual')
})

test.each([
  ['unauthenticated', 'UNAUTHORIZED', /refused the token: 100% é\. Check --token/],
  ['denied', 'FORBIDDEN', /does not allow this.*Check --org/],
  ['exhausted', 'LIMIT_EXCEEDED', /reached a limit/],
  ['unimplemented', 'NOT_SUPPORTED', /name the right server/],
  ['internal', 'SERVER_ERROR', /Its log has the cause/],
])('the status %s is explained, and not retried', async (status, code, pattern) => {
  const {server, answer} = await listing(refuse(status, '100% é'))
  expect(await failureOf(answer)).toEqual(failure(code, pattern))
  expect(server.calls).toHaveLength(1)
})

test('a read outlasts a lost connection and an outage', async () => {
  const fates = [losingReply(empty), refuse('unavailable'), empty]
  const {answer} = await listing((...call) => fates.shift()(...call))
  expect([await answer, fates]).toEqual([{items: []}, []])
})

describe('no success without a whole reply and its status', () => {
  const ending = (body) => (stream) => {
    stream.respond(GRPC, {waitForTrailers: true})
    stream.on('wantTrailers', () => stream.sendTrailers({'grpc-status': '0'})).end(body)
  }
  const reply = framed(encode({}))
  const cases = [
    ['silence', () => {}, /took too long.*CHAINLOOP_API_TIMEOUT/],
    [
      'no status',
      (stream) => (stream.respond(GRPC), stream.end(reply)),
      /closed before it answered/,
    ],
    ['no message', ending(), /cannot be read, as it is missing/],
    ['two messages', ending(Buffer.concat([reply, reply])), /there are several/],
    ['half a frame', ending(reply.subarray(0, 3)), /cut short/],
    ['a web page', (stream) => (stream.respond({':status': 200}), stream.end('<p>')), /HTTP 200/],
  ]
  test.each(cases)('%s', async (name, act, pattern) => {
    const env = {CHAINLOOP_API_TIMEOUT: name === 'silence' ? '0.3' : '60'}
    const {answer} = await listing((_request, {stream}) => void act(stream), {env})
    expect((await failureOf(answer)).text).toMatch(pattern)
  })
})

describe('TLS', () => {
  test('needs the CA, and is never dropped unasked', async () => {
    const server = await startGrpc({[LIST]: empty})
    const front = await behindTls(server.address)
    const list = async (where, values) => (await clientOf(where, values)).listRuns({})
    expect(await failureOf(list(front, {insecure: false}))).toEqual(
      failure('UNREACHABLE', /--control-plane-ca/),
    )
    expect(await failureOf(list(server, {insecure: false}))).toEqual(
      failure('UNREACHABLE', /pass --insecure/),
    )
    expect(await failureOf(list(front))).toEqual(failure('UNREACHABLE', /leave --insecure out/))
    expect(server.calls).toEqual([])
    expect(await list(front, {insecure: false, controlPlaneCa: front.ca})).toEqual({items: []})
  })
})

test('our own server at host:port is recognized, with or without --insecure', async () => {
  const {url, clientEnv} = await startServer()
  const box = sandbox({...clientEnv, CHAINLOOP_CONTROL_PLANE_API: new URL(url).host})
  for (const command of ['get contracts', 'get contracts --insecure']) {
    const {code, stderr} = await box.run(command)
    expect([code, stderr]).toEqual([1, expect.stringContaining(`Write --control-plane ${url}.`)])
  }
})

test('another HTTP server is not sent the token', async () => {
  const tokens = []
  const url = await listen(({headers}, response) => {
    tokens.push(headers.authorization)
    response.end()
  })
  const client = await clientOf({address: new URL(url).host})
  expect(await failureOf(client.listRuns({}))).toEqual(failure('UNREACHABLE', /gRPC port/))
  expect(tokens.filter(Boolean)).toEqual([])
})

test('a list is fetched in pages of 100, with its filters', async () => {
  const run = {1: 'id', 2: {1: 1_700_000_000}, 6: {2: 'build'}, 8: 2, 12: 5, 15: {1: 6}}
  const server = await startGrpc({
    [LIST]: ({2: page}) => ({1: Array(decode(page)[3]).fill(run), 2: {1: 'more'}}),
  })
  const filter = {project: 'shop', workflow: 'build', version: 'v1', state: 'canceled'}
  const {items, next} = await (
    await clientOf(server)
  ).listRuns({...filter, outcomes: ['PASSED'], limit: 130})
  expect([items.length, next]).toEqual([130, 'more'])
  expect(items[0]).toMatchObject({
    state: 'canceled',
    createdAt: '2023-11-14T22:13:20.000Z',
    runner: {type: 'GITLAB_PIPELINE'},
    policyOutcome: 'BYPASSED',
  })
  const {2: page, ...rest} = server.calls[1].request
  expect([decode(page), rest]).toEqual([
    {1: 'more', 3: 30},
    {1: 'build', 3: 5, 4: 'shop', 7: 2, 9: 'v1'},
  ])
})

describe('the artifact CAS', () => {
  const content = randomBytes(2_500_000)
  const artifact = {digest: digestOf(content), size: content.length, fileName: 'a.bin'}
  const granting = () => startGrpc({'CASCredentialsService/Get': () => ({1: {2: 'grant', 3: {}}})})
  const from = (bytes) =>
    async function* () {
      yield bytes
    }

  test('gets a file in chunks, and the grant in place of the token', async () => {
    const halves = [content.subarray(0, 9), content.subarray(9)].map((half) => ({10: half}))
    const cas = await startGrpc({'ByteStream/Write': empty, 'ByteStream/Read': () => halves})
    const client = await clientOf(await granting(), {artifactCas: cas.address})
    await client.uploadArtifact(artifact, from(content))
    const [{headers, messages}] = cas.calls
    expect(headers).toMatchObject({
      ':path': '/google.bytestream.ByteStream/Write',
      authorization: 'Bearer grant',
    })
    expect(messages.map((one) => [one[10]?.length, one[3]])).toEqual([
      [1_048_576, undefined],
      [1_048_576, undefined],
      [402_848, undefined],
      [undefined, 1],
    ])
    expect(messages.every((one) => atob(one[1]).includes('a.bin'))).toBe(true)

    const chunks = []
    for await (const chunk of await client.downloadArtifact(artifact)) chunks.push(chunk)
    expect(digestOf(Buffer.concat(chunks))).toBe(artifact.digest)
    expect(cas.calls[1].request).toEqual({1: artifact.digest.slice(7)})
  })

  test.each([10, content.length])(
    'never sees the end of a file that changed (%i bytes)',
    async (size) => {
      const cas = await startGrpc({'ByteStream/Write': empty})
      const client = await clientOf(await granting(), {artifactCas: cas.address})
      const upload = client.uploadArtifact(artifact, from(randomBytes(size)))
      expect((await failureOf(upload)).code).toBe('FILE_CHANGED')
      await client.uploadArtifact(artifact, from(content))
      expect(cas.calls).toHaveLength(1)
    },
  )

  test('may end an upload early, when it has the file', async () => {
    const cas = http2.createServer().on('stream', (stream) => {
      stream.on('error', () => {}).respond(GRPC, {waitForTrailers: true})
      stream.on('wantTrailers', () => stream.sendTrailers({'grpc-status': '0'}))
      stream.end(framed(encode({})))
    })
    const client = await clientOf(await granting(), {artifactCas: await addressOf(cas)})
    expect(await client.uploadArtifact(artifact, from(content))).toEqual(artifact)
  })

  test('has no default address', async () => {
    const upload = (await clientOf(await granting())).uploadArtifact(artifact, from(content))
    expect(await failureOf(upload)).toEqual(failure('INVALID_CONFIG', /--artifact-cas/))
  })
})
