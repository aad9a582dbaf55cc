import type {ReactNode} from 'react'
import {runOutput} from '../../attestation/run-output.ts'
import {materialOutput} from '../../attestation/status.ts'
import {MATERIAL_STORED, type Descriptor} from '../../model/material.ts'
import type {Run} from '../../model/runs.ts'
import {path, withQuery, type Address} from '../address.ts'
import {
  Badge,
  Card,
  Columns,
  Digest,
  Empty,
  ExternalLink,
  Facts,
  Link,
  Notice,
  Pager,
  Table,
  Time,
  Titled,
} from '../components/index.ts'
import {durationText, numberText} from '../format.ts'
import type {Content, Visit} from '../page.ts'
import {pageOf} from '../paging.ts'
import {resourcePath, subjectPath} from '../paths.ts'
import {checkAttestation, type Checked} from './attestation.ts'
import {RunBadge, STATE_LOOKS, titleOf} from './list.tsx'
import {Results, resultsOf} from './results.tsx'

const MAX_VALUE_SHOWN = 300

export async function run({plane, address, params: {id}}: Visit<'id'>): Promise<Content> {
  const found = await plane.getRun({id})
  const checked = await checkAttestation(plane, found)
  const predicate = checked && 'predicate' in checked ? checked.predicate : undefined
  const notRun = predicate?.policiesNotRun?.length ?? 0
  const isUnverified = checked && !predicate
  return {
    title: titleOf(found),
    crumbs: [{label: 'Runs', to: '/runs'}],
    badge: (
      <>
        {isUnverified ? <Badge tone="bad">Not verified</Badge> : <RunBadge run={found} />}
        {notRun > 0 && <Badge tone="absent">{numberText(notRun)} not run</Badge>}
      </>
    ),
    lead: (
      <>
        Version {found.version.name} · <Time at={found.createdAt} />
      </>
    ),
    body: (
      <>
        <Columns>
          <About run={found} />
          <Signature checked={checked} />
        </Columns>
        {predicate && (
          <>
            <Results results={resultsOf(predicate)} runId={id} address={address} />
            <Materials materials={predicate.materials ?? []} runId={id} address={address} />
            <Values title="Annotations" values={predicate.annotations} />
            <Values title="Environment" values={predicate.env} />
          </>
        )}
      </>
    ),
  }
}

function About({run: found}: {run: Run}): ReactNode {
  const {id, state, reason, createdAt, finishedAt, workflow, version, contract, runner} = found
  const {project, name} = workflow
  return (
    <Card title="Run">
      <Facts
        items={[
          ['State', STATE_LOOKS[state].label],
          ['Reason', reason],
          [
            'Project',
            <>
              <Link to={subjectPath({project, version: version.name})}>
                {project} {version.name}
              </Link>
              {version.prerelease && <span className="quiet"> (prerelease)</span>}
            </>,
          ],
          ['Workflow', <Link to={withQuery('/runs', {project, workflow: name})}>{name}</Link>],
          [
            'Contract',
            <Link
              to={resourcePath(
                {kind: 'Contract', name: contract.name},
                {revision: contract.revision},
              )}
            >
              {contract.name}, revision {contract.revision}
            </Link>,
          ],
          ['Duration', finishedAt && durationText(Date.parse(finishedAt) - Date.parse(createdAt))],
          ['Runner', runOutput(found).runnerType],
          ['Job', runner.url && <ExternalLink url={runner.url} />],
          ['ID', <code>{id}</code>],
        ]}
      />
    </Card>
  )
}

function Signature({checked}: {checked?: Checked}): ReactNode {
  if (!checked) {
    return (
      <Card id="signature" title="Signature" aside={<Badge tone="absent">None</Badge>}>
        <Empty title="This run has no attestation">
          Nothing was signed or judged, and it counts for no requirement.
        </Empty>
      </Card>
    )
  }
  const {digest} = checked
  const bundle: Array<[string, ReactNode]> = [
    ['Digest', <Digest value={digest} />],
    ['Bundle', <Link to={path`/artifacts/${digest}`}>Download</Link>],
  ]
  if ('failure' in checked) {
    return (
      <Card id="signature" title="Signature" aside={<Badge tone="bad">Not verified</Badge>}>
        <Notice tone="bad">
          {checked.failure} Its materials and policy results are not shown.
        </Notice>
        <Facts items={bundle} />
      </Card>
    )
  }
  const {signer, warnings} = checked
  const isCertified = signer.kind === 'certificate'
  const basis = isCertified
    ? "This control plane's trust root"
    : 'The public key that came with the push. No authority vouches for it, so compare its fingerprint with yours.'
  return (
    <Card
      id="signature"
      title="Signature"
      note="Checked as this page was drawn"
      aside={
        isCertified ? (
          <Badge tone="good">Verified</Badge>
        ) : (
          <Badge tone="info">Matches its key</Badge>
        )
      }
    >
      <Facts
        items={[
          ['Checked with', basis],
          ['Signed by', signer.description],
          ['Certified', signer.notBefore && <Time at={signer.notBefore} />],
          ['Not checked', warnings.join(' ')],
          ...bundle,
        ]}
      />
    </Card>
  )
}

function Materials(props: {materials: Descriptor[]; runId: string; address: Address}): ReactNode {
  const {materials, runId, address} = props
  const page = pageOf(materials, address, 'materials')
  const rows = page.items.map((descriptor) => ({
    ...materialOutput(descriptor),
    isKept: descriptor.content !== undefined || descriptor.annotations?.[MATERIAL_STORED] === true,
  }))
  return (
    <Card id="materials" title="Materials">
      <Table
        rows={rows}
        columns={[
          {header: 'Material', cell: ({name, type}) => <Titled note={type}>{name}</Titled>},
          {
            header: 'Value',
            kind: 'wide',
            cell: ({value, tag, annotations = []}) => (
              <>
                <ExternalLink url={tag ? `${value}:${tag}` : value}>
                  {abridged(tag ? `${value}:${tag}` : value)}
                </ExternalLink>
                {annotations.length > 0 && (
                  <details className="small">
                    <summary>Annotations</summary>
                    <Facts items={annotations.map((one) => [one.name, one.value])} />
                  </details>
                )}
              </>
            ),
          },
          {header: 'Digest', kind: 'tight', cell: ({hash}) => <Digest value={hash} short />},
          {
            header: 'Content',
            kind: 'tight',
            cell: ({name, isKept}) =>
              isKept ? (
                <Link to={path`/runs/${runId}/materials/${name}`}>Download</Link>
              ) : (
                <span className="quiet">Not stored</span>
              ),
          },
        ]}
        empty={<Empty title="The run added no materials" />}
      />
      <Pager name="materials" next={page.next} />
    </Card>
  )
}

function Values({title, values = {}}: {title: string; values?: Record<string, string>}): ReactNode {
  const entries = Object.entries(values)
  if (entries.length === 0) return null
  return (
    <Card title={title}>
      <Facts items={entries.map(([name, value]) => [name, <ExternalLink url={String(value)} />])} />
    </Card>
  )
}

function abridged(text: string): string {
  return text.length > MAX_VALUE_SHOWN ? `${text.slice(0, MAX_VALUE_SHOWN)}…` : text
}
