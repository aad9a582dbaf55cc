import type {ReactNode} from 'react'
import {allPages, ifFound} from '../../control-plane/answers.ts'
import type {HistoryEvent, StoredResource} from '../../control-plane/interface.ts'
import {labelOf, type ResourceId} from '../../model/resources.ts'
import {renderResources} from '../../resources/render.ts'
import {path, withQuery, type Address} from '../address.ts'
import {
  Badge,
  Card,
  CodeBlock,
  Columns,
  Digest,
  Facts,
  Link,
  Notice,
  Pager,
  Time,
  Titled,
} from '../components/index.ts'
import type {Content, Visit} from '../page.ts'
import {pageOf} from '../paging.ts'
import {resourcePath, subjectPath} from '../paths.ts'
import {crumbsOf, kindIn} from './kinds.ts'

const ROWS = 10

export async function resource(visit: Visit<'kind' | 'name'>): Promise<Content> {
  const {plane, address, params} = visit
  const id = {kind: kindIn(params.kind), name: params.name}
  const revision = address.whole('revision', 1)
  const stored = (await findBuiltIn(visit, id)) ?? (await plane.getResource({...id, revision}))
  const history = stored.builtIn
    ? undefined
    : await ifFound(allPages((cursor) => plane.getHistory({...id, cursor})))
  const {builtIn, latestRevision, deletedAt} = stored
  const {description, displayName} = stored.resource.metadata
  return {
    title: id.name,
    crumbs: crumbsOf(id.kind),
    badge: <Badge>{builtIn ? 'Built in' : `Revision ${stored.revision}`}</Badge>,
    lead: [displayName, description].filter(Boolean).join(' · '),
    controls: !deletedAt && <StatusLink {...id} />,
    body: (
      <>
        {deletedAt && (
          <Notice tone="warn">
            It was deleted on <Time at={deletedAt} />.
          </Notice>
        )}
        {stored.revision !== latestRevision && (
          <Notice tone="info">
            This is an earlier revision. The latest is{' '}
            <Link to={resourcePath(id, {revision: latestRevision})}>revision {latestRevision}</Link>
            .
          </Notice>
        )}
        <Columns layout="lead">
          <Card title="Definition">
            <CodeBlock>{renderResources([stored.resource])}</CodeBlock>
          </Card>
          <div className="stack">
            <Card title="Details">
              <Facts
                items={[
                  ['Applied', stored.revisionCreatedAt && <Time at={stored.revisionCreatedAt} />],
                  ['Set', stored.set],
                  ['Digest', <Digest value={stored.digest} />],
                ]}
              />
            </Card>
            {history && <Revisions id={id} events={history} address={address} />}
            <Users stored={stored} address={address} />
          </div>
        </Columns>
      </>
    ),
  }
}

/** By its name alone, a built-in resource may be hidden by one of the organization's. */
async function findBuiltIn(
  {plane, address}: Visit,
  id: ResourceId,
): Promise<StoredResource | undefined> {
  if (!address.oneOf('source', ['built-in'])) return undefined
  const named = await plane.getResource(id)
  if (named.builtIn) return named
  const all = await allPages((cursor) =>
    plane.listResources({kind: id.kind, builtIn: true, cursor}),
  )
  return all.find(({name}) => name === id.name)
}

function StatusLink({kind, name}: ResourceId): ReactNode {
  const links: Record<string, [string, string]> = {
    Product: ['Compliance', subjectPath({product: name})],
    Framework: ['Compliance', path`/frameworks/${name}`],
    Requirement: ['Coverage', path`/coverage/${name}`],
  }
  const [label, to] = links[kind] ?? []
  return (
    to && (
      <Link className="button" to={to}>
        {label}
      </Link>
    )
  )
}

function Revisions(props: {id: ResourceId; events: HistoryEvent[]; address: Address}): ReactNode {
  const {id, events, address} = props
  const page = pageOf(events.toReversed(), address, 'history', ROWS)
  return (
    <Card id="revisions" title="Revisions">
      <div className="entries">
        {page.items.map(({revision, action, digest, actor, createdAt}, index) => (
          <div key={index}>
            <div className="spread">
              <div>
                <Titled
                  note={
                    <>
                      <Time at={createdAt} /> by {actor}
                    </>
                  }
                >
                  <Link to={resourcePath(id, {revision})}>Revision {revision}</Link>{' '}
                  <span className="quiet">{action}</span>
                </Titled>
              </div>
              {digest && revision > 1 && (
                <Link to={resourcePath(id, {to: revision}, '/diff')}>Changes</Link>
              )}
            </div>
          </div>
        ))}
      </div>
      <Pager name="history" next={page.next} />
    </Card>
  )
}

function Users({stored, address}: {stored: StoredResource; address: Address}): ReactNode {
  const users = [
    ...(stored.usedBy ?? []).map((id) => ({label: labelOf(id), to: resourcePath(id)})),
    ...(stored.workflows ?? []).map(({project, name}) => ({
      label: `${project} / ${name}`,
      to: withQuery('/runs', {project, workflow: name}),
    })),
  ]
  if (users.length === 0) return null
  const page = pageOf(users, address, 'users')
  return (
    <Card title="Used by">
      <div className="legend">
        {page.items.map(({label, to}) => (
          <Link key={to} to={to}>
            {label}
          </Link>
        ))}
      </div>
      <Pager name="users" next={page.next} />
    </Card>
  )
}
