import type {Target} from '../config/target.ts'
import type {ControlPlane} from '../control-plane/interface.ts'

/** Loads only the implementation that the target needs. */
export async function connect(target: Target): Promise<ControlPlane> {
  if (target.type === 'embedded') {
    const {openEmbedded} = await import('../control-plane/embedded.ts')
    return openEmbedded(target.location, target.organization, target.runTtlMs)
  }
  const {connectOverHttp} = await import('./http.ts')
  return connectOverHttp({...target, url: target.location})
}
