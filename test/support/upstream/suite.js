// For tests that run Chainloop's own programs, which are never required:
//
//   describeWithUpstream('…', () => {
//     test('…', async () => {
//       const upstream = await startUpstream({withCas: true})
//       const {env} = await upstream.createOrganization({storage: 'cas'})
//       const ours = sandbox(env)
//       const theirs = upstreamCli(ours)
//       …
import {newDatabase} from '../postgres.js'
import {onCleanUp} from '../sandbox.js'
import {missingVariables} from './programs.js'
import {startUpstreamServers} from './servers.js'

export {upstreamCli} from './cli.js'

/** `needs` narrows the programs that the suite runs, as in `['cli']`. */
export function describeWithUpstream(name, suite, needs) {
  const missing = missingVariables(needs)
  if (missing.length === 0) describe(name, suite)
  else test.skip(`${name} (set ${missing.join(', ')})`, () => {})
}

/** Takes the options of `startUpstreamServers`, and makes the database itself. */
export async function startUpstream(options = {}) {
  const servers = await startUpstreamServers({database: await newDatabase(), ...options})
  onCleanUp(() => servers.stop())
  return servers
}
