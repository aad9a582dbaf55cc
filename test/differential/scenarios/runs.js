// The commands that both CLIs have, over documents that use each part of a contract.
import {contract, ECHO_ARGS, group, library, NEEDS_OK, sbom, yaml} from '../../support/resources.js'
import {INIT, openRun, portablePolicy} from './documents.js'

const FINDINGS = `violations contains {
  "message": "old library", "external_id": "CVE-2021-44228", "package_purl": "pkg:npm/a@1",
  "severity": "HIGH", "cvss_v3_score": 9.8, "cwes": ["CWE-502"], "recommendation": "upgrade",
}
violations contains {
  "message": "accepted", "external_id": "CVE-2020-1", "package_purl": "pkg:npm/b@1",
  "severity": "LOW", "suppress": true,
}`

const SHOW_INPUT = 'violations contains json.marshal(input)'

const POLICIES = {
  'needs-ok.yaml': portablePolicy('needs-ok', NEEDS_OK, {
    metadata: {description: 'The evidence says ok.', annotations: {category: 'tests'}},
  }),
  'echo.yaml': portablePolicy('echo', ECHO_ARGS, {
    inputs: [{name: 'one'}, {name: 'many'}, {name: 'preset', default: 'a, b'}],
  }),
  'skips.yaml': portablePolicy('skips', `valid_input := false\n\n${NEEDS_OK}`),
  'findings.yaml': portablePolicy('findings', FINDINGS, {
    kind: 'SBOM_CYCLONEDX_JSON',
    metadata: {finding_type: 'VULNERABILITY'},
  }),
  'show.yaml': portablePolicy('show', SHOW_INPUT, {kind: 'ATTESTATION'}),
  'at-init.yaml': portablePolicy('at-init', 'violations contains "early"', {
    kind: 'ATTESTATION',
    phases: ['INIT'],
  }),
}

const GROUP = group('bundle', {
  inputs: [{name: 'word', required: true}],
  policies: {
    attestation: [{ref: 'file://at-init.yaml'}],
    materials: [
      {
        name: 'report',
        type: 'EVIDENCE',
        policies: [
          {ref: 'file://echo.yaml', with: {one: '{{ inputs.word }}'}},
          {ref: 'file://needs-ok.yaml', requirements: ['acme/tested']},
          {ref: 'file://skips.yaml'},
        ],
      },
    ],
  },
})

function writeFiles({write}) {
  const documents = Object.entries({...POLICIES, 'group.yaml': GROUP})
  write({
    ...Object.fromEntries(documents.map(([file, document]) => [file, yaml(document)])),
    'good.json': {ok: true},
    'bad.json': {ok: false},
    'sbom.json': sbom([library('a', '1.0.0', 'MIT')]),
    'names.json': [{name: 'x'}, {name: 'y'}],
    'names.csv': 'name\nx\ny\n',
  })
}

const FULL_CONTRACT = {
  annotations: [{name: 'team', value: 'shop'}, {name: 'ticket'}],
  envAllowList: ['STAGE'],
  materials: [
    {type: 'EVIDENCE', name: 'report', annotations: [{name: 'suite'}]},
    {type: 'SBOM_CYCLONEDX_JSON', name: 'sbom', output: true},
    {type: 'STRING', name: 'note', output: true},
    {type: 'ARTIFACT', name: 'kept-out', skip_upload: true},
    {type: 'ARTIFACT', name: 'spare', optional: true},
    {type: 'STRING', name: 'left', group: 'sides'},
    {type: 'STRING', name: 'right', group: 'sides'},
  ],
  policies: {
    materials: [
      {ref: 'file://needs-ok.yaml'},
      {ref: 'file://echo.yaml', with: {one: 'x', many: 'a\\,b, c\nd', undeclared: 'z'}},
      {ref: 'file://skips.yaml'},
      {ref: 'file://findings.yaml'},
    ],
    attestation: [{ref: 'file://at-init.yaml'}],
  },
}

