import {EDIT_SOURCES, EDIT_STATUSES} from '../../model/trace.ts'
import {Card, Empty, Field, Filters, Link, Pager, Select} from '../components/index.ts'
import type {Content, Visit} from '../page.ts'
import {PAGE_SIZE} from '../paging.ts'
import {periodOf} from '../period.ts'
import {EditEntry, SOURCES, STATUSES} from './edit.tsx'
import {sessionPath, tabbedPage} from './parts.tsx'

const SHORT_ID_LENGTH = 8

export async function trail({plane, address, now}: Visit): Promise<Content> {
  const period = periodOf(address, now)
  const {items, next} = await plane.searchEdits({
    days: period.days,
    search: address.text('search'),
    status: address.oneOf('status', EDIT_STATUSES),
    source: address.oneOf('source', EDIT_SOURCES),
    cursor: address.text('cursor'),
    limit: PAGE_SIZE,
  })
  const statuses = EDIT_STATUSES.map((name): [string, string] => [name, STATUSES[name].label])
  return tabbedPage(
    period,
    'The edits that agents proposed in signed sessions, and what became of each. Newest first.',
    <>
      <Filters keep={['period']} submit="Search">
        <Field
          name="search"
          label="Search"
          type="search"
          placeholder="Prompt, file, reason, model, user or project"
        />
        <Select name="status" label="Status" options={statuses} />
        <Select name="source" label="Source" options={Object.entries(SOURCES)} />
      </Filters>
      <Card>
        {items.length === 0 && (
          <Empty title="No edits found">Try a longer period, or fewer filters.</Empty>
        )}
        {items.map((edit, index) => (
          <EditEntry key={index} edit={edit}>
            <Link to={sessionPath(edit.session)}>
              Session {edit.session.slice(0, SHORT_ID_LENGTH)}
            </Link>
            {` · ${edit.user ?? 'unknown user'} · ${edit.project} · `}
          </EditEntry>
        ))}
      </Card>
      <Pager next={next} />
    </>,
  )
}
