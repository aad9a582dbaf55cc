import type {ReactNode} from 'react'
import {reservationOf} from '../../compliance/scorecard.ts'
import {
  Card,
  Columns,
  Empty,
  Link,
  Notice,
  Stat,
  Stats,
  Table,
  Titled,
} from '../components/index.ts'
import {countText, namesText, numberText} from '../format.ts'
import type {Content, Visit} from '../page.ts'
import {evidencePath, subjectPath} from '../paths.ts'
import {RunsTable} from '../runs/list.tsx'
import {NoProducts, ProductsTable} from './lists.tsx'
import {
  allOfKind,
  labelFor,
  scoreProducts,
  sumOf,
  tallyAcross,
  totalOf,
  type ScoredProduct,
} from './portfolio.ts'
import {Breakdown, isAssessed, metText, StatusBadge, worstFirst} from './scores.tsx'
import {loadTrend, TrendCard, TrendDelta, type Trend} from './trend.tsx'

const ROWS = 6

export async function overview({plane, address, now}: Visit): Promise<Content> {
  const products = await allOfKind(plane, 'Product')
  const scored = await scoreProducts(plane, products)
  const projects = sumOf(scored, ({scorecard}) => scorecard?.projects.length || 1)
  const trend = await loadTrend(
    address,
    {at: now, score: totalOf(scored), projects},
    async (at) => {
      const then = await scoreProducts(plane, products, at)
      return totalOf(then.filter(({problem}) => problem?.code !== 'NOT_FOUND'))
    },
  )
  const runs = await plane.listRuns({limit: ROWS})
  return {
    title: 'Overview',
    lead: 'How the current version of each product stands against its frameworks.',
    body: (
      <>
        {products.length > 0 ? (
          <Portfolio scored={scored} trend={trend} />
        ) : (
          <Card>
            <NoProducts />
          </Card>
        )}
        <Card title="Latest runs" aside={<Link to="/runs">All runs</Link>}>
          <RunsTable runs={runs.items} />
        </Card>
      </>
    ),
  }
}

function Portfolio({scored, trend}: {scored: ScoredProduct[]; trend: Trend}): ReactNode {
  const cards = scored.flatMap(({scorecard}) => scorecard ?? [])
  const total = totalOf(scored)
  const tally = tallyAcross(cards)
  const {FAIL = 0, EXCEPTION = 0} = tally.counts
  const compliant = cards.filter((card) => card.compliant).length
  const reserved = cards.filter(reservationOf).length
  const unassessed = scored.filter(({scorecard}) => !isAssessed(scorecard)).length
  const scoreOf = ({scorecard}: ScoredProduct): number => scorecard?.score ?? 0
  const lowest = scored.toSorted((left, right) => scoreOf(left) - scoreOf(right))
  const isScored = total.total > 0 || total.compliant
  return (
    <>
      <Stats>
        <Stat label="Compliance score" value={isScored ? `${total.score}%` : 'None'}>
          <TrendDelta trend={trend} />
        </Stat>
        <Stat label="Products compliant" value={<Share met={compliant} total={scored.length} />}>
          {numberText(scored.length - compliant - unassessed)} not compliant
          {unassessed > 0 && `, ${numberText(unassessed)} not assessed`}
          {reserved > 0 && (
            <p>
              {countText(reserved, 'complies', 'comply')} with an exception, override or grace
              period
            </p>
          )}
        </Stat>
        <Stat label="Requirements met" value={<Share {...total} />}>
          {numberText(total.total - total.met)} not met, {numberText(FAIL)} of them failing
        </Stat>
        <Stat label="Requirements excepted" value={numberText(EXCEPTION)}>
          Left out of the score
        </Stat>
      </Stats>
      {unassessed > 0 && isScored && (
        <Notice tone="warn">
          {countText(unassessed, 'product has', 'products have')} nothing to be judged by. Such a
          product counts as one requirement that is not met.
        </Notice>
      )}
      <Columns layout="lead">
        <TrendCard trend={trend} />
        <Card title="Requirements by status" note="Each is judged once for each project">
          <Breakdown {...tally} total={total.total} />
        </Card>
      </Columns>
      <Card
        title="Products"
        note="Lowest score first"
        aside={<Link to="/products">All products</Link>}
      >
        <ProductsTable products={lowest.slice(0, ROWS)} />
      </Card>
      {isScored && <Attention scored={scored} />}
    </>
  )
}

function Share(score: {met: number; total: number}): ReactNode {
  return (
    <>
      {numberText(score.met)} <small>of {numberText(score.total)}</small>
    </>
  )
}

function Attention({scored}: {scored: ScoredProduct[]}): ReactNode {
  const all = scored.flatMap(
    ({product, scorecard: card}) => card?.unmet.map((unmet) => ({...unmet, card, product})) ?? [],
  )
  const widest = all.toSorted((left, right) => right.projects.length - left.projects.length)
  const shown = worstFirst(widest).slice(0, ROWS)
  const note = `The worst ${metText({met: shown.length, total: all.length})} findings`
  return (
    <Card title="Needs attention" note={all.length > ROWS && note}>
      <Table
        rows={shown}
        columns={[
          {
            header: 'Requirement',
            cell: ({card, framework, product, ...unmet}) => (
              <Titled
                note={labelFor(
                  card.frameworks.find(({name}) => name === framework) ?? {name: framework},
                )}
              >
                <Link to={evidencePath(card, unmet.name, {framework})}>{labelFor(unmet)}</Link>
              </Titled>
            ),
          },
          {
            header: 'Product',
            cell: ({product: {metadata}, card}) => (
              <Link to={subjectPath({product: metadata.name})}>
                {labelFor(metadata)} {card.version}
              </Link>
            ),
          },
          {header: 'Projects', cell: ({projects}) => namesText(projects) || 'The product itself'},
          {header: 'Status', kind: 'tight', cell: ({status}) => <StatusBadge status={status} />},
        ]}
        empty={<Empty title="No requirement that was judged is unmet" />}
      />
    </Card>
  )
}
