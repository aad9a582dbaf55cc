import {bytes, choice, flag, integer, list, message, optional, text} from '../grpc/protobuf.ts'
import {method, moment, nothing} from './common.ts'

export const contractHead = message({
  id: [1, text],
  name: [2, text],
  createdAt: [3, moment],
  latestRevision: [4, integer],
  workflows: [7, list(message({id: [1, text], name: [2, text], project: [3, text]}))],
  owner: [9, optional(message({type: [1, text], name: [3, text]}))],
})

export const contractRevision = message({
  number: [2, integer],
  createdAt: [3, moment],
  file: [5, message({content: [1, bytes]})],
  description: [7, text],
})

export const LIST_CONTRACTS = method(
  'WorkflowContractService/List',
  nothing,
  message({contracts: [1, list(contractHead)]}),
)

export const DESCRIBE_CONTRACT = method(
  'WorkflowContractService/Describe',
  message({name: [1, text], revision: [2, integer]}),
  message({result: [1, message({head: [1, contractHead], revision: [2, contractRevision]})]}),
)

/** The same bytes again make no second revision. */
export const APPLY_CONTRACT = method(
  'WorkflowContractService/Apply',
  message({content: [1, bytes], dryRun: [2, flag]}),
  message({
    head: [1, optional(contractHead)],
    action: [4, choice([undefined, 'created', 'updated', 'unchanged'])],
    revision: [5, integer],
  }),
)

/** Only this gives a contract to a project, and checks that the caller may do without one. */
export const CREATE_CONTRACT = method(
  'WorkflowContractService/Create',
  message({
    name: [1, text],
    content: [4, bytes],
    project: [5, optional(message({name: [2, text]}))],
  }),
  nothing,
  {once: true},
)

export const DELETE_CONTRACT = method(
  'WorkflowContractService/Delete',
  message({name: [1, text]}),
  nothing,
)
