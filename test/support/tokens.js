import {randomUUID} from 'node:crypto'
import {connectOverHttp} from '../../src/client/http.ts'
import {generateToken, hashOfToken} from '../../src/support/token.ts'

export function connectAs(url, token, organization) {
  return connectOverHttp({url, token, organization, timeoutMs: 30_000})
}

/** Gives the token with its `secret`. `terms` has at least a role. */
export async function createToken(controlPlane, terms) {
  const [id, secret] = [randomUUID(), generateToken()]
  const request = {id, hash: hashOfToken(secret), name: `token-${id}`, ...terms}
  return {...(await controlPlane.createToken(request)), secret}
}
