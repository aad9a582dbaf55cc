import type {ReactNode} from 'react'
import {totalOf} from '../../model/session-pushes.ts'
import type {SessionRecord} from '../../model/session-stats.ts'
import {compareText, groupBy} from '../../support/records.ts'
import {amountText, dollarText} from '../../trace/figures.ts'
import {path, type Address} from '../address.ts'
import {
  Badge,
  Card,
  Digest,
  Empty,
  ExternalLink,
  Facts,
  Link,
  Pager,
  Table,
  Time,
  Titled,
} from '../components/index.ts'
import {countText} from '../format.ts'
import {pageOf} from '../paging.ts'
import {Known, VerdictBadge} from './parts.tsx'

const FILES_PER_PAGE = 100
const MAX_MESSAGES = 10
const MAX_PUSHES = 10
const SHORT_SHA_LENGTH = 10

type Props = {session: SessionRecord}

export function Policies({session: {policies, pushes}}: Props): ReactNode {
  return (
    <Card title="Policies" note={pushes.length > 1 && 'The worst result of its pushes'}>
      {policies.length === 0 && <p className="quiet">No policy judged this session.</p>}
      {policies.map(({name, status, gate, messages}) => (
        <div key={name} className="ai-figure">
          <div className="inline">
            <VerdictBadge verdict={status} />
            <strong>{name}</strong>
            {gate && <Badge>Gate</Badge>}
          </div>
          {messages.slice(0, MAX_MESSAGES).map((message, index) => (
            <p key={index} className="quiet small">
              {String(message)}
            </p>
          ))}
          {messages.length > MAX_MESSAGES && (
            <p className="quiet small">The run has {messages.length - MAX_MESSAGES} more.</p>
          )}
        </div>
      ))}
    </Card>
  )
}

export function Evidence({session: {pushes}}: Props): ReactNode {
  const isCut = pushes.length > MAX_PUSHES
  return (
    <Card title="Signed runs" note={isCut && `The last ${MAX_PUSHES} of ${pushes.length}`}>
      {pushes
        .slice(-MAX_PUSHES)
        .reverse()
        .map(({runId, storedAt, attestationDigest}, index) => (
          <div key={index}>
            <Link to={path`/runs/${runId}`}>
              <Time at={storedAt} />
            </Link>
            <div className="quiet">
              <Digest value={attestationDigest} short />
            </div>
          </div>
        ))}
    </Card>
  )
}

export function Usage({session: {usage, modelUsage}}: Props): ReactNode {
  return (
    <Card title="Usage">
      {usage ? (
        <Facts
          items={[
            ['Input', countText(usage.input, 'token')],
            ['Output', countText(usage.output, 'token')],
            ['Cache read', countText(usage.cacheRead, 'token')],
            ['Cache write', countText(usage.cacheWrite, 'token')],
          ]}
        />
      ) : (
        <p className="quiet">The evidence has no token counts.</p>
      )}
      <Table
        rows={modelUsage}
        columns={[
          {header: 'Model', cell: ({model}) => model},
          {
            header: 'Tokens',
            kind: 'number',
            cell: ({totalTokens}) => <Known>{amountText(totalTokens)}</Known>,
          },
          {
            header: 'Cost',
            kind: 'number',
            cell: ({costUsd}) => <Known>{dollarText(costUsd)}</Known>,
          },
        ]}
      />
    </Card>
  )
}

export function About({session}: Props): ReactNode {
  const requests = session.pullRequests.map(({url, number, title, merged}) => (
    <div key={url}>
      <ExternalLink url={url}>{`#${number} ${title}`}</ExternalLink>{' '}
      {merged && <Badge tone="info">Merged</Badge>}
    </div>
  ))
  return (
    <Card title="Details">
      <Facts
        items={[
          ['Session', <code>{session.id}</code>],
          ['Repository', session.repository],
          ['Branch', session.branch],
          ['Pull request', requests.length > 0 && requests],
        ]}
      />
    </Card>
  )
}

export function Changes({session: {work}, address}: Props & {address: Address}): ReactNode {
  const byPath = groupBy(
    work.flatMap(({files}) => files),
    (file) => file.path,
  )
  const files = [...byPath]
    .map(([name, parts]) => ({
      name,
      ai: totalOf(parts.map(({aiLines}) => aiLines)),
      human: totalOf(parts.map(({humanLines}) => humanLines)),
    }))
    .sort((a, b) => (b.ai ?? 0) - (a.ai ?? 0) || compareText(a.name, b.name))
  const {items, next} = pageOf(files, address, 'cursor', FILES_PER_PAGE)
  return (
    <>
      <Card title="Files" note="Lines that its commits added, by this session and by people">
        <Table
          rows={items}
          empty={<Empty title="The evidence names no files" />}
          columns={[
            {header: 'File', cell: ({name}) => <code>{name}</code>},
            {header: 'AI', kind: 'number', cell: ({ai}) => <Known>{amountText(ai)}</Known>},
            {
              header: 'Human',
              kind: 'number',
              cell: ({human}) => <Known>{amountText(human)}</Known>,
            },
          ]}
        />
      </Card>
      <Pager next={next} />
      <Card title="Commits" note="As they were last attested">
        <Table
          rows={work.flatMap(({commits}) => commits)}
          empty={<Empty title="The evidence names no commits" />}
          columns={[
            {header: 'Subject', cell: ({subject}) => <Titled>{subject || <Known />}</Titled>},
            {
              header: 'Commit',
              kind: 'tight',
              cell: ({sha}) => <code title={sha}>{sha.slice(0, SHORT_SHA_LENGTH)}</code>,
            },
          ]}
        />
      </Card>
    </>
  )
}
