// Chainloop's own programs, v1.106.1, which are kept outside the checkout and found by variable.
import {existsSync} from 'node:fs'

const VARIABLES = {
  cli: 'CHAINLOOP_UPSTREAM_CLI',
  controlPlane: 'CHAINLOOP_UPSTREAM_CONTROL_PLANE',
  cas: 'CHAINLOOP_UPSTREAM_CAS',
  migrations: 'CHAINLOOP_UPSTREAM_MIGRATIONS',
}

/** Nothing listens here. */
const NOWHERE = '127.0.0.1:1'

/** Left alone, upstream's CLI talks to public hosts and sends telemetry. */
export const CONFINED = {
  DO_NOT_TRACK: '1',
  CHAINLOOP_CONTROL_PLANE_API: NOWHERE,
  CHAINLOOP_ARTIFACT_CAS_API: NOWHERE,
  // Whatever else it would fetch, such as a remote schema, fails on this machine.
  HTTP_PROXY: `http://${NOWHERE}`,
  HTTPS_PROXY: `http://${NOWHERE}`,
}

export function upstreamPath(name) {
  const path = process.env[VARIABLES[name]]
  if (path && existsSync(path)) return path
  throw new Error(`${VARIABLES[name]} does not name a file.`)
}

/** The variables that are not set, of those that `names` need. */
export function missingVariables(names = Object.keys(VARIABLES)) {
  return names.map((name) => VARIABLES[name]).filter((variable) => !process.env[variable])
}
