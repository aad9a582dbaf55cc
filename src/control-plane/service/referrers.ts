import {MATERIAL_TYPE, type Descriptor} from '../../model/material.ts'
import type {Referrer} from '../../model/runs.ts'
import type {Statement} from '../../model/statement.ts'
import {readBundle} from '../../signing/bundle.ts'
import {
  findAttestation,
  findMentions,
  type Mention,
  type StoredAttestation,
} from '../../store/evidence.ts'
import {UserError} from '../../support/errors.ts'
import {notFound} from '../answers.ts'
import type {Operations} from '../interface.ts'
import {artifactsOfCaller} from './artifacts.ts'
import type {Context} from './context.ts'

type Link = Mention & {created_at: string}

export function mentionsOf({subject, predicate}: Statement): Mention[] {
  const mention = ({digest = {}}: Descriptor, kind: unknown): Mention[] =>
    Object.entries(digest).map(([algorithm, hex]) => ({
      digest: `${algorithm}:${hex}`,
      kind: String(kind),
    }))
  const {materials = []} = predicate
  return [
    ...materials.flatMap((material) => mention(material, material.annotations?.[MATERIAL_TYPE])),
    ...subject
      .filter(({name}) => name === 'git.head')
      .flatMap((head) => mention(head, 'GIT_HEAD_COMMIT')),
  ]
}

/** An attestation with what it mentions, or a material or commit with the attestations of it. */
export async function discover(
  context: Context,
  {digest, kind, limit = 20, cursor = '0'}: Parameters<Operations['discover']>[0],
): ReturnType<Operations['discover']> {
  if (!/^\d{1,9}$/.test(cursor)) {
    throw new UserError({
      code: 'INVALID_REQUEST',
      message: `"${cursor}" is not a cursor from this list.`,
    })
  }
  const attestation = await findAttestation(context, digest)
  const mentions = await findMentions(context, 'digest', digest)
  const kinds = new Set([
    ...(attestation ? ['ATTESTATION'] : []),
    ...mentions.map((one) => one.kind),
  ])
  const chosen = chooseKind(digest, kinds, kind)

  const ofKind = mentions.filter((mention) => mention.kind === chosen)
  const links: Link[] = ofKind.map((one) => ({
    ...one,
    digest: one.attestation_digest,
    kind: 'ATTESTATION',
  }))
  if (chosen === 'ATTESTATION')
    links.unshift(...(await findMentions(context, 'attestation_digest', digest)))

  const start = Number(cursor)
  const references: Referrer[] = []
  for (const link of links.slice(start, start + limit))
    references.push(await describe(context, link))
  const root = await describe(context, {
    digest,
    kind: chosen,
    created_at: ofKind.at(-1)?.created_at ?? '',
  })
  const next = start + limit < links.length ? String(start + limit) : undefined
  return {result: {...root, references}, next}
}

function chooseKind(digest: string, kinds: Set<string>, wanted: string | undefined): string {
  const candidates = [...kinds].filter((kind) => !wanted || kind === wanted)
  if (!candidates[0])
    throw notFound(`No attestation mentions ${digest}${wanted ? ` as ${wanted}` : ''}.`)
  if (candidates.length === 1) return candidates[0]
  throw new UserError({
    code: 'AMBIGUOUS',
    message: `${digest} is known as several kinds: ${candidates.sort().join(', ')}.`,
    next: 'Choose one with --kind.',
  })
}

async function describe(
  context: Context,
  {digest, kind, created_at: createdAt}: Link,
): Promise<Referrer> {
  const attestation = kind === 'ATTESTATION' && (await findAttestation(context, digest))
  if (attestation) return describeAttestation(attestation)
  return {
    digest,
    kind,
    downloadable: (await artifactsOfCaller(context, [digest])).length > 0,
    createdAt,
  }
}

function describeAttestation({digest, bundle, createdAt}: StoredAttestation): Referrer {
  const {predicate} = JSON.parse(readBundle(bundle, digest).payload.toString()) as Statement
  const {name, project, team, organization, contractName, contractVersion, projectVersion} =
    predicate.metadata
  const metadata = {
    name,
    project,
    team,
    organization,
    contractName,
    contractVersion,
    projectVersion,
    projectVersionPrerelease: String(predicate.metadata.projectVersionPrerelease),
    hasPolicyViolations: String(Boolean(predicate.policyHasViolations)),
    hasGatedPolicyViolations: String(Boolean(predicate.policyHasGatedViolations)),
  }
  return {
    digest,
    kind: 'ATTESTATION',
    downloadable: true,
    createdAt,
    metadata,
    annotations: predicate.annotations,
  }
}
