import {once} from 'node:events'
import {createServer} from 'node:http'
import {text} from 'node:stream/consumers'

/**
 * The two services without which upstream's servers do not start: Vault's key-value store and an
 * OpenID provider's discovery document. They answer from this process, which must not block.
 */
export async function startStandIns() {
  const secrets = new Map()
  const metadata = {created_time: new Date().toISOString(), deletion_time: '', version: 1}
  const server = createServer(async (request, response) => {
    const send = (status, body) =>
      response.writeHead(status, {'content-type': 'application/json'}).end(JSON.stringify(body))
    if (request.url === '/.well-known/openid-configuration') {
      return send(200, {issuer: url, jwks_uri: `${url}/keys`})
    }
    const key = request.url.replace(/^\/v1\/secret\/(data|metadata)\//, '')
    if (request.method === 'DELETE') {
      secrets.delete(key)
      return response.writeHead(204).end()
    }
    if (request.method !== 'GET') {
      secrets.set(key, JSON.parse(await text(request)).data)
      return send(200, {data: metadata})
    }
    if (!secrets.has(key)) return send(404, {errors: []})
    return send(200, {data: {data: secrets.get(key), metadata}})
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const url = `http://127.0.0.1:${server.address().port}`
  return {url, close: () => server.close().closeAllConnections()}
}
