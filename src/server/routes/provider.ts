import {timingSafeEqual} from 'node:crypto'
import type {FastifyInstance, FastifyRequest} from 'fastify'
import type {Organization} from '../../model/runs.ts'
import type {Provider} from '../../provider/provider.ts'
import {findOrganization} from '../../store/organizations.ts'
import type {Store} from '../../store/store.ts'
import {digestOf} from '../../support/digest.ts'
import {UserError} from '../../support/errors.ts'
import {textAt} from '../../support/fields.ts'
import {admit, serviceFor} from '../callers.ts'
import {noteFailure} from '../failures.ts'
import type {ProviderOptions} from '../options.ts'

const ROUTE = {config: {givesReason: true}}
const FOLDERS = {policies: 'Policy', groups: 'PolicyGroup'} as const

/**
 * What a Chainloop control plane asks of a policy provider. It sends its own callers' tokens and
 * organizations, which are never read here: only the secret in the path admits a request.
 */
export function addProviderRoutes(
  app: FastifyInstance,
  store: Store,
  options?: ProviderOptions,
): void {
  refuseOtherPaths(app, options)
  if (!options) return
  app.register(
    async (scope) => {
      const {Provider} = await import('../../provider/provider.ts')
      const providerFor = (request: FastifyRequest): Provider =>
        new Provider(serviceFor(request), options.organization, parameter(request, 'provider'))
      scope.addHook('onRequest', async (request) => {
        checkSecret(textAt(request.params, 'secret') ?? '', options)
        const organization = await providedOrganization(store, options)
        admit(request, store, {organization, actor: 'policy-provider', role: 'viewer'})
      })
      for (const [folder, kind] of Object.entries(FOLDERS)) {
        scope.get(`/${folder}/:name`, ROUTE, async (request) =>
          providerFor(request).resolve(kind, {
            name: textAt(request.params, 'name') ?? '',
            digest: parameter(request, 'digest')?.toLowerCase(),
            organization: parameter(request, 'organization_name'),
          }),
        )
      }
      scope.post('/policies/validate', ROUTE, async (request) =>
        providerFor(request).validate(textAt(request.body, 'policy_attachment')),
      )
    },
    {prefix: '/provider/:secret'},
  )
}

/**
 * Chainloop takes a 404 to mean that an attachment is valid, and that a name is unknown, for which
 * the catalogue may then stand in. A provider that is off, or wrongly addressed, must not say so.
 */
function refuseOtherPaths(app: FastifyInstance, options?: ProviderOptions): void {
  const message = options
    ? "The policy provider's URL must end in /provider/SECRET."
    : 'This server is not a policy provider; start it with --policy-provider.'
  const problem = {code: 'FORBIDDEN', message}
  for (const prefix of ['provider', ...Object.keys(FOLDERS)]) {
    app.register(
      async (scope) => {
        scope.setNotFoundHandler((request, reply) => {
          noteFailure(request, new UserError(problem))
          reply.code(403).send({reason: message, problems: [problem]})
        })
      },
      {prefix: `/${prefix}`},
    )
  }
}

export async function providedOrganization(
  {db}: Store,
  options: ProviderOptions,
): Promise<Organization> {
  const organization = await findOrganization(db, 'name', options.organization)
  if (organization) return organization
  throw new UserError({
    code: 'INVALID_CONFIG',
    message: `--policy-provider names "${options.organization}", and there is no such organization.`,
    next: 'Start without the flag, and create it with "chainloop org create".',
  })
}

/** 401 rather than 404, which Chainloop would take to mean that an attachment is valid. */
function checkSecret(given: string, {secrets}: ProviderOptions): void {
  const hashOf = (text: string): Buffer => Buffer.from(digestOf(text))
  if (secrets.some((secret) => timingSafeEqual(hashOf(secret), hashOf(given)))) return
  const message = "The secret in the policy provider's URL is not valid."
  throw new UserError({code: 'UNAUTHORIZED', message})
}

function parameter({query}: FastifyRequest, name: string): string | undefined {
  const value = (query as Record<string, unknown>)[name]
  if (value === undefined || (typeof value === 'string' && /^[\w.:-]+$/.test(value))) return value
  throw new UserError({code: 'INVALID_REQUEST', message: `The parameter "${name}" is not valid.`})
}
