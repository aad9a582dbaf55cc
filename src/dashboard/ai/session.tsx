import type {ReactNode} from 'react'
import type {Page} from '../../control-plane/interface.ts'
import type {SessionRecord} from '../../model/session-stats.ts'
import {totalOf} from '../../model/session-pushes.ts'
import type {Edit} from '../../model/trace.ts'
import {UserError} from '../../support/errors.ts'
import {diffOf} from '../../trace/edit-diff.ts'
import {amountText, dollarText} from '../../trace/figures.ts'
import {shortened} from '../../trace/shortened.ts'
import {editsInConversation} from '../../trace/transcript-edits.ts'
import {
  Badge,
  Card,
  Choices,
  Columns,
  Empty,
  Pager,
  Stat,
  Stats,
  Time,
} from '../components/index.ts'
import {countText, durationText} from '../format.ts'
import type {Content, Visit} from '../page.ts'
import {PAGE_SIZE, pageOf} from '../paging.ts'
import {Conversation, readConversation, TOO_LARGE} from './conversation.tsx'
import {EditEntry} from './edit.tsx'
import {compactText, dotted, sessionPath} from './parts.tsx'
import {About, Changes, Evidence, Policies, Usage} from './session-facts.tsx'

const TITLE_LENGTH = 90
const TURNS_PER_PAGE = 100

const TABS = {
  conversation: {label: 'Conversation', show: conversationOf},
  edits: {label: 'Edits', show: editsOf},
  changes: {label: 'Files and commits', show: changesOf},
}
type Tab = keyof typeof TABS

export async function session(visit: Visit): Promise<Content> {
  const {plane, address} = visit
  const id = address.text('id')
  if (!id) throw new UserError({code: 'INVALID_REQUEST', message: 'The address names no session.'})
  const names = Object.keys(TABS) as Tab[]
  const tab = address.oneOf('tab', names) ?? 'conversation'
  const record = await plane.getSession({session: id})
  const choices = names.map((name) => ({
    label: TABS[name].label,
    to: sessionPath(id, {tab: name}),
    current: name === tab,
  }))
  return {
    title: shortened(record.prompt || `Session ${id}`, TITLE_LENGTH),
    crumbs: [
      {label: 'AI coding', to: '/ai'},
      {label: 'Sessions', to: '/ai/sessions'},
    ],
    badge: record.verdict === 'failed' && <Badge tone="bad">Failed a policy</Badge>,
    lead: dotted(record.user ?? 'Unknown user', record.project, record.agent),
    body: (
      <>
        <Figures session={record} />
        <Columns layout="lead">
          <div className="stack">
            <Choices label="Session" choices={choices} look="tabs" />
            {await TABS[tab].show(visit, record)}
          </div>
          <div className="stack">
            <Policies session={record} />
            <Evidence session={record} />
            <Usage session={record} />
            <About session={record} />
          </div>
        </Columns>
      </>
    ),
  }
}

function Figures({session}: {session: SessionRecord}): ReactNode {
  const {aiLines, totalTokens, costUsd, startedAt, endedAt, work} = session
  const humanLines = totalOf(work.map((part) => part.humanLines))
  const milliseconds = Date.parse(endedAt ?? '') - Date.parse(startedAt)
  return (
    <Stats>
      <Stat label="AI lines" value={aiLines === undefined ? 'Unknown' : amountText(aiLines)}>
        {humanLines !== undefined && `Beside ${countText(humanLines, 'human line')} in its commits`}
      </Stat>
      <Stat label="Estimated cost" value={costUsd === undefined ? 'Unknown' : dollarText(costUsd)}>
        {costUsd === undefined ? 'No token counts, or no list price' : 'At list prices'}
      </Stat>
      <Stat label="Tokens" value={totalTokens === undefined ? 'Unknown' : compactText(totalTokens)}>
        Input and output, without the cache
      </Stat>
      <Stat label="Duration" value={milliseconds >= 0 ? durationText(milliseconds) : 'Unknown'}>
        From <Time at={startedAt} />
      </Stat>
    </Stats>
  )
}

async function conversationOf({plane, address}: Visit, record: SessionRecord): Promise<ReactNode> {
  const turns = await readConversation(plane, record)
  return turns ? <Conversation {...pageOf(turns, address, 'cursor', TURNS_PER_PAGE)} /> : TOO_LARGE
}

async function editsOf({plane, address}: Visit, record: SessionRecord): Promise<ReactNode> {
  const listed = (cursor?: string): Promise<Page<Edit>> =>
    plane.searchEdits({session: record.id, limit: PAGE_SIZE, cursor})
  const [first, cursor] = [await listed(), address.text('cursor')]
  if (first.items.length > 0) return <Edits {...(cursor ? await listed(cursor) : first)} />

  // Chainloop's own materials list no edits, but their transcript has the calls.
  const turns = await readConversation(plane, record)
  if (!turns) return TOO_LARGE
  const {items, next} = pageOf(editsInConversation(turns, record.startedAt).reverse(), address)
  const edits = items.map(({asked = [], ...edit}) => ({...edit, diff: diffOf(asked)}))
  return <Edits items={edits} next={next} />
}

function Edits({items, next}: Page<Edit>): ReactNode {
  return (
    <>
      <Card>
        {items.length === 0 && <Empty title="The evidence lists no edits" />}
        {items.map((edit, index) => (
          <EditEntry key={index} edit={edit} open />
        ))}
      </Card>
      <Pager next={next} />
    </>
  )
}

async function changesOf({address}: Visit, record: SessionRecord): Promise<ReactNode> {
  return <Changes session={record} address={address} />
}
