import {percentageOf} from '../../compliance/framework.ts'
import {allPages} from '../../control-plane/answers.ts'
import {
  MAX_SCORED_SUBJECTS,
  type Scored,
  type ScoresRequest,
} from '../../control-plane/compliance-operations.ts'
import type {Score, Scorecard, Status, Tally} from '../../model/compliance.ts'
import type {Kind, Product, ResourcesByKind} from '../../model/resources.ts'
import type {Visit} from '../page.ts'

type Plane = Visit['plane']

export interface ScoredProduct extends Scored {
  product: Product
}

export async function allOfKind<K extends Kind>(
  plane: Plane,
  kind: K,
  builtIn = false,
): Promise<Array<ResourcesByKind[K]>> {
  const stored = await allPages((cursor) => plane.listResources({kind, builtIn, cursor}))
  return stored.map(({resource}) => resource as ResourcesByKind[K])
}

/** The organization's own, then the built-in ones that none of those hides. */
export async function allUsable<K extends Kind>(
  plane: Plane,
  kind: K,
): Promise<Array<{resource: ResourcesByKind[K]; builtIn: boolean}>> {
  const own = await allOfKind(plane, kind)
  const names = new Set(own.map(({metadata}) => metadata.name))
  const builtIn = (await allOfKind(plane, kind, true)).filter(
    (one) => !names.has(one.metadata.name),
  )
  return [...own, ...builtIn].map((resource, index) => ({resource, builtIn: index >= own.length}))
}

export function labelFor({name, displayName}: {name: string; displayName?: string}): string {
  return displayName || name
}

/** As `getScores`, for any number of subjects. */
export async function scoresOf(plane: Plane, request: ScoresRequest): Promise<Scored[]> {
  const scores: Scored[] = []
  for (let start = 0; start < request.subjects.length; start += MAX_SCORED_SUBJECTS) {
    const subjects = request.subjects.slice(start, start + MAX_SCORED_SUBJECTS)
    scores.push(...(await plane.getScores({...request, subjects})).scores)
  }
  return scores
}

/** Each by the last version that it lists. */
export async function scoreProducts(
  plane: Plane,
  products: Product[],
  at?: string,
): Promise<ScoredProduct[]> {
  const subjects = products.map(({metadata}) => ({product: metadata.name}))
  const scores = await scoresOf(plane, {subjects, at})
  return products.map((product, index) => ({product, ...scores[index]}))
}

/**
 * All of their requirements as one score. A product with nothing to judge counts as one that is
 * not met, so that the total is 100% only when every product complies.
 */
export function totalOf(scores: Scored[]): Score {
  const cards = scores.flatMap(({scorecard}) => scorecard ?? [])
  const compliant = scores.length > 0 && scores.every(({scorecard}) => scorecard?.compliant)
  if (!cards.some((card) => card.total > 0 || card.compliant))
    return {score: 0, met: 0, total: 0, compliant}
  const unjudged = scores.filter(({scorecard: card}) => !card?.total && !card?.compliant).length
  const met = sumOf(cards, (card) => card.met)
  const total = sumOf(cards, (card) => card.total) + unjudged
  return {score: percentageOf(met, total, compliant), met, total, compliant}
}

export function tallyAcross(cards: Scorecard[]): Tally {
  const statuses = new Set(cards.flatMap(({counts}) => Object.keys(counts) as Status[]))
  const counts = [...statuses].map((status) => [
    status,
    sumOf(cards, (card) => card.counts[status] ?? 0),
  ])
  return {counts: Object.fromEntries(counts), overrides: sumOf(cards, (card) => card.overrides)}
}

export function sumOf<T>(items: T[], valueOf: (item: T) => number): number {
  return items.reduce((sum, item) => sum + valueOf(item), 0)
}
