import {Readable} from 'node:stream'
import {missingArtifact} from '../../store/artifacts/store.ts'
import {findAttestation} from '../../store/evidence.ts'
import {once} from '../../store/requests.ts'
import {removeRunState} from '../../store/runs.ts'
import {findFileVersions, listSessions} from '../../store/sessions/pushes.ts'
import type {Store} from '../../store/store.ts'
import {notFound} from '../answers.ts'
import {authorize, hasAccess} from '../authorization.ts'
import type {Artifact, Caller, ControlPlane} from '../interface.ts'
import {artifactsOfCaller, recordArtifact} from './artifacts.ts'
import {checkAttesterLimits} from './attester-limits.ts'
import {apply, deleteResources, isDryRun} from './changes.ts'
import type {Context} from './context.ts'
import {getHistory} from './history.ts'
import {
  createOrganization,
  getOrganization,
  listOrganizations,
  listProjects,
  updateOrganization,
} from './organization.ts'
import {getResource, listResources} from './queries.ts'
import {cancelRun, getRun, getRunState, listRuns, saveRunState, startRun} from './runs.ts'
import {listWorkflows, saveWorkflow} from './workflows.ts'

type Service = Omit<ControlPlane, 'close'>
type Work<Request, Result> = (context: Context, request: Request) => Promise<Result>

// Signatures are of no use to most commands, so that code loads when it is first needed.
const attestations = (): Promise<typeof import('./attestations.ts')> => import('./attestations.ts')
const tokens = (): Promise<typeof import('./tokens.ts')> => import('./tokens.ts')
const referrers = (): Promise<typeof import('./referrers.ts')> => import('./referrers.ts')
const sessions = (): Promise<typeof import('./sessions/queries.ts')> =>
  import('./sessions/queries.ts')

/** The control plane itself, for one caller, who can do only what the route table allows. */
export function createService(store: Store, caller: Caller, runTtlMs?: number): Service {
  const operations = operationsFor(store, caller, runTtlMs)
  const guarded = Object.entries(operations).map(([name, operation]) => [
    name,
    async (...parameters: unknown[]) => {
      const [request] = parameters
      authorize(caller, name, request)
      if (caller.role === 'attester') {
        // Outside the transaction, since whose a run is never changes.
        const scope = {db: store.db, organizationId: caller.organization.id}
        const context = {...scope, now: new Date().toISOString(), caller}
        await checkAttesterLimits(context, name, request)
      }
      return (operation as (...parameters: unknown[]) => Promise<unknown>)(...parameters)
    },
  ])
  return Object.fromEntries(guarded) as Service
}

