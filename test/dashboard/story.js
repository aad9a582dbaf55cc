import {generateSigningKey} from '../../src/signing/keys.ts'
import {contract, framework, policy, product, requirement, yaml} from '../support/resources.js'
import {sandbox} from '../support/sandbox.js'

export const MARKUP = `<img src=x onerror=alert(1)><script>alert(2)</script>"'&amp;`
export const FILE_NAME = `<img src=x onerror=alert(3)>"é.html`
export const FILE_CONTENT = '<script>alert(4)</script>'
export const SCRIPT_URL = 'javascript:alert(5)'
export const JOB_URL = 'https://ci.example.com/job/7'
export const VIOLATIONS = 12

const marked = (what) => ({displayName: `${what} ${MARKUP}`, description: `About ${MARKUP}`})
const NOISY = `violations contains sprintf("%d %s", [n, input.text]) if {
  input.ok == false
  some n in numbers.range(1, ${VIOLATIONS})
}`

function resources(description) {
  const proofs = {manual_proofs: [{name: 'minutes'}]}
  const rules = {
    requirements: [{ref: 'clean'}],
    sections: [
      {
        name: `Outer ${MARKUP}`,
        requirements: [{ref: 'scanned'}, {ref: 'retired'}],
        sections: [{name: 'Inner', requirements: [{ref: 'reviewed'}, {ref: 'approved'}]}],
      },
    ],
  }
  const release = {
    name: '2.0',
    projects: [{name: 'api'}, {name: 'web'}],
    frameworks: [{ref: 'rules'}],
    exceptions: [{requirement: 'reviewed', project: 'web', reason: `Excused ${MARKUP}`}],
    overrides: [{requirement: 'approved', status: 'PASS', reason: `Overridden ${MARKUP}`}],
  }
  const attached = ['noisy', 'skipping', 'unmatched'].map((ref) => ({ref}))
  return yaml(
    policy('noisy', NOISY, {metadata: {description: MARKUP}}),
    policy('skipping', 'violations := []\n\nvalid_input := input.scanned == true'),
    policy('unmatched', undefined, {kind: 'SARIF'}),
    requirement('clean', {policies: [{ref: 'noisy'}]}, marked('Clean')),
    requirement('scanned', {policies: [{ref: 'skipping'}]}),
    requirement('reviewed', proofs),
    requirement('approved', proofs),
    requirement('retired', {...proofs, active: false}),
    framework('rules', rules, marked('Rules')),
    contract('release', {policies: {materials: attached}}, {description}),
    product(
      'suite',
      {versions: [{...release, name: '1.0', overrides: []}, release]},
      marked('Suite'),
    ),
    product('bare', {versions: [{name: '1'}]}),
  )
}

/**
 * A store with markup wherever a user can write. `api` passes and is signed with a key; `web`
 * fails one policy and skips another; `lone` is in no product, and its build failed; `fresh` has
 * never run.
 */
export async function tellStory() {
  const box = sandbox()
  box.write({
    'first.yaml': resources('Before'),
    'second.yaml': resources(`After ${MARKUP}`),
    'good.json': {ok: true, scanned: true},
    'bad.json': {ok: false, text: `${MARKUP}\u202e`},
    'key.pem': generateSigningKey().export({type: 'pkcs8', format: 'pem'}),
    [FILE_NAME]: FILE_CONTENT,
  })
  await box.ok('apply -f first.yaml')
  await box.ok('apply -f second.yaml')

  async function run(project, url, ...commands) {
    const env = {
      JENKINS_HOME: '/',
      BUILD_URL: url,
      JOB_NAME: MARKUP,
      WORKSPACE: '/',
      NODE_NAME: 'n',
    }
    const init = `att init --project ${project} --workflow build --contract release --version v1`
    const {attestationID: id} = await box.json(init, {env})
    for (const command of commands) await box.ok(command, {env})
    return id
  }
  const add = (name, kind, value) => [
    'att',
    'add',
    '--name',
    name,
    '--kind',
    kind,
    '--value',
    value,
  ]
  const runs = {
    api: await run(
      'api',
      JOB_URL,
      add('report', 'EVIDENCE', 'good.json'),
      'att push --key key.pem',
    ),
    web: await run(
      'web',
      SCRIPT_URL,
      add('report', 'EVIDENCE', 'bad.json'),
      [...add('page', 'ARTIFACT', FILE_NAME), '--annotation', `note=${MARKUP}`],
      add('link', 'STRING', SCRIPT_URL),
      ['att', 'push', '--annotation', `ticket=${SCRIPT_URL}`],
    ),
    lone: await run('lone', JOB_URL, ['att', 'reset', '--trigger', 'failure', '--reason', MARKUP]),
  }
  const proof = 'proof submit --project api --requirement reviewed --name minutes -f'
  await box.ok([...proof.split(' '), FILE_NAME])
  await box.ok('workflow create --project fresh --name build --contract release')
  return {box, runs}
}
