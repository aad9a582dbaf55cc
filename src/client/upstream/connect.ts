import type {UpstreamTarget} from '../../config/target.ts'
import type {ControlPlane, UpstreamCalls} from '../../control-plane/interface.ts'
import {OPERATION_NAMES, STREAM_ROUTES} from '../../control-plane/routes.ts'
import {UserError} from '../../support/errors.ts'
import {Context, type Surroundings} from './context.ts'

/** Chainloop's own control plane. A command loads only the part that it uses. */
export function connectToUpstream(
  target: UpstreamTarget,
  surroundings: Surroundings,
): ControlPlane {
  const context = new Context(target, surroundings)
  const upload: UpstreamCalls['uploadUnlessStored'] = async (artifact, open, runId) =>
    (await import('./artifacts.ts')).uploadArtifact(context, artifact, open, runId)

  return {
    ...refusals(context),
    apply: async (request) => (await import('./apply.ts')).apply(context, request),
    deleteResources: async (request) =>
      (await import('./contracts.ts')).deleteResources(context, request),
    listResources: async (request) =>
      (await import('./contracts.ts')).listResources(context, request),
    getResource: async (request) => (await import('./contracts.ts')).getResource(context, request),

    listWorkflows: async (request) =>
      (await import('./workflows.ts')).listWorkflows(context, request),
    saveWorkflow: async (request) =>
      (await import('./save-workflow.ts')).saveWorkflow(context, request),
    startRun: async (request) => (await import('./start-run.ts')).startRun(context, request),
    getRun: async (request) => (await import('./runs.ts')).getRun(context, request),
    listRuns: async (request) => (await import('./runs.ts')).listRuns(context, request),
    cancelRun: async (request) => (await import('./runs.ts')).cancelRun(context, request),
    storeAttestation: async (request) =>
      (await import('./runs.ts')).storeAttestation(context, request),
    getAttestation: async (request) => (await import('./runs.ts')).getAttestation(context, request),

    getRunState: async (request) => (await import('./run-state.ts')).getRunState(context, request),
    saveRunState: async (request) =>
      (await import('./run-state.ts')).saveRunState(context, request),
    deleteRunState: async (request) =>
      (await import('./run-state.ts')).deleteRunState(context, request),

    certifyOwnKey: async (key) => (await import('./trust.ts')).certifyOwnKey(context, key),
    getTrustRoot: async () => (await import('./trust.ts')).getTrustRoot(context),

    getArtifact: async (request) => (await import('./artifacts.ts')).getArtifact(context, request),
    downloadArtifact: async (request) =>
      (await import('./artifacts.ts')).downloadArtifact(context, request),
    discover: async (request) => (await import('./artifacts.ts')).discover(context, request),
    uploadArtifact: upload,
    uploadUnlessStored: upload,
    close: () => context.close(),
  }
}

/** Whatever has no counterpart there fails before anything is sent. */
function refusals(context: Context): ControlPlane {
  const entries = [...OPERATION_NAMES, ...Object.keys(STREAM_ROUTES)].map((name) => {
    const what = `does not work with this command, which needs the operation "${name}"`
    const next = `Use a "chainloop serve", whose address begins with https:// or http://, or "--control-plane embedded". To administer that server, use its own CLI.`
    return [name, () => Promise.reject(new UserError(context.notSupported(what, next)))]
  })
  return Object.fromEntries(entries) as ControlPlane
}
