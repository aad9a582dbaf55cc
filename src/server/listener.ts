import {once} from 'node:events'
import type {AddressInfo, Server, Socket} from 'node:net'
import {Server as TlsServer} from 'node:tls'
import type {FastifyInstance} from 'fastify'
import {cannotListen} from '../support/errors.ts'
import type {TlsPair} from './tls.ts'

/** A port, and the connections that it has accepted. */
export class Listener {
  private readonly server: Server
  private readonly sockets = new Set<Socket>()

  constructor(private readonly app: FastifyInstance) {
    this.server = app.server
    this.server.on('connection', (socket) => {
      this.sockets.add(socket.once('close', () => this.sockets.delete(socket)))
    })
  }

  /** Gives the URL that it now answers at. `flags` are those that chose the address. */
  async open(host: string, port: number, flags: string): Promise<string> {
    await this.app.ready()
    try {
      await once(this.server.listen({host, port}), 'listening')
    } catch (error) {
      throw cannotListen(`${host}:${port}`, error, `Choose another ${flags}.`)
    }
    const scheme = this.server instanceof TlsServer ? 'https' : 'http'
    const bound = (this.server.address() as AddressInfo).port
    return `${scheme}://${host.includes(':') ? `[${host}]` : host}:${bound}`
  }

  /** For connections from now on. */
  useCertificate(pair: TlsPair): void {
    if (this.server instanceof TlsServer) this.server.setSecureContext(pair)
  }

  /** Takes no new connection and closes the idle ones. Requests under way go on. */
  stopAccepting(): void {
    this.server.close()
  }

  async close(): Promise<void> {
    this.stopAccepting()
    for (const socket of this.sockets) socket.destroy()
    await this.app.close()
  }
}
