import type {AddressInfo} from 'node:net'
import type {FastifyInstance} from 'fastify'
import {cannotListen} from '../support/errors.ts'

/** Gives the URL that `app` now answers at. */
export async function listen(app: FastifyInstance, host: string, port: number): Promise<string> {
  await app.ready()
  try {
    await app.listen({host, port})
  } catch (error) {
    throw cannotListen(`${host}:${port}`, error, 'Choose another --host or --port.')
  }
  const bound = (app.server.address() as AddressInfo).port
  return `http://${host.includes(':') ? `[${host}]` : host}:${bound}`
}
