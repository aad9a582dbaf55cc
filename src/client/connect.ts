import type {Target} from '../config/target.ts'
import type {ControlPlane} from '../control-plane/interface.ts'
import {silentReporter} from '../support/reporter.ts'
import type {Surroundings} from './upstream/context.ts'

/** Loads only the implementation that the target needs. */
export async function connect(
  target: Target,
  surroundings: Surroundings = {cwd: '.', reporter: silentReporter},
): Promise<ControlPlane> {
  if (target.type === 'embedded') {
    const {openEmbedded} = await import('../control-plane/embedded.ts')
    return openEmbedded(target.location, target.organization, target.runTtlMs)
  }
  if (target.type === 'upstream') {
    const {connectToUpstream} = await import('./upstream/connect.ts')
    return connectToUpstream(target, surroundings)
  }
  const {connectOverHttp} = await import('./http.ts')
  return connectOverHttp({...target, url: target.location, reporter: surroundings.reporter})
}
