import {readdirSync, readFileSync} from 'node:fs'
import {join} from 'node:path'
import {catalogPath} from '../catalog/support.js'
import {bearer, logged} from '../server/support.js'
import {group, NEEDS_OK, policy, yaml} from '../support/resources.js'
import {sandbox} from '../support/sandbox.js'
import {ADMIN_TOKEN, startServer} from '../support/server.js'
import {REFUSED, SECRET, SERVED, startProvider} from './support.js'

const CALLERS_TOKEN = 'a-token-of-the-other-control-plane'
const NEXT_SECRET = 'the-secret-that-takes-over-from-the-first'
const LEVEL = {
  inputs: [
    {name: 'level', default: 'high'},
    {name: 'team', required: true},
  ],
}

let server
let box

async function ask(path, {base = server.providerUrl, body} = {}) {
  const headers = {
    ...bearer(CALLERS_TOKEN),
    'chainloop-organization': 'other',
    'content-type': 'application/json',
  }
  const response = await fetch(base + path, {
    method: body ? 'POST' : 'GET',
    headers,
    body: JSON.stringify(body),
  })
  return {status: response.status, ...(await response.json())}
}

const validate = (attachment, base) =>
  ask('/policies/validate', {base, body: {policy_attachment: JSON.stringify(attachment)}})
const apply = (...documents) => box.ok('apply -f -', {stdin: yaml(...documents)})

beforeAll(async () => {
  server = await startProvider(`${SECRET}, ${NEXT_SECRET}`)
  box = sandbox(server.clientEnv)
  await apply(policy('levelled', NEEDS_OK, {...LEVEL, metadata: {displayName: 'Levelled'}}))
})

test('it is off by default, and needs a secret and an organization', async () => {
  const env = {CHAINLOOP_POLICY_PROVIDER_SECRET: SECRET}
  const plain = await startServer({env})
  const base = `${plain.url}/provider/${SECRET}`
  const off = {status: 403, reason: expect.stringContaining('--policy-provider')}
  expect(await ask('/policies/sbom-present', {base})).toMatchObject(off)
  expect(await validate({ref: 'sbom-present'}, base)).toMatchObject(off)

  const refusal = async (name, given) =>
    (await sandbox(given).run(`serve --port 0 --policy-provider ${name}`)).stderr
  expect(await refusal('default', {})).toContain('needs CHAINLOOP_POLICY_PROVIDER_SECRET')
  expect(await refusal('default', {...env, CHAINLOOP_ADMIN_TOKEN: SECRET})).toContain(
    'must not be a token',
  )
  expect(await refusal('nobody', env)).toContain('there is no such organization')
})

test.each(['', '/provider', `/provider/${SECRET}/v1`])(
  'a URL that ends in "%s" is refused, since a 404 would say that there is no such policy',
  async (path) => {
    const base = server.url + path
    const refused = {status: 403, reason: expect.stringContaining('/provider/SECRET')}
    expect(await ask('/policies/levelled', {base})).toMatchObject(refused)
    expect(await ask('/groups/sast', {base})).toMatchObject(refused)
    expect(await validate({ref: 'levelled'}, base)).toMatchObject(refused)
  },
)

test('only a secret opens it, and a secret opens nothing else', async () => {
  expect((await ask('/groups/sast', {base: `${server.url}/provider/${NEXT_SECRET}`})).status).toBe(
    200,
  )
  const refused = {status: 401, reason: "The secret in the policy provider's URL is not valid."}
  for (const wrong of [ADMIN_TOKEN, `${SECRET}x`]) {
    const base = `${server.url}/provider/${wrong}`
    expect(await ask('/policies/levelled', {base})).toMatchObject(refused)
    expect(await ask('/groups/sast', {base})).toMatchObject(refused)
    expect(await validate({ref: 'sbom-present'}, base)).toMatchObject(refused)
  }
  expect((await fetch(`${server.url}/api/v1/runs`, {headers: bearer(SECRET)})).status).toBe(401)
})

test("another organization's policies are not there", async () => {
  await sandbox(server.clientEnv).ok('org create --name other')
  await box.ok('apply --org other -f -', {stdin: yaml(policy('private'))})
  expect((await ask('/policies/private')).status).toBe(404)
  expect(await ask('/policies/private?organization_name=other')).toMatchObject({
    status: 403,
    reason: 'This provider serves the organization "default", not "other".',
  })
})

test('a stored policy has its script, and none of our own keys', async () => {
  expect(
    await ask('/policies/levelled?include_all_versions=true&organization_name=default'),
  ).toEqual({
    status: 200,
    digest: expect.stringMatching(/^sha256:[0-9a-f]{64}$/),
    organizationName: 'default',
    data: {
      apiVersion: 'chainloop.dev/v1',
      kind: 'Policy',
      metadata: {name: 'levelled'},
      spec: {...LEVEL, policies: [{kind: 'EVIDENCE', embedded: expect.stringContaining(NEEDS_OK)}]},
    },
  })
})

