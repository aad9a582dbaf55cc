import type {ReactNode} from 'react'
import {notFound} from '../../control-plane/answers.ts'
import {evaluationsOf, type Evaluation, type Predicate} from '../../model/statement.ts'
import {path, type Address} from '../address.ts'
import {Badge, Card, Empty, Link, Pager, Titled} from '../components/index.ts'
import {countText, numberText} from '../format.ts'
import type {Content, Visit} from '../page.ts'
import {pageOf} from '../paging.ts'
import {requireVerified} from './attestation.ts'
import {titleOf} from './list.tsx'

/** An evaluation, or a policy of the contract that gave none. */
export interface Result extends Partial<Evaluation> {
  name: string
  outcome: (typeof OUTCOMES)[number]
  reasons: string[]
}

/** What did not pass comes first. */
const OUTCOMES = ['failed', 'not run', 'skipped', 'passed'] as const

const VIOLATIONS_SHOWN = 10

export function resultsOf(predicate: Predicate): Result[] {
  const evaluated = evaluationsOf(predicate).map((one): Result => {
    const otherwise = one.skipped ? 'skipped' : 'passed'
    return {
      ...one,
      outcome: one.violations?.length ? 'failed' : otherwise,
      reasons: one.skipReasons ?? [],
    }
  })
  const notRun = (predicate.policiesNotRun ?? []).map(({name, gate, reason}): Result => ({
    name,
    gate,
    outcome: 'not run',
    reasons: [reason],
  }))
  const all = [...evaluated, ...notRun]
  return OUTCOMES.flatMap((outcome) => all.filter((one) => one.outcome === outcome))
}

export function Results(props: {results: Result[]; runId: string; address: Address}): ReactNode {
  const {results, runId, address} = props
  const page = pageOf(results, address, 'results')
  const counts = OUTCOMES.flatMap((outcome) => {
    const count = results.filter((one) => one.outcome === outcome).length
    return count > 0 ? `${numberText(count)} ${outcome}` : []
  })
  return (
    <Card id="results" title="Policy results" note={counts.join(', ')}>
      {results.length === 0 ? (
        <Empty title="No policy ran">The contract attached none, so nothing was judged.</Empty>
      ) : (
        <div className="entries">
          {page.items.map((one, index) => (
            <div key={index}>
              <Heading result={one} />
              <Violations
                messages={messagesOf(one)}
                rest={path`/runs/${runId}/results/${results.indexOf(one) + 1}`}
              />
            </div>
          ))}
        </div>
      )}
      <Pager name="results" next={page.next} />
    </Card>
  )
}

/** Every violation of one result. */
export async function result({plane, address, params}: Visit<'id' | 'number'>): Promise<Content> {
  const run = await plane.getRun({id: params.id})
  const found = resultsOf((await requireVerified(plane, run)).predicate)[Number(params.number) - 1]
  if (!found) throw notFound(`The run has no policy result number ${params.number}.`)
  const page = pageOf(messagesOf(found), address, 'cursor', 100)
  return {
    title: found.name,
    crumbs: [
      {label: 'Runs', to: '/runs'},
      {label: titleOf(run), to: path`/runs/${run.id}`},
    ],
    lead: found.description,
    body: (
      <Card>
        <Heading result={found} />
        <Violations messages={page.items} />
        <Pager next={page.next} />
      </Card>
    ),
  }
}

/** With `rest`, which leads to them all, it shows only the first few. */
export function Violations({messages, rest}: {messages: string[]; rest?: string}): ReactNode {
  if (messages.length === 0) return null
  const shown = rest ? messages.slice(0, VIOLATIONS_SHOWN) : messages
  return (
    <>
      <ul className="violations">
        {shown.map((message, index) => (
          <li key={index}>{message}</li>
        ))}
      </ul>
      {rest && messages.length > shown.length && (
        <Link to={rest}>And {numberText(messages.length - shown.length)} more</Link>
      )}
    </>
  )
}

function messagesOf({violations = [], suppressedViolations = []}: Result): string[] {
  return [
    ...violations.map(({message}) => message),
    ...suppressedViolations.map(({message}) => `${message} (suppressed)`),
  ]
}

function Heading({result: one}: {result: Result}): ReactNode {
  const {name, gate, materialName, outcome, reasons, overriddenInputs = []} = one
  const inputs = Object.entries(one.with ?? {}).filter(([, value]) => value !== '')
  const subject = materialName ? `On the material ${materialName}` : 'On the attestation'
  const notes = [
    outcome !== 'not run' && subject,
    inputs.map(([key, value]) => `${key}=${value}`).join('; '),
    ...reasons,
  ]
  return (
    <div className="spread">
      <div>
        <Titled note={notes.filter(Boolean).join(' · ')}>
          {name} {gate && <Badge>Gate</Badge>}
        </Titled>
      </div>
      <div className="inline">
        {overriddenInputs.length > 0 && (
          <Badge tone="warn">The build set {overriddenInputs.join(', ')}</Badge>
        )}
        <Outcome result={one} />
      </div>
    </div>
  )
}

function Outcome({result: {outcome, violations = []}}: {result: Result}): ReactNode {
  if (outcome === 'failed')
    return <Badge tone="bad">{countText(violations.length, 'violation')}</Badge>
  if (outcome === 'passed') return <Badge tone="good">Passed</Badge>
  return <Badge tone="absent">{outcome === 'skipped' ? 'Skipped' : 'Not run'}</Badge>
}
