import type {Release} from '../../compliance/adjustments.ts'
import type {Setting} from '../../compliance/matching.ts'
import type {LibraryEntry} from '../../model/library.ts'
import {parseMoment} from '../../model/moments.ts'
import type {Kind, Product} from '../../model/resources.ts'
import {LayeredLibrary, type Shelf} from '../../resources/library.ts'
import {deletionsOf, everyNameOfKind, findResource, revisionsOf} from '../../store/resources.ts'
import {END_OF_TIME, settingsAt} from '../../store/settings.ts'
import {UserError} from '../../support/errors.ts'
import type {Context} from './context.ts'
import {loadEntry, shelfOf} from './shelf.ts'

/** An organization as it was at one time. */
export interface Moment extends Setting {
  /** What was stored after this is not seen. */
  until: string
}

/** With no `time`, the present. Names resolve in `proposed` first. */
export async function momentOf(
  context: Context,
  time?: string,
  proposed?: LibraryEntry[],
): Promise<Moment> {
  const given = time === undefined ? undefined : readTime(time)
  const until = given ?? END_OF_TIME
  const library = new LayeredLibrary(given ? shelfAt(context, given) : shelfOf(context), proposed)
  const {autoMatch} = await settingsAt(context, until)
  return {at: given ?? context.now, until, library, autoMatch}
}

/** Every version of every product. */
export async function allReleases({library}: Setting): Promise<Release[]> {
  const releases: Release[] = []
  for (const name of [...new Set(await library.names('Product'))].sort()) {
    const product = await library.find('Product', name)
    if (product) releases.push(...releasesOf(product.resource))
  }
  return releases
}

export function releasesOf({metadata, spec}: Product): Release[] {
  return (spec.versions ?? []).map((version) => ({product: metadata.name, version}))
}

function shelfAt(context: Context, until: string): Shelf {
  const byThen = (event: {created_at: string}): boolean => event.created_at <= until
  const known = new Map<Kind, Promise<string[]>>()
  const names = (kind: Kind): Promise<string[]> => {
    const found = known.get(kind) ?? everyNameOfKind(context, kind)
    known.set(kind, found)
    return found
  }
  return {
    organization: context.caller.organization.name,
    async load(id, digest) {
      // Most names are the catalogue's, and a chart asks for each at every one of its moments.
      if (!(await names(id.kind)).includes(id.name)) return undefined
      const revisions = (await revisionsOf(context, id)).filter(byThen)
      const deletions = (await deletionsOf(context, id)).filter(byThen)
      const current = revisions.at(-1)
      if (!current || deletions.some(({revision}) => revision === current.revision))
        return undefined
      const wanted = digest ? revisions.findLast((one) => one.digest === digest) : current
      const row = await findResource(context, id)
      return row && wanted && loadEntry(context, row, wanted)
    },
    names,
  }
}

function readTime(text: string): string {
  const moment = parseMoment(text)
  if (moment) return moment
  throw new UserError({
    code: 'INVALID_TIME',
    message: `"${text}" is not a time.`,
    next: 'Write it as 2027-03-31, or as 2027-03-31T12:00:00Z.',
  })
}
