import type {AttestationOutput, RunDescription, RunOutput} from '../../attestation/run-output.ts'
import {RESTATED} from '../../attestation/status.ts'
import type {Verified} from '../../attestation/verify.ts'
import type {Workflow} from '../../model/runs.ts'
import {ATTESTATION_KEY} from '../../model/statement.ts'
import {own} from '../../support/records.ts'
import {facts, timeText, toned, type Span, type Text, type Tone, type View} from '../view.ts'
import {evaluationsText, notRunView, outcomeText} from './policies.ts'
import {annotationsText, variablesView} from './status.ts'

const STATE_TONES: Record<RunOutput['state'], Tone> = {
  'in progress': 'accent',
  success: 'good',
  failed: 'bad',
  expired: 'warn',
  canceled: 'dim',
}

export function workflowsView(
  workflows: Array<Workflow & {lastRun?: RunOutput}>,
  full: boolean,
): View {
  if (workflows.length === 0) return [{lines: ['there are no workflows yet']}]
  const header = ['Name', 'Project', 'Contract', 'Runs', 'Last run', 'Policies']
  const rows = workflows.map(({lastRun, ...workflow}): Text[] => [
    workflow.name,
    workflow.project,
    workflow.contractRevisionLatest
      ? workflow.contractName
      : toned('bad', `${workflow.contractName} (deleted)`),
    String(workflow.runsCount),
    lastRun ? stateText(lastRun) : '',
    outcomeText(lastRun?.policyOutcome) ?? '',
    ...(full ? [workflow.team, workflow.description, timeText(workflow.createdAt)] : []),
  ])
  return [
    {header: full ? [...header, 'Team', 'Description', 'Created At'] : header, sections: [rows]},
  ]
}

export function runsView(runs: RunOutput[], full: boolean): View {
  if (runs.length === 0) return [{lines: ['there are no workflow runs yet']}]
  const header = ['ID', 'Workflow', 'Version', 'State', 'Policies', 'Created At']
  const rows = runs.map((run): Text[] => [
    run.id,
    `${run.workflow.project}/${run.workflow.name}`,
    run.projectVersion.version,
    stateText(run),
    outcomeText(run.policyOutcome) ?? '',
    timeText(run.createdAt),
    ...(full ? [timeText(run.finishedAt), run.runnerType, run.reason ?? ''] : []),
  ])
  return [
    {header: full ? [...header, 'Finished At', 'Runner', 'Reason'] : header, sections: [rows]},
  ]
}

export function runDescriptionView({
  workflowRun: run,
  workflow,
  attestation,
  verified,
}: RunDescription): View {
  const {version, prerelease} = run.projectVersion
  const rows = facts([
    ['ID', run.id],
    ['Workflow', workflow.name],
    ['Project', workflow.project],
    ['Version', prerelease ? `${version} (prerelease)` : version],
    ['Contract', `${run.contractName} (revision ${run.contractRevisionUsed})`],
    ['State', stateText(run)],
    ['Reason', run.reason],
    ['Initialized At', timeText(run.createdAt)],
    ['Finished At', timeText(run.finishedAt)],
    ['Runner', run.runnerType],
    ['Runner URL', run.runURL],
  ])
  const evidence = facts([
    ['Digest', attestation?.digest],
    [
      'Verified',
      attestation && (verified ? toned('good', 'Yes') : 'Not checked here; pass --verify'),
    ],
    ['Annotations', annotationsText(attestation?.annotations)],
    ['Policies', evaluationsText(attestation?.policy_evaluations?.[ATTESTATION_KEY])],
    ['Policy outcome', outcomeText(run.policyOutcome)],
  ])
  return [
    {title: 'Workflow run', sections: [rows, evidence]},
    ...(attestation ? contentView(attestation) : []),
  ]
}

export function verifiedView({digest, signer, metadata = {}, blocked, bypassed}: Verified): View {
  const text = (key: string): string => String(metadata[key] ?? '')
  const rows = facts([
    ['Signature', toned('good', 'verified')],
    ['Signed by', signer.description],
    ['Digest', digest],
    ['Project', text('project')],
    ['Workflow', text('name')],
    ['Version', text('projectVersion')],
    ['Run', text('workflowRunID')],
    ['Gates', blocked && toned('bad', 'a gate stopped this build')],
    ['Gates', bypassed && toned('warn', 'the build bypassed its gates')],
  ])
  return [{sections: [rows]}]
}

function contentView(attestation: AttestationOutput): View {
  const sections = (attestation.materials ?? []).map((material) =>
    facts([
      ['Name', toned('strong', material.name)],
      ['Type', material.type],
      ['Value', material.filename || [material.value, material.tag].filter(Boolean).join(':')],
      ['Digest', material.hash],
      [
        'Annotations',
        annotationsText(material.annotations?.filter(({name}) => !RESTATED.includes(name))),
      ],
      ['Policies', evaluationsText(own(attestation.policy_evaluations, material.name))],
    ]),
  )
  return [
    ...(sections.length > 0 ? [{title: 'Materials', sections}] : []),
    ...notRunView(attestation.policies_not_run),
    ...variablesView(
      'Env Variables',
      (attestation.envvars ?? []).map(({name, value}) => [name, value]),
    ),
  ]
}

function stateText({state}: RunOutput): Span {
  return toned(STATE_TONES[state], state)
}
