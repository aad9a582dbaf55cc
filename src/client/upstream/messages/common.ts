import type {Method} from '../grpc/client.ts'
import {choice, flag, integer, message, optional, text, type Message} from '../grpc/protobuf.ts'

// Each message lists only the fields that are used here, under names of our own.

export const nothing = message({})
export const moment = optional(message({seconds: [1, integer], nanoseconds: [2, integer]}))
export const pageWanted = message({cursor: [1, text], limit: [3, integer]})
export const pageGiven = optional(message({next: [1, text]}))

export const runnerType = choice([
  'RUNNER_TYPE_UNSPECIFIED',
  'GITHUB_ACTION',
  'GITLAB_PIPELINE',
  'AZURE_PIPELINE',
  'JENKINS_JOB',
  'CIRCLECI_BUILD',
  'DAGGER_PIPELINE',
  'TEAMCITY_PIPELINE',
  'TEKTON_PIPELINE',
  'CHAINLOOP_SANDBOX',
])

/** Where an organization keeps files, and a short-lived token for the artifact CAS. */
export const storageGrant = message({
  token: [2, text],
  backend: [
    3,
    message({
      id: [1, text],
      limits: [9, optional(message({maxBytes: [1, integer]}))],
      isInline: [10, flag],
      name: [11, text],
      isFallback: [14, flag],
    }),
  ],
})

/** A method of the control plane. `name` is `Service/Method`. */
export function method<Request, Reply>(
  name: string,
  request: Message<unknown, Request>,
  reply: Message<Reply, never>,
  options: {once?: boolean} = {},
): Method<Request, Reply> {
  return {path: `/controlplane.v1.${name}`, request, reply, ...options}
}

export function timeOf(value?: {seconds: number; nanoseconds: number}): string | undefined {
  if (!value) return undefined
  return new Date(value.seconds * 1000 + value.nanoseconds / 1e6).toJSON() ?? undefined
}
