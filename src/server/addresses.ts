import {isIP} from 'node:net'
import type {FastifyRequest} from 'fastify'

/** The client's address: the peer's, or the one that a trusted proxy reports. */
export function addressOf(request: FastifyRequest): string {
  const address = [request.ip, request.socket.remoteAddress].find((one) => one && isIP(one))
  return address?.replace(/^::ffff:(?=\d+\.)/i, '').replace(/%.*/, '') ?? 'unknown'
}

/** One IPv6 subscriber holds a whole /64, so that counts as one address. */
export function networkOf(address: string): string {
  if (isIP(address) !== 6) return address
  const canonical = new URL(`http://[${address}]`).hostname.slice(1, -1)
  const [head = [], tail = []] = canonical.split('::').map((half) => (half ? half.split(':') : []))
  const zeros = Array<string>(8 - head.length - tail.length).fill('0')
  return `${[...head, ...zeros, ...tail].slice(0, 4).join(':')}::/64`
}
