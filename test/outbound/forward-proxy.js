import http from 'node:http'
import https from 'node:https'
import net from 'node:net'
import {addressOf} from '../upstream-client/network.js'

/**
 * A company's proxy, for which every name is this machine. `refusal` gets the host that is asked for
 * and the credentials, and may give a status to answer with.
 */
export async function startForwardProxy({tls, refusal = () => undefined} = {}) {
  const asked = []
  const admit = ({method, url, headers}, host) => {
    asked.push(`${method} ${url}`)
    const login = atob(headers['proxy-authorization']?.replace('Basic ', '') ?? '')
    return refusal(host, login)
  }
  const server = tls ? https.createServer(tls) : http.createServer()

  server.on('request', (incoming, outgoing) => {
    const {hostname, port, pathname, search} = new URL(incoming.url)
    const status = admit(incoming, hostname)
    if (status) return outgoing.writeHead(status).end()
    const {method, headers} = incoming
    const onward = http.request({host: '127.0.0.1', port, path: pathname + search, method, headers})
    onward.on('response', (reply) =>
      reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers)),
    )
    incoming.pipe(onward.on('error', () => outgoing.writeHead(502).end()))
  })

  server.on('connect', (incoming, client) => {
    client.on('error', () => {})
    const {hostname, port} = new URL(`http://${incoming.url}`)
    const status = admit(incoming, hostname)
    if (status) return client.end(`HTTP/1.1 ${status} No\r\ncontent-length: 2\r\n\r\n{}`)
    const onward = net.connect(Number(port), '127.0.0.1', () => {
      // Held back, so that what a server says first arrives together with the proxy's answer.
      client.cork()
      client.write('HTTP/1.1 200 OK\r\n\r\n')
      client.pipe(onward).pipe(client)
      setTimeout(() => client.uncork(), 20)
    })
    onward.on('error', () => client.destroy())
    client.on('close', () => onward.destroy())
  })

  const address = await addressOf(server)
  return {address, url: `${tls ? 'https' : 'http'}://${address}`, asked}
}

/** The same port, under a name that only the proxy can reach. */
export const renamed = (address, name) => address.replace('127.0.0.1', name)