test('a digest gives that revision, or nothing', async () => {
  const builtIn = await ask('/policies/tests-passed')
  await apply(policy('tests-passed', 'violations contains "first"'))
  const first = await ask('/policies/tests-passed')
  await apply(policy('tests-passed', 'violations contains "second"'))
  expect((await ask('/policies/tests-passed')).data.spec.policies[0].embedded).toContain('second')
  for (const earlier of [builtIn, first]) {
    expect(await ask(`/policies/tests-passed?digest=${earlier.digest}`)).toEqual(earlier)
  }
  expect((await ask(`/policies/tests-passed?digest=sha256:${'0'.repeat(64)}`)).status).toBe(404)
  expect((await ask('/policies/a%00b')).status).toBe(404)
})

test('a group pins its members, keeps their defaults, and leaves out what is disabled', async () => {
  const members = [
    {ref: 'levelled', with: {level: '{{ inputs.level }}', team: '{{literal}}'}, gate: true},
    {ref: 'levelled', disabled: true},
    {embedded: policy('inline')},
  ]
  await apply(
    group('bundle', {inputs: [{name: 'level'}], policies: {materials: [{policies: members}]}}),
  )
  const {digest} = await ask('/policies/levelled')
  const {digest: groupDigest} = await ask('/groups/bundle')
  const membersAt = async (path) => (await ask(path)).data.spec.policies.materials[0].policies
  expect(await membersAt('/groups/bundle')).toEqual([
    {
      ref: `levelled@${digest}`,
      with: {
        level: '{{ if or .inputs.level }}{{ inputs.level }}{{ else }}high{{ end }}',
        team: '{{ "{{literal}}" }}',
      },
      gate: true,
    },
    {ref: `bundle.1@${groupDigest}`, with: {}},
  ])
  expect((await membersAt('/groups/bundle?provider=ours'))[0].ref).toBe(`ours:levelled@${digest}`)
  expect((await ask(`/policies/bundle.1?digest=${groupDigest}`)).data.metadata.name).toBe('inline')
  expect((await validate({ref: `ours:bundle.1@${groupDigest}`})).valid).toBe(true)
  expect((await ask('/policies/bundle.2')).status).toBe(404)
})

test.each([
  [{ref: 'chainloop://ours:levelled', with: {team: 'a'}}, []],
  [{ref: 'levelled', with: {team: ' , '}}, ['needs the input "team"']],
  [{ref: 'levelled', with: {team: 'a', levle: 'low'}}, ['no input named "levle". Did you mean']],
  [{ref: 'absent'}, ['There is no policy/absent.']],
  [{ref: 'mutation-score'}, ['no material of the kind PITEST_XML']],
  [[], ['has no "ref"']],
])('validating %j', async (attachment, errors) => {
  expect(await validate(attachment)).toEqual({
    status: 200,
    valid: errors.length === 0,
    validationErrors: errors.map((text) => expect.stringContaining(text)),
  })
})

test('what Chainloop would judge less strictly is refused, and so is its group', async () => {
  const flat = 'violations contains "found" if input.config_files[_]'
  const reasons = [
    [policy('keyed', 'violations[text] if text := "found"'), 'write "violations contains … if"'],
    [
      policy('aliased', 'result := {"violations": deny}\ndeny[text] if text := "x"'),
      'write "deny contains … if"',
    ],
    [policy('flat', flat, {kind: 'CHAINLOOP_AI_AGENT_CONFIG'}), 'it has no input.config_files'],
    [
      policy('clashing', 'cl_shown := 1\nviolations contains $"{cl_shown}"'),
      'does not begin with cl_',
    ],
  ]
  await apply(
    ...reasons.map(([one]) => one),
    group('tainted', {policies: {materials: [{policies: [{ref: 'keyed'}]}]}}),
  )
  for (const [{metadata}, reason] of reasons) {
    expect(await ask(`/policies/${metadata.name}`)).toMatchObject({
      status: 403,
      reason: expect.stringContaining(reason),
    })
  }
  expect((await ask('/groups/tainted')).reason).toMatch(
    /^policy\/keyed cannot run in Chainloop's CLI/,
  )
})

test('the whole catalogue is served, but for what the manual names', async () => {
  const groups = readdirSync(catalogPath('groups')).map(
    (file) => `/groups/${file.replace('.yaml', '')}`,
  )
  const refused = []
  for (const path of [...[...SERVED, ...REFUSED].map((name) => `/policies/${name}`), ...groups]) {
    const {status} = await ask(path)
    if (status !== 200) refused.push([path, status])
  }
  expect(refused).toEqual(REFUSED.map((name) => [`/policies/${name}`, 403]))
  const manual = readFileSync(catalogPath('../docs/policy-provider.md'), 'utf8')
  for (const name of REFUSED) expect(manual).toContain(`\`${name}\``)
})

test("neither the secret nor a caller's token is logged or stored", async () => {
  await ask('/no/such/route')
  await logged(
    server,
    /"route":"\/provider\/:secret\/policies\/:name".*"actor":"policy-provider"[^]*"route":"unknown"/,
  )
  const home = server.box.env.CHAINLOOP_HOME
  const files = readdirSync(home, {withFileTypes: true}).filter((entry) => entry.isFile())
  expect(files).not.toEqual([])
  for (const text of [
    server.output.stderr,
    ...files.map(({name}) => readFileSync(join(home, name), 'latin1')),
  ]) {
    expect([text.includes(SECRET), text.includes(CALLERS_TOKEN)]).toEqual([false, false])
  }
})
