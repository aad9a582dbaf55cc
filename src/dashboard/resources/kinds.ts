import {notFound} from '../../control-plane/answers.ts'
import {KINDS, kindSlug, type Kind} from '../../model/resources.ts'
import {path} from '../address.ts'
import type {Crumb} from '../page.ts'

/** In the order of the tabs. */
export const KIND_TITLES: Record<Kind, string> = {
  Contract: 'Contracts',
  Policy: 'Policies',
  PolicyGroup: 'Policy groups',
  Requirement: 'Requirements',
  Framework: 'Frameworks',
  Product: 'Products',
}

export function kindIn(slug: string): Kind {
  const kind = KINDS.find((one) => kindSlug(one) === slug)
  if (kind) return kind
  throw notFound(
    `"${slug}" is no kind of resource.`,
    `They are: ${KINDS.map(kindSlug).join(', ')}.`,
  )
}

export function kindCrumb(kind: Kind): Crumb {
  return {label: KIND_TITLES[kind], to: path`/resources/${kindSlug(kind)}`}
}

export function crumbsOf(kind: Kind): Crumb[] {
  return [{label: 'Resources', to: '/resources'}, kindCrumb(kind)]
}
