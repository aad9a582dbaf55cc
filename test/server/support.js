import {once} from 'node:events'
import {request} from 'node:http'
import {connect} from 'node:net'
import {setTimeout as sleep} from 'node:timers/promises'
import {digestOf} from '../../src/support/digest.ts'
import {ADMIN_TOKEN} from '../support/server.js'

export const bearer = (token = ADMIN_TOKEN) => ({authorization: `Bearer ${token}`})

/** Waits for `look` to give something. */
export async function eventually(look) {
  for (let tries = 0; tries < 600; tries++) {
    const found = await look()
    if (found) return found
    await sleep(25)
  }
  throw new Error(`Never came true: ${look}`)
}

export function logOf(server) {
  return server.output.stderr
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line))
}

export const logged = (server, pattern) => eventually(() => pattern.exec(server.output.stderr))

/** Gives an upload once the server has its headers, with half of `content` sent. */
export async function halfUpload(server, content, headers = {'content-length': content.length}) {
  const path = `/api/v1/artifacts/${digestOf(content)}/content`
  const upload = request(server.url + path, {
    method: 'PUT',
    headers: {...bearer(), ...headers, expect: '100-continue'},
    agent: false,
  })
  const outcome = once(upload, 'response').then(
    ([response]) => response.resume().statusCode,
    (error) => error.code,
  )
  await once(
    upload.on('error', () => {}),
    'continue',
  )
  const half = content.length / 2
  upload.write(content.subarray(0, half))
  return {path, upload, outcome, finish: () => upload.end(content.subarray(half))}
}

/** Sends `text` as it is, and gives all that comes back until the server hangs up. */
export async function sendRaw(server, text) {
  const socket = connect(new URL(server.url).port, '127.0.0.1').on('error', () => {})
  let heard = ''
  socket.on('data', (chunk) => (heard += chunk)).write(text)
  await new Promise((resolve) => socket.on('close', resolve))
  return heard
}