/** Each operation is one transaction. */
function operationsFor(store: Store, caller: Caller, runTtlMs?: number): Service {
  const organizationId = caller.organization.id
  const {authority, artifacts} = store

  function transaction<Request, Result>(
    mode: 'read' | 'write' | 'rehearse',
    work: Work<Request, Result>,
  ): (request: Request) => Promise<Result> {
    return (request) => store[mode](organizationId, (scope) => work({...scope, caller}, request))
  }

  function writeOnce<Request extends {requestId?: string}, Result>(
    work: Work<Request, Result>,
  ): (request: Request) => Promise<Result> {
    return transaction('write', (context, request: Request) =>
      once(context, request, () => work(context, request)),
    )
  }

  async function findArtifact(digest: string): Promise<{artifact: Artifact; bundle?: Buffer}> {
    const [artifact] = await transaction('read', artifactsOfCaller)([digest])
    // Outside the transaction, which would hold a connection while a registry answers.
    if (artifact && (await artifacts.has(organizationId, digest))) return {artifact}
    const attestation =
      hasAccess(caller, 'read') && (await transaction('read', findAttestation)(digest))
    if (!attestation && artifact) throw missingArtifact(digest)
    if (!attestation) throw notFound(`There is no artifact with the digest "${digest}".`)
    const {bundle, runId} = attestation
    return {artifact: {digest, size: bundle.length, fileName: `attestation-${runId}.json`}, bundle}
  }

  return {
    getCaller: async () => caller,
    createOrganization: ({id, name}) =>
      store.write(id, (scope) => createOrganization({...scope, caller}, name)),
    listOrganizations: transaction('read', listOrganizations),
    createToken: transaction('write', async (context, request) =>
      (await tokens()).createToken(context, request),
    ),
    listTokens: transaction('read', async (context, request) =>
      (await tokens()).listTokens(context, request),
    ),
    revokeToken: transaction('write', async (context, request) =>
      (await tokens()).revokeToken(context, request),
    ),
    listAuditEntries: transaction('read', async (context, request) =>
      (await import('./audit.ts')).listAuditEntries(context, request),
    ),

    apply: (request) =>
      (isDryRun(request) ? transaction('read', apply) : writeOnce(apply))(request),
    deleteResources: (request) =>
      (request.dryRun ? transaction('read', deleteResources) : writeOnce(deleteResources))(request),
    listResources: transaction('read', listResources),
    getResource: transaction('read', getResource),
    getHistory: transaction('read', getHistory),

    saveWorkflow: writeOnce(saveWorkflow),
    listWorkflows: transaction('read', listWorkflows),

    startRun: (request) =>
      transaction(request.dryRun ? 'rehearse' : 'write', (context) =>
        startRun(context, request, runTtlMs),
      )(request),
    getRun: transaction('read', getRun),
    listRuns: transaction('read', listRuns),
    cancelRun: transaction('write', cancelRun),
    getRunState: transaction('read', getRunState),
    saveRunState: writeOnce(saveRunState),
    deleteRunState: transaction('write', async (context, {id}) => {
      await removeRunState(context, id)
      return {}
    }),

    getTrustRoot: transaction('read', async (context, request) =>
      (await import('./authority.ts')).getTrustRoot(context, request, authority),
    ),
    certifyKey: transaction('read', async (context, request) =>
      (await attestations()).certifyKey(context, request, authority),
    ),
    storeAttestation: async (request) =>
      (await attestations()).storeAttestation(store, caller, request),
    getAttestation: transaction('read', async (context, request) =>
      (await attestations()).getAttestation(context, request),
    ),
    discover: transaction('read', async (context, request) =>
      (await referrers()).discover(context, request),
    ),

    getCompliance: transaction('read', async (context, request) =>
      (await import('./compliance.ts')).getCompliance(context, request),
    ),
    getScores: transaction('read', async (context, request) =>
      (await import('./scores.ts')).getScores(context, request),
    ),
    listVersions: transaction('read', async (context, request) =>
      (await import('./version-list.ts')).listVersions(context, request),
    ),
    checkRequirements: transaction('read', async (context, request) =>
      (await import('./requirement-gate.ts')).checkRequirements(context, request),
    ),
    getCoverage: transaction('read', async (context, request) =>
      (await import('./coverage.ts')).getCoverage(context, request),
    ),
    submitProof: transaction('write', async (context, request) =>
      (await import('./proofs.ts')).submitProof(context, request),
    ),
    listProofs: transaction('read', async (context, request) =>
      (await import('./proofs.ts')).listProofs(context, request),
    ),
    listProjects: transaction('read', listProjects),
    getOrganization: transaction('read', getOrganization),
    updateOrganization: writeOnce(updateOrganization),
    listSessions: transaction('read', listSessions),
    getSessionStats: transaction('read', async (context, request) =>
      (await sessions()).getSessionStats(context, request),
    ),
    searchSessions: transaction('read', async (context, request) =>
      (await sessions()).searchSessions(context, request),
    ),
    getSession: transaction('read', async (context, request) =>
      (await sessions()).getSession(context, request),
    ),
    searchEdits: transaction('read', async (context, request) =>
      (await sessions()).searchEdits(context, request),
    ),
    findFileVersions: transaction('read', (context, request) =>
      findFileVersions(context, {...request, project: caller.project}),
    ),

    previewCompliance: transaction('read', async (context, request) =>
      (await import('./what-if.ts')).previewCompliance(context, request),
    ),

    exportOrganization: async (request) =>
      (await import('./export.ts')).exportOrganization(store, caller, request),
    importOrganization: async (request, source) =>
      (await import('./import.ts')).importOrganization(store, caller, request, source),

    getArtifact: async ({digest}) => (await findArtifact(digest)).artifact,
    async downloadArtifact({digest}) {
      const {artifact, bundle} = await findArtifact(digest)
      return bundle
        ? Readable.from([bundle])
        : artifacts.read(organizationId, digest, artifact.size)
    },
    async uploadArtifact({digest, fileName}, open): Promise<Artifact> {
      const size = await artifacts.put(organizationId, digest, open())
      await transaction('write', recordArtifact)({digest, size, fileName})
      return {digest, size, fileName}
    },
  }
}
