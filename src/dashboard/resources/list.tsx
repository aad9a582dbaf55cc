import type {StoredResource} from '../../control-plane/interface.ts'
import {kindSlug, type Kind} from '../../model/resources.ts'
import {withQuery} from '../address.ts'
import {
  Card,
  Choices,
  Digest,
  Empty,
  Link,
  Pager,
  Table,
  Time,
  Titled,
  type Column,
} from '../components/index.ts'
import type {Content, Visit} from '../page.ts'
import {PAGE_SIZE} from '../paging.ts'
import {resourcePath} from '../paths.ts'
import {KIND_TITLES, kindCrumb, kindIn} from './kinds.ts'

const OWN_COLUMNS: Array<Column<StoredResource>> = [
  {header: 'Set', kind: 'tight', cell: ({set}) => set},
  {header: 'Revision', kind: 'number', cell: ({revision}) => revision},
  {header: 'Changed', kind: 'tight', cell: (one) => <Time at={one.revisionCreatedAt} />},
]

const BUILT_IN_COLUMNS: Array<Column<StoredResource>> = [
  {header: 'Digest', kind: 'tight', cell: ({digest}) => <Digest value={digest} short />},
]

export async function resources({plane, address, params}: Visit<string>): Promise<Content> {
  const kind = kindIn(params.kind ?? 'contract')
  const source = address.oneOf('source', ['built-in'])
  const builtIn = source !== undefined
  const cursor = address.text('cursor')
  const page = await plane.listResources({kind, builtIn, cursor, limit: PAGE_SIZE})
  const tabs = (Object.keys(KIND_TITLES) as Kind[]).map((one) => ({
    label: KIND_TITLES[one],
    to: withQuery(kindCrumb(one).to, {source}),
    current: one === kind,
  }))
  const sources = [
    {label: 'Your own', to: address.path, current: !builtIn},
    {label: 'Built in', to: withQuery(address.path, {source: 'built-in'}), current: builtIn},
  ]
  const plural = KIND_TITLES[kind].toLowerCase()
  const empty = builtIn ? (
    <Empty title={`No ${plural} are built in`} />
  ) : (
    <Empty title={`No ${plural} of your own yet`} command={`chainloop explain ${kindSlug(kind)}`}>
      Write them as YAML, and store them with "chainloop apply -f".
    </Empty>
  )
  return {
    title: 'Resources',
    lead: 'The rules as they were applied. Every change makes a revision, and none is ever altered.',
    controls: <Choices label="Source" look="segments" choices={sources} />,
    body: (
      <>
        <Choices label="Kinds" look="tabs" choices={tabs} />
        <Card>
          <Table
            rows={page.items}
            columns={[
              {
                header: 'Name',
                cell: (one) => (
                  <Titled
                    note={one.resource.metadata.description ?? one.resource.metadata.displayName}
                  >
                    <Link to={resourcePath(one, {source})}>{one.name}</Link>
                  </Titled>
                ),
              },
              ...(builtIn ? BUILT_IN_COLUMNS : OWN_COLUMNS),
            ]}
            empty={empty}
          />
        </Card>
        <Pager next={page.next} />
      </>
    ),
  }
}
