// TCP relays on loopback. Benchmarks use them too, so they need nothing of jest.
import {once} from 'node:events'
import {connect, createServer} from 'node:net'

/**
 * Joins each connection to the port that `choosePort` gives. `watch` is called for each connection,
 * and gives a function that sees what the client sends; once that returns true, the next answer
 * is dropped and the connection cut.
 */
export async function startRelay(choosePort, watch = () => () => false) {
  const sockets = new Set()
  const server = createServer({noDelay: true}, (client) => {
    const target = connect({host: '127.0.0.1', port: choosePort(), noDelay: true})
    const cut = () => [client, target].forEach((socket) => socket.destroy())
    const losesAnswer = watch()
    let isDoomed = false
    client.on('data', (chunk) => (isDoomed ||= losesAnswer(chunk))).pipe(target)
    target.on('data', (chunk) => (isDoomed ? cut() : client.write(chunk)))
    target.on('error', cut).on('close', () => client.end())
    client.on('error', cut).on('close', cut)
    sockets.add(client.on('close', () => sockets.delete(client)))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  function close() {
    server.close()
    for (const socket of sockets) socket.destroy()
  }
  return {port: server.address().port, close}
}

/** Stands before PostgreSQL. When `shouldLose` says so, a write's COMMIT is done but not answered. */
export async function startCommitLoser(databaseUrl, shouldLose) {
  const url = new URL(databaseUrl)
  const port = Number(url.port)
  const relay = await startRelay(
    () => port,
    () => {
      let isWriting = false
      return (chunk) => {
        if (chunk.includes('begin isolation level')) isWriting = chunk.includes('read write')
        return isWriting && chunk.subarray(5).toString() === 'commit\0' && shouldLose()
      }
    },
  )
  url.port = relay.port
  return {url: url.href, close: relay.close}
}
