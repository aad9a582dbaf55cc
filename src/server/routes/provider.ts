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
