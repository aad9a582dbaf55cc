import type {AccessOperations} from '../control-plane/access-operations.ts'
import {ROLES} from '../model/access.ts'
import {name} from './api-types.ts'
import type {OperationSpec} from './api.ts'
import {anyText, closed, flag, oneOf, open} from './json-schema.ts'

const role = oneOf(ROLES)
const organization = open({id: anyText(), name, settings: open({})})

export const ACCESS_API: Readonly<Record<keyof AccessOperations, OperationSpec>> = {
  getCaller: {
    summary: 'Read who the token stands for',
    request: closed({}),
    response: open({
      organization,
      actor: anyText(),
      role,
      'project?': name,
      'tokenId?': anyText(),
      'instance?': flag('Whether it may act in every organization.'),
    }),
  },
}
