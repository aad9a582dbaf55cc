// What each route must do for each caller. It is written by hand, and not from the route table, so
// that a slip in either shows. A new route needs a case here.
import {randomUUID} from 'node:crypto'
import {Readable} from 'node:stream'
import {hashOfToken} from '../../src/support/token.ts'
import {contract} from '../support/resources.js'
import {createToken} from '../support/tokens.js'
import {
  attestSession,
  batch,
  bytesOf,
  fileOf,
  newRun,
  openRun,
  proofOf,
  REPOSITORY,
  unique,
} from './world.js'

// Every request is about the project "shop", which is not that of `blogAttester`.
const ADMINS = ['admin', 'instance']
const EDITORS = ['editor', ...ADMINS]
const READERS = ['viewer', ...EDITORS]
const SHOP_BUILDERS = ['attester', 'shopAttester', ...EDITORS]
const SHOP_ANYONE = ['viewer', ...SHOP_BUILDERS]
export const EVERYONE = ['blogAttester', ...SHOP_ANYONE]

const RELEASE = {kind: 'Contract', name: 'release'}
const fixed = (request) => () => request
const aRun = async (_world, builder) => ({id: (await openRun(builder)).id})

async function aRunWithState(_world, builder) {
  const {id} = await openRun(builder)
  await builder.saveRunState({id, content: 'state'})
  return {id}
}

/**
 * - `open`: who succeeds. The rest of the organization is refused, save those that are `blind`,
 *   which get an answer without another project's data.
 * - `stranger`: what an admin of an empty organization gets for the same request in its own.
 * - `request(world, builder)`: a valid request. `builder` is the attester whose run it is about.
 *   A second argument of the operation is given as `content`.
 * - `audit`: the entries that it adds; or `unaudited`, why a write adds none.
 */