function commit({git, write, hide}) {
  write({'README.md': 'Shop\n'})
  git('init', '--quiet')
  git('remote', 'add', 'origin', 'https://user:secret@example.com/shop.git')
  git('add', 'README.md')
  git('commit', '--quiet', '--date', '2024-01-02T03:04:05+02:00', '-m', 'Begin\n\nWith a body.')
  hide(git('rev-parse', 'HEAD'), '<commit>')
}

async function fullRun(stage) {
  const {step, push} = stage
  writeFiles(stage)
  commit(stage)
  await openRun(stage, FULL_CONTRACT, {env: {STAGE: 'test'}})
  await step('init twice', INIT, {mayFail: true})
  await step('add, no annotation', 'attestation add --name report --value bad.json', {
    mayFail: true,
  })
  await step('add report', 'attestation add --name report --value bad.json --annotation suite=unit')
  await step('push early', 'attestation push --annotation ticket=7', {mayFail: true})
  await step('add sbom', 'attestation add --name sbom --value sbom.json')
  await step('add note', 'attestation add --name note --value hello')
  await step('add kept-out', 'attestation add --name kept-out --value names.csv')
  await step('add left', 'attestation add --name left --value 1.2.3')
  await step('add extra', 'attestation add --name extra --value names.csv --annotation a=b')
  await step('status', 'attestation status --full')
  await step('order', 'attestation status', {
    read: ({materials}) => materials.map(({name}) => name),
  })
  const {attestationID, digest} = await push('push', ['--annotation', 'ticket=7'])
  await step('status after push', 'attestation status', {mayFail: true})
  await step('run list', 'workflow run list')
  await step('run describe', `workflow run describe --id ${attestationID}`)
  await step('run statement', `workflow run describe --digest ${digest} -o statement`)
  await step('verify', 'attestation verify --bundle bundle.json')
  await step('contract describe', 'workflow contract describe --name checks')
  await step('workflow list', 'workflow list')
  await step('workflow describe', 'workflow describe --name build --project shop')
}

function gatedRun(name, spec, {file = 'bad.json', add = [], flags = []} = {}) {
  return {
    name: `run ${name}`,
    storage: 'inline',
    async play(stage) {
      writeFiles(stage)
      await openRun(stage, spec)
      const args = `attestation add --name report --kind EVIDENCE --value ${file}`.split(' ')
      await stage.step('add', [...args, ...add])
      const {attestationID} = await stage.push('push', flags)
      await stage.step('run describe', `workflow run describe --id ${attestationID}`)
    },
  }
}

const attaching = (ref, terms) => ({policies: {materials: [{ref: `file://${ref}`, ...terms}]}})
const GATE = attaching('needs-ok.yaml', {gate: true})
const grouped = (terms) => ({
  policyGroups: [{ref: 'file://group.yaml', with: {word: 'w'}, ...terms}],
})

async function statementInput(stage) {
  writeFiles(stage)
  commit(stage)
  const read = ({policy_evaluations: evaluations}) => {
    const input = JSON.parse(evaluations['CHAINLOOP.ATTESTATION'][0].violations[0].message)
    stage.hide(input.subject[0].digest.sha256, '<state digest>')
    return input
  }
  await openRun(
    stage,
    {policies: {...GATE.policies, attestation: [{ref: 'file://show.yaml'}]}},
    {read},
  )
  await stage.ok('attestation add --name report --kind EVIDENCE --value bad.json')
  await stage.step('push', 'attestation push --annotation ticket=7', {read})
}

/** Upstream shares what it knows of a digest between organizations, so this file is its own. */
async function discovery({write, ok, push, step}) {
  write({'only-here.txt': 'discovered\n'})
  await ok(INIT)
  const [{hash}] = await step('add', 'attestation add --name file --value only-here.txt')
  const {digest} = await push('push')
  await step('discover attestation', `discover --digest ${digest}`)
  await step('discover material', `discover --digest ${hash}`)
}

