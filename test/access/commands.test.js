import {randomUUID} from 'node:crypto'
import {readdirSync, readFileSync} from 'node:fs'
import {join} from 'node:path'
import {contract, framework, NEEDS_OK, policy, requirement, yaml} from '../support/resources.js'
import {INIT} from '../support/runs.js'
import {sandbox} from '../support/sandbox.js'
import {ADMIN_TOKEN, startProxy, startServer} from '../support/server.js'
import {connectAs, createToken} from '../support/tokens.js'
import {lines, scratchRepository} from '../support/traced.js'
import {batch} from './world.js'

function textUnder(directory) {
  const files = readdirSync(directory, {recursive: true, withFileTypes: true})
  return files
    .filter((entry) => entry.isFile())
    .map((entry) => readFileSync(join(entry.parentPath, entry.name), 'latin1'))
    .join('\n')
}

async function errorOf(box, args, options) {
  const {code, stderr} = await box.run(args, options)
  expect(code).toBe(1)
  return stderr
}

test('a token made in the embedded store works on its server until it is revoked', async () => {
  const box = sandbox()
  await box.ok('org create --name acme')
  expect(await errorOf(box, 'org set --name acne')).toContain('Did you mean acme?')
  const create = 'organization token create --name boss --role admin --expiration 36h'
  const made = await box.json(create)
  expect(Date.parse(made.expiresAt) - Date.parse(made.createdAt)).toBe(36 * 3_600_000)
  expect(await errorOf(box, create)).toContain(`revoke --id ${made.id}`)
  expect(await errorOf(box, 'org token create --name x --expiration 5')).toContain('90d')
  expect(await errorOf(box, 'org token create --name x --role admin --project p')).toContain(
    'Only an attester',
  )

  const {clientEnv} = await startServer({box})
  const client = sandbox({...clientEnv, CHAINLOOP_TOKEN: made.jwt})
  expect(await client.json('org ls')).toMatchObject([
    {org: {name: 'acme'}, role: 'admin', current: true},
  ])
  await box.ok('org api-token revoke --name boss')
  expect(await errorOf(client, 'get contracts')).toContain('The token was revoked at')
  expect(await box.json('org api-token list')).toEqual([])
  const [listed] = await box.json('org api-token ls --status revoked')
  expect(Object.keys(listed)).toEqual(expect.arrayContaining(['revokedAt', 'lastUsedAt']))
  expect(listed.jwt).toBeUndefined()
  const entries = await box.json('audit list --since 1h --action token')
  expect(entries.map(({actor, action}) => `${actor} ${action}`)).toEqual([
    'local token.revoke',
    'local token.create',
  ])
}, 120_000)

