import type {ReactNode} from 'react'
import type {TalliedScore} from '../../compliance/scorecard.ts'
import {membersOf, nameIn} from '../../compliance/framework.ts'
import {scopeOf} from '../../compliance/requirement.ts'
import type {Framework, Product, Requirement} from '../../model/resources.ts'
import {path} from '../address.ts'
import {Badge, Card, Empty, Link, Pager, Table, Titled} from '../components/index.ts'
import {countText, namesText, numberText} from '../format.ts'
import type {Content, Visit} from '../page.ts'
import {pageOf} from '../paging.ts'
import {resourcePath, subjectPath} from '../paths.ts'
import {scoreColumns} from './lists.tsx'
import {allOfKind, allUsable, labelFor, scoreProducts} from './portfolio.ts'
import {sectionText} from './requirements.tsx'

export async function frameworks({plane, address}: Visit): Promise<Content> {
  const page = pageOf(await allUsable(plane, 'Framework'), address)
  const products = await allOfKind(plane, 'Product')
  return {
    title: 'Frameworks',
    lead: 'The standards that products can be held to: your own, and those that are built in.',
    body: (
      <>
        <Card>
          <Table
            rows={page.items}
            columns={[
              {
                header: 'Framework',
                kind: 'wide',
                cell: ({resource: {metadata}}) => (
                  <Titled note={metadata.description}>
                    <Link to={path`/frameworks/${metadata.name}`}>{labelFor(metadata)}</Link>
                  </Titled>
                ),
              },
              {
                header: 'Requirements',
                kind: 'number',
                cell: ({resource}) => numberText(membersOf(resource.spec).length),
              },
              {
                header: 'Products held to it',
                cell: ({resource}) =>
                  namesText(heldTo(resource, products).map(({metadata}) => labelFor(metadata))) || (
                    <span className="quiet">None</span>
                  ),
              },
              {header: 'Source', kind: 'tight', cell: (row) => <Origin {...row} />},
            ]}
          />
        </Card>
        <Pager next={page.next} />
      </>
    ),
  }
}

export async function framework({plane, address, params: {name}}: Visit<'name'>): Promise<Content> {
  const stored = await plane.getResource({kind: 'Framework', name})
  const resource = stored.resource as Framework
  const held = pageOf(heldTo(resource, await allOfKind(plane, 'Product')), address, 'products', 10)
  const products = (await scoreProducts(plane, held.items)).map(({product, scorecard}) => ({
    metadata: product.metadata,
    version: scorecard?.version,
    score: scorecard?.frameworks.find((one) => one.name === name),
  }))
  const usable = await allUsable(plane, 'Requirement')
  const requirements = new Map(usable.map(({resource: one}) => [one.metadata.name, one]))
  const members = pageOf(membersOf(resource.spec), address, 'cursor', 100)
  return {
    title: labelFor(resource.metadata),
    crumbs: [{label: 'Frameworks', to: '/frameworks'}],
    badge: <Origin resource={resource} builtIn={stored.builtIn} />,
    lead: resource.metadata.description,
    controls: (
      <Link className="button" to={resourcePath(stored)}>
        Definition
      </Link>
    ),
    body: (
      <>
        <Card title="Products" note="Those whose current version is held to it">
          <Table
            rows={products}
            columns={[
              {
                header: 'Product',
                cell: ({metadata, version}) => (
                  <Titled note={version && `Version ${version}`}>
                    <Link to={subjectPath({product: metadata.name}, {framework: name})}>
                      {labelFor(metadata)}
                    </Link>
                  </Titled>
                ),
              },
              ...scoreColumns((row: {score?: TalliedScore}) => row.score),
            ]}
            empty={
              <Empty title="No product is held to it" command={`frameworks: [{ref: ${name}}]`}>
                Add it to a version of a product, and apply that.
              </Empty>
            }
          />
          <Pager name="products" next={held.next} />
        </Card>
        <Card title="Requirements" note="Choose one to see which projects' contracts cover it">
          <Table
            rows={members.items.map((member) => ({
              ...member,
              found: requirements.get(member.name),
            }))}
            groupOf={({section}) => sectionText(section)}
            columns={[
              {
                header: 'Requirement',
                cell: ({name: member, found}) => (
                  <Titled note={found?.metadata.description}>
                    <Link to={path`/coverage/${member}`}>
                      {found ? labelFor(found.metadata) : member}
                    </Link>
                  </Titled>
                ),
              },
              {header: 'Evidence', kind: 'tight', cell: ({found}) => evidenceText(found)},
            ]}
            empty={<Empty title="It has no requirements">Nothing can comply with it.</Empty>}
          />
          <Pager next={members.next} />
        </Card>
      </>
    ),
  }
}

function heldTo({metadata}: Framework, products: Product[]): Product[] {
  return products.filter(({spec}) =>
    spec.versions?.at(-1)?.frameworks?.some(({ref}) => nameIn(ref) === metadata.name),
  )
}

function Origin({resource, builtIn}: {resource: Framework; builtIn: boolean}): ReactNode {
  const isPreview = resource.metadata.annotations?.preview === 'true'
  return <Badge>{builtIn ? `Built in${isPreview ? ', preview' : ''}` : 'Your own'}</Badge>
}

function evidenceText(requirement: Requirement | undefined): string {
  if (!requirement) return 'No such requirement'
  const {policies = [], manual_proofs: proofs = [], active} = requirement.spec
  const parts = [
    policies.length > 0 && countText(policies.length, 'policy', 'policies'),
    proofs.length > 0 && countText(proofs.length, 'proof'),
    scopeOf(requirement) === 'PRODUCT' && 'product scope',
    active === false && 'inactive',
  ]
  return parts.filter(Boolean).join(', ') || 'None named'
}