export const CASES = {
  getCaller: {open: EVERYONE, stranger: 'accepted', request: fixed({})},
  createOrganization: {
    open: ['instance'],
    stranger: 'FORBIDDEN',
    request: () => ({id: randomUUID(), name: unique('org')}),
    audit: ['organization.create'],
  },
  listOrganizations: {open: EVERYONE, stranger: 'accepted', request: fixed({})},
  createToken: {
    open: ADMINS,
    stranger: 'accepted',
    request: () => ({
      id: randomUUID(),
      hash: hashOfToken(unique('secret')),
      name: unique('token'),
      role: 'admin',
    }),
    audit: ['token.create'],
  },
  listTokens: {open: ADMINS, stranger: 'accepted', request: fixed({})},
  revokeToken: {
    open: ADMINS,
    stranger: 'NOT_FOUND',
    request: async ({as}) => ({id: (await createToken(as.admin, {role: 'viewer'})).id}),
    audit: ['token.revoke'],
  },
  listAuditEntries: {open: READERS, stranger: 'accepted', request: fixed({limit: 1000})},
  getOrganization: {open: READERS, stranger: 'accepted', request: fixed({})},
  updateOrganization: {
    open: ADMINS,
    stranger: 'accepted',
    request: () => ({allowedHosts: [`${unique('host')}.example`]}),
    audit: ['organization.update'],
  },

  apply: {
    open: EDITORS,
    stranger: 'accepted',
    request: () => ({...batch(contract(unique('one')), contract(unique('two')))}),
    audit: ['resource.create', 'resource.create'],
  },
  deleteResources: {
    open: EDITORS,
    stranger: 'NOT_FOUND',
    async request({as}) {
      const name = unique('contract')
      await as.admin.apply(batch(contract(name)))
      return {resources: [{kind: 'Contract', name}], requestId: name}
    },
    audit: ['resource.delete'],
  },
  listResources: {open: READERS, stranger: 'accepted', request: fixed({kind: 'Contract'})},
  getResource: {open: READERS, stranger: 'NOT_FOUND', request: fixed(RELEASE)},
  getHistory: {open: READERS, stranger: 'NOT_FOUND', request: fixed(RELEASE)},
  saveWorkflow: {
    open: EDITORS,
    stranger: 'NOT_FOUND',
    request: () => ({project: 'shop', workflow: 'build', only: 'update', team: unique('team')}),
    audit: ['workflow.update'],
  },
  listWorkflows: {open: READERS, stranger: 'accepted', request: fixed({})},

  startRun: {
    open: SHOP_BUILDERS,
    stranger: 'NOT_FOUND',
    request: () => newRun({workflow: unique('workflow'), version: {name: unique('v')}}),
    audit: ['workflow.create', 'version.create', 'run.start'],
  },
  getRun: {open: SHOP_ANYONE, stranger: 'NOT_FOUND', request: aRun},
  listRuns: {open: READERS, stranger: 'accepted', request: fixed({limit: 1000})},
  cancelRun: {
    open: SHOP_BUILDERS,
    stranger: 'NOT_FOUND',
    request: async (...given) => ({...(await aRun(...given)), trigger: 'failure'}),
    audit: ['run.cancel'],
  },
  getRunState: {open: SHOP_BUILDERS, stranger: 'NOT_FOUND', request: aRunWithState},
  saveRunState: {
    open: SHOP_BUILDERS,
    stranger: 'NOT_FOUND',
    request: async (...given) => ({...(await aRun(...given)), content: 'state'}),
    unaudited: "It is a run's draft, and the attestation is the record.",
  },
  deleteRunState: {
    open: SHOP_BUILDERS,
    stranger: 'accepted',
    request: aRunWithState,
    unaudited: "It is a run's draft, and the attestation is the record.",
  },
  certifyKey: {
    open: SHOP_BUILDERS,
    stranger: 'NOT_FOUND',
    request: async (_world, builder) => (await openRun(builder)).key,
  },
  getTrustRoot: {open: EVERYONE, stranger: 'accepted', request: fixed({})},
  storeAttestation: {
    open: SHOP_BUILDERS,
    stranger: 'NOT_FOUND',
    async request(_world, builder) {
      const {attestation} = await openRun(builder, {version: {name: unique('v')}})
      return {...attestation(), release: true}
    },
    audit: ['attestation.store', 'version.release'],
  },
  getAttestation: {
    open: SHOP_ANYONE,
    stranger: 'NOT_FOUND',
    request: async (_world, builder) => ({
      digest: (await attestSession(builder)).run.attestationDigest,
    }),
  },
  discover: {
    open: SHOP_ANYONE,
    stranger: 'NOT_FOUND',
    request: ({file}) => ({digest: file.digest}),
  },

  uploadArtifact: {
    open: ['blogAttester', ...SHOP_BUILDERS],
    stranger: 'accepted',
    request() {
      const text = unique('bytes')
      return {...fileOf(text), content: bytesOf(text)}
    },
    audit: ['artifact.upload'],
  },
  getArtifact: {
    open: SHOP_ANYONE,
    blind: {blogAttester: 'NOT_FOUND'},
    stranger: 'NOT_FOUND',
    request: ({file}) => ({digest: file.digest}),
  },
  downloadArtifact: {
    open: READERS,
    stranger: 'NOT_FOUND',
    request: ({file}) => ({digest: file.digest}),
  },

  getCompliance: {
    open: SHOP_ANYONE,
    stranger: 'NOT_FOUND',
    request: fixed({project: 'shop', framework: 'rules'}),
  },
  getScores: {
    open: READERS,
    stranger: 'accepted',
    request: fixed({subjects: [{product: 'suite'}]}),
  },
  checkRequirements: {
    open: SHOP_ANYONE,
    stranger: 'accepted',
    request: fixed({project: 'shop', version: 'v0', requirements: ['checked']}),
  },
  getCoverage: {open: READERS, stranger: 'NOT_FOUND', request: fixed({requirement: 'checked'})},
  previewCompliance: {open: READERS, stranger: 'accepted', request: fixed({})},
  submitProof: {
    open: EDITORS,
    stranger: 'NOT_FOUND',
    request: ({file}) => ({id: randomUUID(), ...proofOf(file)}),
    audit: ['proof.submit'],
  },
  listProofs: {open: READERS, stranger: 'accepted', request: fixed({})},
  listProjects: {open: READERS, stranger: 'accepted', request: fixed({})},
  listVersions: {open: READERS, stranger: 'accepted', request: fixed({project: 'shop'})},

  listSessions: {open: READERS, stranger: 'accepted', request: fixed({})},
  getSessionStats: {open: READERS, stranger: 'accepted', request: fixed({})},
  searchSessions: {open: READERS, stranger: 'accepted', request: fixed({})},
  getSession: {open: READERS, stranger: 'NOT_FOUND', request: ({session}) => ({session})},
  searchEdits: {open: READERS, stranger: 'accepted', request: fixed({})},
  findFileVersions: {
    open: SHOP_ANYONE,
    blind: {blogAttester: 'accepted'},
    stranger: 'accepted',
    request: fixed({...REPOSITORY, path: 'a.js'}),
  },

  exportOrganization: {open: ADMINS, stranger: 'accepted', request: fixed({})},
  importOrganization: {
    open: ADMINS,
    stranger: 'accepted',
    needsEmptyOrganization: true,
    async request({busy}) {
      const archive = await readAll(await busy.as.admin.exportOrganization({}))
      return {content: bytesOf(archive)}
    },
    audit: ['organization.import'],
  },
}

/** Makes the call, and reads a streamed answer to its end. Gives the answer as text. */
export async function perform(plane, name, request) {
  const {content, ...fields} = request
  const answer = await (typeof content === 'function'
    ? plane[name](fields, content)
    : plane[name](request))
  return answer[Symbol.asyncIterator] ? String(await readAll(answer)) : JSON.stringify(answer)
}

async function readAll(chunks) {
  return Buffer.concat(await Readable.from(chunks).toArray())
}
