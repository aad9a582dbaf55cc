import type {ReactNode} from 'react'
import {tallied} from '../../compliance/scorecard.ts'
import {ifFound} from '../../control-plane/answers.ts'
import type {Product} from '../../model/resources.ts'
import {
  Card,
  Choices,
  Columns,
  Empty,
  Field,
  Filters,
  Link,
  Notice,
  Select,
  Time,
} from '../components/index.ts'
import type {Content, Visit} from '../page.ts'
import {subjectPath} from '../paths.ts'
import {allOfKind, allUsable, labelFor} from './portfolio.ts'
import {loadProjectParts} from './project-parts.tsx'
import {Requirements} from './requirements.tsx'
import {Breakdown, ComplianceBadge, isAssessed, metText} from './scores.tsx'
import {askedBy, fieldsOf, listCrumb, loadSubject, type Subject} from './subject.ts'
import {Summary} from './summary.tsx'
import {loadTrend, TrendCard, TrendDelta, type Trend} from './trend.tsx'

const VERSIONS_OFFERED = 100

export async function status(visit: Visit<string>): Promise<Content> {
  const {plane, address} = visit
  const {project, product} = askedBy(visit)
  const parts = project ? await loadProjectParts(visit, project) : undefined
  // A project has no latest version before its first run, or if no run marked one so.
  const isBare = parts?.exists && !['version', 'at', 'framework'].some((name) => address.text(name))
  const subject = await (isBare ? ifFound(loadSubject(visit)) : loadSubject(visit))
  if (!subject) {
    return {
      title: project ?? '',
      crumbs: [listCrumb({project})],
      badge: <ComplianceBadge />,
      lead: 'It has no latest version to judge.',
      body: parts?.cards,
    }
  }

  const {asked, framework} = subject
  const stored = product && (await ifFound(plane.getResource({kind: 'Product', name: product})))
  const resource = stored ? (stored.resource as Product) : undefined
  const versions = project
    ? (await plane.listVersions({project, limit: VERSIONS_OFFERED})).items
    : (resource?.spec.versions ?? []).toReversed()
  const frameworks = await allUsable(plane, 'Framework')
  const trend = await trendOf(visit, subject)
  const isScored = isAssessed(framework ?? subject.status)
  return {
    title: resource ? labelFor(resource.metadata) : (product ?? project ?? ''),
    crumbs: [listCrumb(asked)],
    // Above a framework that is only being tried, it would be read as that framework's result.
    badge: !subject.trial && <ComplianceBadge score={tallied(subject.status)} />,
    lead: [`Version ${subject.status.version}`, resource?.metadata.description]
      .filter(Boolean)
      .join(' · '),
    controls: (
      <Filters keep={['period']} submit="Show">
        <Select
          name="version"
          label="Version"
          blank="Latest"
          options={[...new Set([...versions.map(({name}) => name), subject.status.version])].map(
            (name) => [name, name],
          )}
        />
        <Select
          name="framework"
          label="Framework"
          blank="All attached"
          options={frameworks.map(({resource: {metadata}}) => [metadata.name, labelFor(metadata)])}
        />
        <Field name="at" label="As of" type="date" />
      </Filters>
    ),
    body: (
      <>
        <Tabs subject={subject} />
        <Caveats subject={subject} />
        {isScored && <Standing subject={subject} trend={trend} />}
        {!isScored && !framework && <NotAssessed />}
        {framework ? (
          <Requirements subject={subject} framework={framework} address={address} />
        ) : (
          <>
            <Summary subject={subject} address={address} />
            {parts?.cards}
          </>
        )}
      </>
    ),
  }
}

async function trendOf({plane, address}: Visit<string>, subject: Subject): Promise<Trend> {
  const {asked, status: whole, framework, trial} = subject
  // To find a project's frameworks, every product is read. Four cost what one project does.
  const products = asked.project ? (await allOfKind(plane, 'Product')).length : 0
  const projects = whole.projects.length + products / 4
  const current = {at: new Date(whole.at), score: framework ?? whole, projects}
  return loadTrend(address, current, async (at) => {
    const {scores} = await plane.getScores({
      subjects: [asked],
      at,
      framework: trial && framework?.name,
    })
    const then = scores[0]?.scorecard
    return framework ? then?.frameworks.find(({name}) => name === framework.name) : then
  })
}

function Tabs({subject}: {subject: Subject}): ReactNode {
  const {asked, status: whole, framework, trial} = subject
  const frameworks = [...whole.frameworks, ...(trial?.frameworks ?? [])]
  const choices = [undefined, ...frameworks].map((one) => ({
    label: one ? labelFor(one) : 'Summary',
    to: subjectPath(asked, fieldsOf(subject, one)),
    current: one === framework,
  }))
  return <Choices label="Frameworks" look="tabs" choices={choices} />
}

export function MomentNotice({subject: {at, status: whole}}: {subject: Subject}): ReactNode {
  if (!at) return null
  return (
    <Notice tone="info">
      This is the status as of <Time at={whole.at} />, not the present one.
    </Notice>
  )
}

function Caveats({subject}: {subject: Subject}): ReactNode {
  const {gaps} = subject.trial ?? subject.status
  return (
    <>
      <MomentNotice subject={subject} />
      {subject.trial && (
        <Notice tone="info">
          No product holds this version to this framework. This is how it would stand.
        </Notice>
      )}
      {gaps.length > 0 && (
        <Notice tone="warn">
          {gaps.slice(0, 10).map((gap, index) => (
            <p key={index}>{gap}</p>
          ))}
          {gaps.length > 10 && <p>And {gaps.length - 10} more; the report lists them all.</p>}
        </Notice>
      )}
    </>
  )
}

function Standing({subject, trend}: {subject: Subject; trend: Trend}): ReactNode {
  const {asked, status: whole, framework} = subject
  const score = tallied(framework ?? whole)
  const reportIn = (format: string): string =>
    subjectPath(asked, {...fieldsOf(subject, framework), format}, '/report')
  return (
    <Columns layout="lead">
      <TrendCard trend={trend} />
      <Card
        id="score"
        title={framework ? labelFor(framework) : 'Score'}
        aside={framework && <ComplianceBadge score={score} />}
      >
        <div>
          <p className="figure">
            {score.score}% <small>{metText(score)} met</small>
          </p>
          <p className="quiet small">
            <TrendDelta trend={trend} />
          </p>
        </div>
        <Breakdown {...score} />
        <p className="quiet small last screen-only">
          Download the full report: <Link to={reportIn('html')}>HTML</Link>,{' '}
          <Link to={reportIn('csv')}>CSV</Link>
        </p>
      </Card>
    </Columns>
  )
}

function NotAssessed(): ReactNode {
  return (
    <Card>
      <Empty title="There is nothing to judge this version by" command="chainloop explain product">
        A product version lists projects and the frameworks that they must meet. To try a framework
        without attaching it, choose one above.
      </Empty>
    </Card>
  )
}
