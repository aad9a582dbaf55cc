import type {ReactNode} from 'react'
import type {ControlPlane} from '../control-plane/interface.ts'
import type {Address} from './address.ts'

/** In the order of the navigation. Each leads to the first page that is in it. */
export const SECTIONS = [
  'Overview',
  'Products',
  'Projects',
  'Frameworks',
  'Runs',
  'Resources',
  'AI coding',
] as const

export type Section = (typeof SECTIONS)[number]

/** All that a page may know. It sees what its visitor's token sees through the API. */
export interface Visit<Parameter extends string = never> {
  plane: Omit<ControlPlane, 'close'>
  /** The `:name` parts of the path. */
  params: Record<Parameter, string>
  address: Address
  now: Date
}

export interface Crumb {
  label: string
  to: string
}

export interface Content {
  title: string
  /** The pages above this one, outermost first. */
  crumbs?: Crumb[]
  /** Beside the title. */
  badge?: ReactNode
  /** A line under the title. */
  lead?: ReactNode
  /** Opposite the title: a period selector, say. */
  controls?: ReactNode
  body: ReactNode
}

/** Always sent as an attachment, since users chose its bytes. */
export interface Download {
  fileName: string
  size: number
  bytes: AsyncIterable<Buffer> | Buffer
}

/** A `UserError` that it throws is shown as a page. */
export type Page = (visit: Visit<string>) => Promise<Content | Download>

export interface PageEntry {
  path: string
  section: Section
  /** Imports the page, so that nothing loads React before someone looks. */
  load: () => Promise<Page>
}