describe('on a server', () => {
  let server
  let admin

  async function envFor(terms, plane = admin) {
    return {...server.clientEnv, CHAINLOOP_TOKEN: (await createToken(plane, terms)).secret}
  }

  beforeAll(async () => {
    server = await startServer({args: ['--log-level', 'debug']})
    admin = connectAs(server.url, ADMIN_TOKEN)
    const attachments = {materials: [{ref: 'ok', gate: true}]}
    await admin.apply(
      batch(
        policy('ok', NEEDS_OK),
        contract('release', {materials: [{name: 'note', type: 'EVIDENCE'}], policies: attachments}),
        contract('chainloop-ai-coding-session'),
        requirement('checked', {policies: [{ref: 'ok'}]}),
        framework('rules', {requirements: [{ref: 'checked'}]}),
      ),
    )
  }, 60_000)

  test('the choice of an organization is saved for that server alone, without the token', async () => {
    const box = sandbox()
    const options = {env: server.clientEnv}
    const current = async (given) => (await box.json('org describe', given)).name
    await box.ok('org create --name acme', options)
    expect([await current(options), await current()]).toEqual(['acme', 'default'])
    expect(await errorOf(box, 'org set --name absent', options)).toContain('no organization')
    expect(textUnder(box.root)).not.toContain(ADMIN_TOKEN)

    const member = {env: await envFor({role: 'viewer'})}
    expect(await errorOf(box, 'get contracts', member)).toContain('org set --name default')
    expect(await errorOf(box, 'org set --name acme', member)).toContain('that you can work in')
    await box.ok('org set --name default', member)
    expect(await current(member)).toBe('default')

    await box.ok('config save', options)
    await box.ok('org set --name acme')
    expect(await current()).toBe('acme')
    await box.ok('config reset')
    expect(await current(options)).toBe('default')
  }, 120_000)

  test('a create whose reply is lost makes one token, whose secret is kept nowhere', async () => {
    let lost = 0
    const proxy = await startProxy(server.url, () => (lost++ === 0 ? 'lose reply' : 'pass'))
    const box = sandbox({...server.clientEnv, CHAINLOOP_CONTROL_PLANE_API: proxy.url})
    const {stdout: secret, stderr} = await box.ok('org api-token create --name ci -o token')
    expect(proxy.requests).toHaveLength(2)
    expect((await admin.listTokens({name: 'ci'})).items).toHaveLength(1)
    expect((await connectAs(server.url, secret).getCaller({})).role).toBe('attester')
    const kept = [stderr, textUnder(box.root), textUnder(server.box.root), server.output.stderr]
    expect(kept.join('\n')).not.toContain(secret)
  })

  test('-o token ends its line on a terminal, and not in a pipe', async () => {
    const box = sandbox()
    box.write({
      'terminal.cjs': 'Object.assign(process.stdout, {isTTY: true, getWindowSize: () => [80, 24]})',
    })
    const env = {NODE_OPTIONS: `--require "${box.path('terminal.cjs')}"`}
    const create = 'org api-token create -o token --name'
    expect((await box.ok(`${create} shown`, {env})).stdout).toMatch(/^clt_[\w-]+\n$/)
    expect((await box.ok(`${create} piped`)).stdout).toMatch(/^clt_[\w-]+$/)
  })

  test("a project's attester runs a whole pipeline, and nothing else", async () => {
    const box = sandbox(await envFor({role: 'attester', project: 'shop'}))
    box.write({'good.json': {ok: true}, 'c.yaml': yaml(contract('lax'))})
    await box.ok(`${INIT} --contract release`)
    await box.ok('attestation reset')
    const opened = await box.json(`${INIT} --remote-state --version v1 --release`)
    const env = {CHAINLOOP_ATTESTATION_ID: opened.attestationID}
    await box.ok('attestation add --name note --value good.json', {env})
    await box.ok('attestation status', {env})
    await box.ok('attestation push --bundle bundle.json', {env})
    await box.ok('attestation verify --bundle bundle.json')
    await box.ok('compliance status --project shop --framework rules --gate')

    expect(await errorOf(box, 'apply -f c.yaml')).toContain(
      'needs the role editor or admin; this token has the role attester',
    )
    expect(await errorOf(box, `${INIT}-other --contract c.yaml`)).toContain('the role editor')
    expect(await errorOf(box, 'workflow run list')).toContain('the role viewer, editor or admin')
    expect(await errorOf(box, 'attestation init --project blog --workflow build')).toContain(
      'This token is for the project "shop", not "blog".',
    )

    await admin.createOrganization({id: randomUUID(), name: 'rival'})
    const rival = await envFor({role: 'attester'}, connectAs(server.url, ADMIN_TOKEN, 'rival'))
    expect(await errorOf(box, 'attestation verify --bundle bundle.json', {env: rival})).toContain(
      'was signed for the organization "default", not "rival"',
    )
  }, 120_000)

  test('a viewer can diff, but not apply', async () => {
    const box = sandbox(await envFor({role: 'viewer'}))
    box.write({'c.yaml': yaml(contract('draft'))})
    const {code, stdout} = await box.run('diff -f c.yaml --impact')
    expect([code, stdout]).toEqual([1, expect.stringContaining('name: draft')])
    expect(await errorOf(box, 'apply -f c.yaml')).toContain('--role editor')
  })

  test("an attester's pre-push hook attests its sessions, under the usual contract", async () => {
    const repository = scratchRepository(await envFor({role: 'attester', project: 'shop'}))
    repository.start({'a.js': lines('begin()')}, '--require-trace')
    repository.say('abcdef-1', 'user', 'Please retry failed uploads.')
    repository.agentWrites('abcdef-1', 'a.js', lines('begin()', 'retry(upload)'))
    repository.commit('Retry')
    repository.git('push')

    expect((await admin.listSessions({})).items).toMatchObject([{id: 'abcdef-1'}])
    expect((await admin.listRuns({workflow: 'ai-coding-session'})).items).toMatchObject([
      {state: 'success', contract: {name: 'chainloop-ai-coding-session'}},
    ])
  }, 120_000)
})

test('a refusal names the least that would do', async () => {
  const server = await startServer()
  const terms = {role: 'attester', project: 'shop'}
  const {secret} = await createToken(connectAs(server.url, ADMIN_TOKEN), terms)
  const box = sandbox({...server.clientEnv, CHAINLOOP_TOKEN: secret})
  const stdin = yaml(contract('release'))
  expect(await errorOf(box, 'apply -f - --dry-run', {stdin})).toContain('viewer is enough')
  expect(await errorOf(box, 'apply -f -', {stdin})).toContain('--role editor')
  expect(await errorOf(box, 'compliance status')).toContain('Pass --project shop.')
})

test('the audit trail is found by the subjects that it shows, and not by an impossible actor', async () => {
  const box = sandbox()
  box.write({'notes.txt': 'notes'})
  await box.ok('artifact upload -f notes.txt')
  const [subject] = /artifact\/\S+/.exec((await box.ok('audit list')).stdout)
  expect(await box.json(`audit list --actor local --subject ${subject}`)).toHaveLength(1)
  expect(await errorOf(box, 'audit list --actor ci')).toContain('Write token:NAME')
})
