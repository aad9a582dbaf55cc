// A provider's documents are written for Chainloop's CLI, which reads values as Go templates. This
// restores the forms that `chainloop serve` writes as a provider. Any other stays, and is refused.
import {parseOrUndefined} from '../../support/fields.ts'
import type {ReadOf} from './grpc/protobuf.ts'
import type {GET_GROUP, GET_POLICY} from './messages/policies.ts'

export type WirePolicy = ReadOf<typeof GET_POLICY.reply>['document']
export type WireGroup = ReadOf<typeof GET_GROUP.reply>['document']
type FetchPolicy = (ref: string) => Promise<WirePolicy | undefined>

const QUOTED = /\{\{ ("(?:[^"\\]|\\.)*") \}\}/g
const WITH_FALLBACK =
  /^\{\{ if or ([.\w ]+) \}\}((?:\s|\{\{ inputs\.\w+ \}\})+)\{\{ else \}\}([^]*)\{\{ end \}\}$/

export function restorePolicy<D extends WirePolicy | WireGroup>(document: D): D {
  const inputs = document.spec.inputs?.map((input) => ({
    ...input,
    default: input.default && unquoted(input.default),
  }))
  return {...document, spec: {...document.spec, inputs}}
}

export async function restoreGroup(
  given: WireGroup,
  digest: string,
  fetchPolicy: FetchPolicy,
): Promise<WireGroup> {
  const group = structuredClone(restorePolicy(given))
  const {materials = [], attestation = []} = group.spec.policies ?? {}
  for (const member of [...materials.flatMap(({policies = []}) => policies), ...attestation]) {
    const {ref = '', with: values = {}} = member
    for (const [name, text] of Object.entries(values)) {
      const defaultOf = async (): Promise<string | undefined> =>
        (await fetchPolicy(ref))?.spec.inputs?.find((input) => input.name === name)?.default
      values[name] = unquoted(await withoutFallback(text, defaultOf))
    }
    // What the group embeds is served as `GROUP.1` and so on, under the group's own digest.
    const policy = /\.\d+@/.test(ref) && ref.endsWith(`@${digest}`) && (await fetchPolicy(ref))
    if (policy) Object.assign(member, {ref: undefined, embedded: restorePolicy(policy)})
  }
  return group
}

/** Here an unset input leaves the policy its default anyway, so only that fallback can go. */
async function withoutFallback(
  text: string,
  defaultOf: () => Promise<string | undefined>,
): Promise<string> {
  const [, condition, value = '', fallback] = WITH_FALLBACK.exec(text) ?? []
  const used = Array.from(value.matchAll(/inputs\.\w+/g), ([input]) => `.${input}`).join(' ')
  return condition === used && fallback === (await defaultOf()) ? value : text
}

function unquoted(text: string): string {
  return text.replace(QUOTED, (whole, json: string) => (parseOrUndefined(json) as string) ?? whole)
}
