import {MATERIAL_TYPE, type Descriptor} from '../../model/material.ts'
import type {Referrer} from '../../model/runs.ts'
import type {Statement} from '../../model/statement.ts'
import {readBundle} from '../../signing/bundle.ts'
import {findAttestation, type Mention, type StoredAttestation} from '../../store/evidence.ts'
import {findMentions, firstMentions, mentionsIn} from '../../store/mentions.ts'
import {UserError} from '../../support/errors.ts'
import {firstPage} from '../../support/pages.ts'
import {notFound} from '../answers.ts'
import type {Operations} from '../interface.ts'
import {artifactsOfCaller} from './artifacts.ts'
import type {Context} from './context.ts'
import {cursorAfter, readCursor} from './cursors.ts'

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
  const attestation = await findAttestation(context, digest)
  const firsts = await firstMentions(context, digest)
  const kinds = new Set([...(attestation ? ['ATTESTATION'] : []), ...firsts.map((one) => one.kind)])
  const subject = {digest, kind: chooseKind(digest, kinds, kind)}

  const links = await linksAfter(context, subject, cursor, limit + 1)
  const {items, next} = firstPage(links, limit, (last) => last.cursor)
  const references: Referrer[] = []
  for (const link of items) references.push({...(await describe(context, link)), references: []})
  const first = firsts.find((one) => one.kind === subject.kind)
  const root = await describe(context, {...subject, created_at: first?.created_at ?? ''})
  return {result: {...root, references}, next}
}

/**
 * What an attestation mentions never changes, so there a cursor is a count. After that come the
 * attestations that mention the subject, newest first, where it is a position.
 */
async function linksAfter(
  context: Context,
  subject: Mention,
  cursor: string,
  limit: number,
): Promise<Array<Link & {cursor?: string}>> {
  const after = /^\d{1,9}$/.test(cursor) ? undefined : readCursor(cursor)
  const hasOwn = subject.kind === 'ATTESTATION' && !after
  const own = (hasOwn ? await mentionsIn(context, subject.digest) : [])
    .map((link, index) => ({...link, cursor: String(index + 1)}))
    .slice(Number(cursor))
  const others = (await findMentions(context, subject, {after, limit})).map(
    ({attestation_digest: digest, created_at}) => ({
      digest,
      kind: 'ATTESTATION',
      created_at,
      cursor: cursorAfter({createdAt: created_at, id: digest}),
    }),
  )
  return [...own, ...others].slice(0, limit)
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
