import {
  bytes,
  choice,
  flag,
  integer,
  later,
  list,
  mapOf,
  message,
  optional,
  text,
  type ReadOf,
  type Type,
} from '../grpc/protobuf.ts'
import {method, moment, pageGiven, pageWanted, storageGrant} from './common.ts'

export const GRANT_FOR_RUN = method(
  'AttestationService/GetUploadCreds',
  message({id: [1, text]}),
  message({grant: [1, storageGrant]}),
)

export const GRANT = method(
  'CASCredentialsService/Get',
  message({purpose: [1, choice([undefined, 'download', 'upload'])], digest: [2, text]}),
  message({grant: [1, storageGrant]}),
)

export interface WireReferrer {
  digest: string
  kind: string
  downloadable: boolean
  references?: WireReferrer[]
  createdAt: ReadOf<typeof moment>
  metadata?: Record<string, string>
  annotations?: Record<string, string>
}

const referrer: Type<WireReferrer, never> = message({
  digest: [1, text],
  kind: [2, text],
  downloadable: [3, flag],
  references: [4, optional(list(later(() => referrer)))],
  createdAt: [5, moment],
  metadata: [7, optional(mapOf(text))],
  annotations: [8, optional(mapOf(text))],
})

export const DISCOVER = method(
  'ReferrerService/DiscoverPrivate',
  message({digest: [1, text], kind: [2, text], page: [3, pageWanted]}),
  message({referrer: [1, referrer], page: [2, pageGiven]}),
)

// The rest are the artifact CAS's, which takes a digest as bare hex.

export const DESCRIBE_FILE = {
  path: '/cas.v1.ResourceService/Describe',
  request: message({hex: [1, text]}),
  reply: message({file: [1, message({name: [1, text], size: [3, integer]})]}),
}

export const READ_FILE = {
  path: '/google.bytestream.ByteStream/Read',
  request: message({hex: [1, text]}),
  reply: message({data: [10, bytes]}),
}

export const WRITE_FILE = {
  path: '/google.bytestream.ByteStream/Write',
  request: message({resource: [1, text], isLast: [3, flag], data: [10, bytes]}),
  reply: message({size: [1, integer]}),
}
