import type {ReactNode} from 'react'
import type {TalliedScore} from '../../compliance/scorecard.ts'
import {allPages} from '../../control-plane/answers.ts'
import type {Address} from '../address.ts'
import {
  Card,
  Empty,
  Field,
  Filters,
  Link,
  Pager,
  Table,
  Titled,
  type Column,
} from '../components/index.ts'
import {countText, namesText, numberText} from '../format.ts'
import type {Content, Visit} from '../page.ts'
import {pageOf} from '../paging.ts'
import {subjectPath} from '../paths.ts'
import {allOfKind, labelFor, scoreProducts, scoresOf, type ScoredProduct} from './portfolio.ts'
import {ComplianceBadge, isAssessed, metText, ScoreBar} from './scores.tsx'

export async function products({plane, address}: Visit): Promise<Content> {
  const all = await allOfKind(plane, 'Product')
  const found = matching(all, address, ({metadata}) => `${metadata.name} ${labelFor(metadata)}`)
  const page = pageOf(found, address)
  const scored = await scoreProducts(plane, page.items)
  return {
    title: 'Products',
    lead: `${countText(all.length, 'product')}, each judged by the last version that it lists.`,
    controls: all.length > 0 && <Search />,
    body: (
      <>
        <Card>{all.length > 0 ? <ProductsTable products={scored} /> : <NoProducts />}</Card>
        <Pager next={page.next} />
      </>
    ),
  }
}

export async function projects({plane, address}: Visit): Promise<Content> {
  const all = await allPages((cursor) => plane.listProjects({cursor}))
  const page = pageOf(
    matching(all, address, ({name}) => name),
    address,
  )
  const scores = await scoresOf(plane, {subjects: page.items.map(({name}) => ({project: name}))})
  const rows = page.items.map((project, index) => ({...project, ...scores[index]}))
  return {
    title: 'Projects',
    lead: `${countText(all.length, 'project')}, each judged by its latest version.`,
    controls: all.length > 0 && <Search />,
    body: (
      <>
        <Card>
          <Table
            rows={rows}
            columns={[
              {
                header: 'Project',
                cell: ({name, workflowsCount, versionsCount}) => (
                  <Titled
                    note={`${countText(workflowsCount, 'workflow')}, ${countText(versionsCount, 'version')}`}
                  >
                    <Link to={subjectPath({project: name})}>{name}</Link>
                  </Titled>
                ),
              },
              {header: 'Latest version', cell: (row) => row.latestVersion},
              {header: 'Frameworks', cell: (row) => <Frameworks {...row} />},
              ...scoreColumns((row: (typeof rows)[number]) => row.scorecard),
            ]}
            empty={all.length > 0 ? <NoMatch /> : <NoProjects />}
          />
        </Card>
        <Pager next={page.next} />
      </>
    ),
  }
}

export function ProductsTable({products: rows}: {products: ScoredProduct[]}): ReactNode {
  return (
    <Table
      rows={rows}
      columns={[
        {
          header: 'Product',
          cell: ({product: {metadata}, scorecard}) => (
            <Titled note={scorecard && `Version ${scorecard.version}`}>
              <Link to={subjectPath({product: metadata.name})}>{labelFor(metadata)}</Link>
            </Titled>
          ),
        },
        {
          header: 'Projects',
          cell: ({scorecard}) => scorecard && numberText(scorecard.projects.length),
        },
        {header: 'Frameworks', cell: (row) => <Frameworks {...row} />},
        ...scoreColumns((row: ScoredProduct) => row.scorecard),
      ]}
      empty={<NoMatch />}
    />
  )
}

export function scoreColumns<Row>(
  scoreOf: (row: Row) => TalliedScore | undefined,
): Array<Column<Row>> {
  const metOf = (score?: TalliedScore): ReactNode => isAssessed(score) && metText(score)
  return [
    {header: 'Met', kind: 'number', cell: (row) => metOf(scoreOf(row))},
    {header: 'Score', kind: 'tight', cell: (row) => <ScoreBar score={scoreOf(row)} />},
    {header: 'Status', kind: 'tight', cell: (row) => <ComplianceBadge score={scoreOf(row)} />},
  ]
}

export function NoProducts(): ReactNode {
  return (
    <Empty title="No products yet" command="chainloop explain product">
      A product names the projects that are released together, and the frameworks that they must
      meet. Apply one, and its score appears here.
    </Empty>
  )
}

function NoProjects(): ReactNode {
  return (
    <Empty
      title="No projects yet"
      command="chainloop attestation init --project NAME --workflow build"
    >
      A project appears with its first run.
    </Empty>
  )
}

function NoMatch(): ReactNode {
  return <Empty title="Nothing matches">Try a part of the name, or go to the first page.</Empty>
}

function Search(): ReactNode {
  return (
    <Filters submit="Search">
      <Field name="search" label="Name" type="search" />
    </Filters>
  )
}

function Frameworks({scorecard, problem}: Omit<ScoredProduct, 'product'>): ReactNode {
  const names = namesText(scorecard?.frameworks.map(labelFor) ?? [])
  return names || <span className="quiet">{problem?.message ?? 'None attached'}</span>
}

function matching<T>(items: T[], address: Address, textOf: (item: T) => string): T[] {
  const wanted = address.text('search')?.toLowerCase() ?? ''
  return items.filter((item) => textOf(item).toLowerCase().includes(wanted))
}
