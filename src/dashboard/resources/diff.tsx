import {notFound} from '../../control-plane/answers.ts'
import {labelOf} from '../../model/resources.ts'
import {diffLines} from '../../resources/diff.ts'
import {Card, Diff, Empty, Field, Filters} from '../components/index.ts'
import {countText} from '../format.ts'
import type {Content, Visit} from '../page.ts'
import {resourcePath} from '../paths.ts'
import {crumbsOf, kindIn} from './kinds.ts'

/** By default, from the revision before `to`, which by default is the latest. */
export async function diff({plane, address, params}: Visit<'kind' | 'name'>): Promise<Content> {
  const id = {kind: kindIn(params.kind), name: params.name}
  const after = await plane.getResource({...id, revision: address.whole('to', 1)})
  const to = after.revision
  if (!to) throw notFound(`${labelOf(id)} is built in, and has no revisions.`)
  const from = address.whole('from', 1) ?? Math.max(1, to - 1)
  const before = await plane.getResource({...id, revision: from})
  const lines = diffLines(before.resource, after.resource)
  const count = (mark: string): number => lines.filter((line) => line.startsWith(mark)).length
  return {
    title: `Changes from revision ${from} to ${to}`,
    crumbs: [...crumbsOf(id.kind), {label: id.name, to: resourcePath(id, {revision: to})}],
    lead: `${countText(count('+'), 'line')} added, ${countText(count('-'), 'line')} removed.`,
    controls: (
      <Filters submit="Compare">
        <Field name="from" label="From revision" placeholder={String(from)} />
        <Field name="to" label="To revision" placeholder={String(after.latestRevision)} />
      </Filters>
    ),
    body: (
      <Card>{lines.length > 0 ? <Diff lines={lines} /> : <Empty title="They are the same" />}</Card>
    ),
  }
}
