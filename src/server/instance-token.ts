import {actorOf} from '../model/access.ts'
import {audit} from '../store/audit.ts'
import {
  addInstanceToken,
  currentInstanceToken,
  findInstanceToken,
  moveInstanceToken,
} from '../store/instance-tokens.ts'
import {ensureOrganization} from '../store/organizations.ts'
import {untilAnswered} from '../store/outage.ts'
import type {Store} from '../store/store.ts'
import type {Scope} from '../store/tables.ts'
import {findTokenByHash} from '../store/tokens.ts'
import {UserError} from '../support/errors.ts'
import {generateToken, hashOfToken} from '../support/token.ts'

export interface InstanceTokenOutcome {
  /** A token that was made now. This is the only time that it can be seen. */
  created?: string
  /** The chosen token has been replaced before, and does not work again. */
  isRetired?: boolean
}

/**
 * Makes `chosen` the instance token, in place of any other; with none chosen and none stored, makes
 * one. It acts in this organization when a request names none.
 */
export async function ensureInstanceToken(
  store: Store,
  organizationName: string,
  chosen: string | undefined,
): Promise<InstanceTokenOutcome> {
  const {id} = await untilAnswered(() => ensureOrganization(store.db, organizationName))
  // Made once, so that a repeated write knows the token that it stored before.
  const candidate = {secret: chosen ?? generateToken(), isChosen: chosen !== undefined}
  for (;;) {
    const outcome = await untilAnswered(() => store.write(id, (scope) => settle(scope, candidate)))
    if (outcome) return outcome
  }
}

/** Gives nothing if another replica wrote first. */
async function settle(
  scope: Scope,
  {secret, isChosen}: {secret: string; isChosen: boolean},
): Promise<InstanceTokenOutcome | undefined> {
  const hash = hashOfToken(secret)
  const stored = isChosen ? {} : {created: secret}
  // In this order, a token that another replica adds between the two does not look retired.
  const known = await findInstanceToken(scope.db, hash)
  const current = await currentInstanceToken(scope.db)
  if (current && (!isChosen || current.hash === hash)) {
    if (current.default_organization_id !== scope.organizationId) {
      await moveInstanceToken(scope, current.generation)
    }
    return current.hash === hash ? stored : {}
  }
  // A replica that restarts with its old environment must not bring a leaked token back.
  if (known) return {isRetired: true}
  if (await findTokenByHash(scope.db, hash)) {
    throw new UserError({
      code: 'INVALID_CONFIG',
      message: "CHAINLOOP_ADMIN_TOKEN is already an organization's token.",
      next: 'Choose a secret that nobody else holds.',
    })
  }

  const added = await addInstanceToken(scope, {generation: (current?.generation ?? 0) + 1, hash})
  if (!added) return undefined
  const subject = actorOf('instance', added.generation)
  const replaces = current && actorOf('instance', current.generation)
  await audit({...scope, caller: {actor: 'server'}}, [
    {action: 'token.create', subject, details: {id: added.id, replaces}},
  ])
  return stored
}
