import {randomBytes} from 'node:crypto'
import {startServer} from '../support/server.js'
import {bearer, halfUpload, logged, logOf, sendRaw} from './support.js'

const content = randomBytes(100_000)

async function stopping(args) {
  const server = await startServer({args})
  const upload = await halfUpload(server, content)
  const done = server.stop('SIGTERM')
  await logged(server, /Stopping on SIGTERM/)
  return {server, upload, done}
}

test('an upload under way is finished and stored', async () => {
  const {server, upload, done} = await stopping([])
  upload.finish()
  expect([await upload.outcome, (await done).code]).toEqual([200, 0])

  const next = await startServer({box: server.box})
  const response = await fetch(next.url + upload.path, {headers: bearer()})
  expect(content.equals(Buffer.from(await response.arrayBuffer()))).toBe(true)
})

test('connections without a request do not hold it up', async () => {
  const server = await startServer({args: ['--shutdown-timeout', '1h']})
  const silent = sendRaw(server, '')
  await (await fetch(`${server.url}/healthz`)).text()
  expect([(await server.stop('SIGINT')).code, await silent]).toEqual([0, ''])
})

test('during the delay it is not ready but still serves, and a second signal stops it', async () => {
  const {server, upload} = await stopping(['--shutdown-delay', '1h'])
  const paths = ['/readyz', '/healthz', '/api/v1/projects']
  const replies = await Promise.all(
    paths.map((path) => fetch(server.url + path, {headers: bearer()})),
  )
  expect(replies.map(({status}) => status)).toEqual([503, 200, 200])
  expect([(await server.stop('SIGINT')).code, await upload.outcome]).toEqual([1, 'ECONNRESET'])
  expect(logOf(server).at(-1).message).toBe('Stopped at once, on a second signal.')
})

test('at the deadline it cuts what is left, says so, and keeps no part of it', async () => {
  const {server, upload, done} = await stopping(['--shutdown-timeout', '200ms'])
  expect([(await done).code, await upload.outcome]).toEqual([1, 'ECONNRESET'])
  expect(logOf(server).at(-1)).toMatchObject({
    level: 'error',
    message: expect.stringContaining('unfinished requests: 1'),
  })

  const next = await startServer({box: server.box})
  expect((await fetch(next.url + upload.path, {headers: bearer()})).status).toBe(404)
})
