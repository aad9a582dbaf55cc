import type {ReactNode} from 'react'
import {allPages, wholeCoverage} from '../../control-plane/answers.ts'
import type {PolicyCoverage, ProjectCoverage} from '../../model/compliance.ts'
import {
  Badge,
  Card,
  Empty,
  Field,
  Filters,
  Link,
  Notice,
  Pager,
  Select,
  Stat,
  Stats,
  Table,
  Titled,
  type Tone,
} from '../components/index.ts'
import {namesText, numberText} from '../format.ts'
import type {Content, Visit} from '../page.ts'
import {pageOf} from '../paging.ts'
import {resourcePath, subjectPath} from '../paths.ts'
import {labelFor} from './portfolio.ts'

type Level = ProjectCoverage['coverage']

const LEVELS: Record<Level, {label: string; tone: Tone; meaning: string}> = {
  full: {label: 'Full', tone: 'info', meaning: 'Contracts have every policy'},
  partial: {label: 'Partial', tone: 'warn', meaning: 'Contracts have some of them'},
  none: {label: 'None', tone: 'absent', meaning: 'No contract has any'},
}

const LEVEL_NAMES = Object.keys(LEVELS) as Level[]

export async function coverage({plane, address, params: {name}}: Visit<'name'>): Promise<Content> {
  const stored = await plane.getResource({kind: 'Requirement', name})
  const level = address.oneOf('coverage', LEVEL_NAMES)
  const assigned = address.oneOf('assigned', ['yes', 'no'])
  const {projects, warnings} = await wholeCoverage(plane, {
    requirement: name,
    product: address.text('product'),
    assigned: assigned && assigned === 'yes',
  })
  const withLevel = (wanted?: Level): ProjectCoverage[] =>
    projects.filter((one) => !wanted || one.coverage === wanted)
  const page = pageOf(withLevel(level), address)
  // Coverage also has the projects that only a product names, and those have no page.
  const existing = await allPages((cursor) => plane.listProjects({cursor}))
  return {
    title: `Coverage: ${labelFor(stored.resource.metadata)}`,
    crumbs: [{label: 'Frameworks', to: '/frameworks'}],
    lead: "Which projects' contracts run this requirement's policies. It does not say whether they pass.",
    controls: (
      <Link className="button" to={resourcePath(stored)}>
        Definition
      </Link>
    ),
    body: (
      <>
        {warnings.map((warning) => (
          <Notice key={warning} tone="warn">
            {warning}
          </Notice>
        ))}
        <Stats>
          {LEVEL_NAMES.map((one) => (
            <Stat
              key={one}
              label={one === 'none' ? 'No coverage' : `${LEVELS[one].label} coverage`}
              value={numberText(withLevel(one).length)}
            >
              {LEVELS[one].meaning}
            </Stat>
          ))}
        </Stats>
        <Card>
          <Filters>
            <Select
              name="coverage"
              label="Coverage"
              options={LEVEL_NAMES.map((one) => [one, LEVELS[one].label])}
            />
            <Select
              name="assigned"
              label="Held to it"
              options={[
                ['yes', 'Yes'],
                ['no', 'No'],
              ]}
            />
            <Field name="product" label="Product" />
          </Filters>
          <ProjectsTable
            projects={page.items}
            existing={new Set(existing.map((one) => one.name))}
          />
        </Card>
        <Pager next={page.next} />
      </>
    ),
  }
}

function ProjectsTable({
  projects,
  existing,
}: {
  projects: ProjectCoverage[]
  existing: Set<string>
}): ReactNode {
  return (
    <Table
      rows={projects}
      columns={[
        {
          header: 'Project',
          cell: ({project, products}) => (
            <Titled note={namesText(products) || 'In no product'}>
              {existing.has(project) ? (
                <Link to={subjectPath({project})}>{project}</Link>
              ) : (
                <>
                  {project} <Badge tone="absent">Never run</Badge>
                </>
              )}
            </Titled>
          ),
        },
        {
          header: 'Policies',
          kind: 'wide',
          cell: ({policies}) => policies.map((one, index) => <PolicyLine key={index} {...one} />),
        },
        {header: 'Held to it', kind: 'tight', cell: ({assigned}) => (assigned ? 'Yes' : 'No')},
        {
          header: 'Coverage',
          kind: 'tight',
          cell: (row) => (
            <Badge tone={LEVELS[row.coverage].tone}>{LEVELS[row.coverage].label}</Badge>
          ),
        },
      ]}
      empty={<Empty title="No project matches">A project appears with its first run.</Empty>}
    />
  )
}

function PolicyLine({policy, contracts}: PolicyCoverage): ReactNode {
  const notes = contracts.map(({contract, status, source, reason = 'other arguments'}) =>
    status === 'matched'
      ? `${source === 'explicit' ? 'linked' : 'matched'} in ${contract}`
      : `in ${contract}, but does not count: ${reason}`,
  )
  return (
    <div>
      {policy} <span className="quiet small">{notes.join('; ') || 'in no contract'}</span>
    </div>
  )
}