async function endings({step, push, ok, write}) {
  await step('dry init', `${INIT} --dry-run`)
  await step('dry add', 'attestation add --name note --value hello')
  await step('dry push', 'attestation push')
  for (const trigger of ['failure', 'cancellation']) {
    await ok(INIT)
    await step(`reset ${trigger}`, `attestation reset --trigger ${trigger} --reason why`)
  }
  await step('reset nothing', 'attestation reset', {mayFail: true})
  await step('graceful push', 'attestation push --graceful-exit', {mayFail: true})
  await step('release init', `${INIT} --release`)
  await push('release push')
  await step('unversioned init', 'attestation init --project shop --workflow build')
  await step('run list', 'workflow run list')
  await step('run list failed', 'workflow run list --status FAILED')
  write({'note.txt': 'hello\n'})
  await step('add unnamed', 'attestation add --value note.txt')
  await step('add variable', 'attestation add --name v --value env://NOTE', {env: {NOTE: 'hi'}})
  await step('add missing file', 'attestation add --value Out/sbom.json', {mayFail: true})
  await step('add bad name', 'attestation add --name Bad_Name --value note.txt', {mayFail: true})
  await step('add attestation', 'attestation add --name earlier --value bundle.json', {
    read: ([{type, value}]) => ({type, value}),
  })
}

async function management({step, write}) {
  const materials = [{type: 'STRING', name: 'note'}]
  write({
    'first.yaml': yaml(contract('checks', {}, {description: 'First'})),
    'second.yaml': yaml(contract('checks', {materials}, {description: 'First'})),
    'note.txt': 'hello\n',
  })
  await step('contract create', 'workflow contract create -f first.yaml')
  await step('contract create twice', 'workflow contract create -f first.yaml', {mayFail: true})
  await step('contract update', 'workflow contract update --name checks -f second.yaml')
  await step('contract describe', 'workflow contract describe --name checks --revision 1')
  await step('contract create empty', 'workflow contract create --name empty')
  await step('workflow create', 'workflow create --name build --project shop --contract checks')
  await step('contract list', 'workflow contract list')
  await step('contract describe none', 'workflow contract describe --name none', {mayFail: true})
  await step('artifact upload', 'artifact upload -f note.txt')
}

async function evaluation(stage) {
  writeFiles(stage)
  const run = (label, flags, options) => stage.step(label, `policy develop eval ${flags}`, options)
  await run('findings', '-p findings.yaml --material sbom.json')
  await run('skipped', '-p skips.yaml --material good.json --kind EVIDENCE')
  await run('other kind', '-p findings.yaml --material good.json --kind EVIDENCE', {mayFail: true})
  const given = '--input one=x --input many=a,b --annotation k=v --project p --project-version 1'
  await run('arguments', `-p echo.yaml --material good.json --kind EVIDENCE ${given} --debug`)
  await run('detected', '-p findings.yaml --material sbom.json --debug')
}

const OVER_GRPC = /^run (inline|cas|gate failed|group gate)$/

export function runScenarios() {
  const scenarios = [
    {name: 'run inline', storage: 'inline', play: fullRun},
    {name: 'run cas', storage: 'cas', play: fullRun},
    gatedRun('gate passed', GATE, {file: 'good.json'}),
    gatedRun('gate failed', GATE),
    gatedRun('gate bypassed', GATE, {flags: ['--exception-bypass-policy-check']}),
    gatedRun('gate skipped', attaching('skips.yaml', {gate: true})),
    gatedRun('group', grouped()),
    gatedRun('group gate', grouped({gate: true, skip: ['echo']})),
    {name: 'run statement input', storage: 'cas', play: statementInput},
    gatedRun('policy inputs', attaching('echo.yaml', {with: {many: 'a'}}), {
      add: ['--policy-input', 'one=z', '--policy-input-from-file', 'many=names.json:name'],
    }),
    {name: 'run discovery', storage: 'cas', play: discovery},
    {name: 'run endings', storage: 'inline', play: endings},
    {name: 'management', storage: 'cas', play: management},
    {name: 'develop eval', play: evaluation},
  ]
  const repeated = scenarios.filter(({name}) => OVER_GRPC.test(name))
  return [
    ...scenarios,
    ...repeated.map((one) => ({...one, name: `gRPC ${one.name}`, overGrpc: true})),
  ]
}
