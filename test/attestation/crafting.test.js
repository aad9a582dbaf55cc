import {readFileSync, statSync, writeFileSync} from 'node:fs'
import {contract, NEEDS_OK, policy, sbom, violationsOf, yaml} from '../support/resources.js'
import {INIT, statementOf, withApplied, withOpenRun} from '../support/runs.js'
import {sandbox} from '../support/sandbox.js'

const evidence = (name, more) => ({name, type: 'EVIDENCE', ...more})

test('an incomplete push names what is missing, exits 1 and leaves the run open', async () => {
  const box = await withOpenRun([
    contract('c', {
      materials: [
        evidence('a'),
        evidence('b'),
        evidence('c', {optional: true}),
        evidence('x', {group: 'g'}),
        evidence('y', {group: 'g'}),
      ],
    }),
  ])
  const {code, stdout, stderr} = await box.run('attestation push')
  expect({code, stdout}).toEqual({code: 1, stdout: ''})
  expect(stderr).toMatch(/^ERR some materials have not been crafted yet: a, b$/m)
  expect(stderr).toMatch(/^ERR at least one material from group "g" is required: x, y$/m)

  const unnamed = await box.ok('att add --kind EVIDENCE --value good.json')
  expect(unnamed.stderr).toContain('"a" is still not set')
  for (const name of ['a', 'b', 'y']) await box.ok(`att add --name ${name} --value good.json`)
  expect(await box.json('att push')).toMatchObject({attestationID: box.id, isPushed: true})
  expect((await box.run('att status')).stderr).toContain('ERR attestation not yet initialized')
})

test("the JSON has upstream's keys, and the statement upstream's shape", async () => {
  const materials = [
    {name: 'sbom', type: 'SBOM_CYCLONEDX_JSON', output: true},
    {name: 'note', type: 'STRING'},
  ]
  const box = await withApplied([contract('c', {materials, envAllowList: ['STAGE']})], {
    STAGE: 'prod',
  })
  box.git('init')
  box.git('commit', '--allow-empty', '-m', 'First')
  box.write({'sbom.json': sbom()})
  const opened = await box.json(`${INIT} --contract c --version 1.10`)
  expect(opened).toEqual({
    attestationID: expect.stringMatching(/^[0-9a-f-]{36}$/),
    initializedAt: expect.any(String),
    workflowMeta: {
      WorkflowID: expect.any(String),
      Name: 'build',
      Team: '',
      Project: 'shop',
      ContractRevision: '1',
      ContractName: 'c',
      Organization: 'default',
      ProjectVersion: {
        id: expect.any(String),
        version: '1.10',
        prerelease: true,
        markAsRelease: false,
      },
    },
    materials: materials.map(({name, type, output = false}) => ({
      ...{name, type, value: '', hash: '', tag: '', filename: ''},
      ...{Set: false, IsOutput: output, Required: true, SkipUpload: false},
    })),
    envVars: {STAGE: 'prod'},
    runnerContext: {EnvVars: {}, JobURL: '', RunnerType: 'RUNNER_TYPE_UNSPECIFIED', RawRunner: {}},
    dryRun: false,
    annotations: [],
    isPushed: false,
    has_policy_violations: false,
    must_block_on_policy_violations: false,
    timestamp_authority: '',
    attestation_view_url: '',
    digest: '',
    terminal_output: null,
  })
  const [added] = await box.json('att add --name sbom --value sbom.json')
  expect(added).toMatchObject({name: 'sbom', value: 'sbom.json', Set: true})
  await box.ok('att add --name note --value hello')
  const pushed = await box.json('att push --bundle bundle.json')
  expect(Buffer.from(pushed.terminal_output, 'base64').toString()).toContain(pushed.digest)

  const {_type, subject, predicate} = statementOf(readFileSync(box.path('bundle.json')))
  expect(_type).toBe('https://in-toto.io/Statement/v1')
  expect(subject.map(({name}) => name)).toEqual([
    'chainloop.workflow.build',
    'git.head',
    'sbom.json',
  ])
  expect(subject[1].digest).toEqual({sha1: box.git('rev-parse', 'HEAD')})
  expect(predicate).toMatchObject({
    env: {STAGE: 'prod'},
    metadata: {
      workflowRunID: opened.attestationID,
      contractName: 'c',
      contractVersion: '1',
      projectVersion: '1.10',
    },
    materials: [
      {
        content: btoa('hello'),
        annotations: {'chainloop.material.name': 'note', 'chainloop.material.type': 'STRING'},
      },
      {
        name: 'sbom.json',
        digest: {sha256: added.hash.slice(7)},
        annotations: {'chainloop.material.cas': true},
      },
    ],
  })
  const stored = await box.ok(`wf run describe --digest ${pushed.digest} -o attestation`)
  expect(stored.stdout).toBe(readFileSync(box.path('bundle.json'), 'utf8'))
})

test('a mistyped path is an error, whether or not a kind is known', async () => {
  const box = await withOpenRun([contract('c', {materials: [evidence('report')]})])
  for (const flags of [
    '--value god.json',
    '--name report --value god.json',
    '--name extra --value out/app',
  ]) {
    expect((await box.run(`att add ${flags}`)).code).toBe(1)
  }
  expect((await box.json('att status')).materials).toMatchObject([{name: 'report', Set: false}])
})

test('a run keeps the revisions it began with, and outlives their deletion', async () => {
  const gated = contract('c', {
    materials: [evidence('m')],
    policies: {materials: [{ref: 'p', gate: true}]},
  })
  const box = await withOpenRun([policy('p', NEEDS_OK), gated])
  box.write({'resources.yaml': yaml(policy('p'), contract('c'))})
  await box.ok('apply -f resources.yaml')
  expect((await box.ok('delete -f resources.yaml')).stderr).toContain(
    'The workflow shop/build uses contract/c',
  )
  await box.ok('att add --name m --value bad.json')
  expect((await box.run('att push')).code).toBe(4)

  const {attestation, verified} = await box.json(`wf run describe --id ${box.id} --verify`)
  expect(verified).toBe(true)
  expect(violationsOf(attestation, 'm')).toEqual([['p', ['not ok']]])
  expect((await box.run(INIT)).stderr).toContain('uses contract/c, which has been deleted')
})

test('annotations: fixed ones stay, open ones are required, reserved ones are refused', async () => {
  const annotations = [{name: 'fixed', value: 'one'}, {name: 'open'}]
  const box = await withOpenRun([
    contract('c', {annotations, materials: [evidence('m', {annotations})]}),
  ])
  const add = 'att add --name m --value good.json'
  expect((await box.run(add)).stderr).toContain('annotations ["open"] required for material "m"')
  expect(
    (await box.run(`${add} --annotation open=a --annotation chainloop.material.signature=x`)).code,
  ).toBe(1)
  const [{annotations: added}] = await box.json(`${add} --annotation fixed=two,"open=a,b=c"`)
  expect(added).toEqual(
    expect.arrayContaining([
      {name: 'fixed', value: 'one'},
      {name: 'open', value: 'a,b=c'},
    ]),
  )
  expect((await box.run('att push')).stderr).toContain('ERR annotations ["open"] required')
  expect((await box.json('att push --annotation open=z')).annotations).toEqual([
    {name: 'fixed', value: 'one'},
    {name: 'open', value: 'z'},
  ])
})

describe('a build cannot change its contract', () => {
  test('by naming another, or by giving a file that differs', async () => {
    const box = await withOpenRun([
      contract('lax'),
      contract('strict', {materials: [evidence('m')]}),
    ])
    box.write({
      'same.yaml': 'schemaVersion: v1\nmaterials: [{name: m, type: EVIDENCE}]',
      'lax.yaml': yaml(contract('strict')),
    })
    expect((await box.run(`${INIT} -f --contract lax`)).stderr).toContain(
      'a build cannot change that',
    )
    expect((await box.run(`${INIT} -f --contract lax.yaml`)).stderr).toContain(
      'differs from the stored contract/strict',
    )
    expect((await box.json('att status')).attestationID).toBe(box.id)
    await box.ok(`${INIT} -f --contract same.yaml`)
    expect(await box.json('history contract strict')).toHaveLength(1)

    await box.ok('wf update --project shop --name build --contract lax')
    expect((await box.json(`${INIT} -f`)).workflowMeta.ContractName).toBe('lax')
  })

  test('and a name that is not there never becomes an empty contract', async () => {
    const box = await withApplied([contract('release')])
    expect((await box.run(`${INIT} --contract relase`)).stderr).toContain('Did you mean release?')
    expect((await box.run(`${INIT} --contract release.yaml`)).stderr).toContain(
      'Cannot read release.yaml',
    )
    expect((await box.json('wf list')).workflows).toEqual([])
    expect((await box.ok(INIT)).stderr).toContain(
      'contract/shop-build asks for no materials and has no policies',
    )
  })
})

test('an init that the environment fails leaves nothing; a dry run only warns and stores nothing', async () => {
  const spec = {
    runner: {type: 'GITHUB_ACTION'},
    envAllowList: ['STAGE'],
    policies: {materials: [{ref: 'p', gate: true}]},
  }
  const box = await withApplied([policy('p', NEEDS_OK), contract('c', spec)])
  const refused = await box.run(`${INIT} --contract c`)
  expect(refused.stderr).toContain('ERR The contract requires the runner GITHUB_ACTION')
  expect(refused.stderr).toContain('ERR required env variables not present "STAGE"')

  expect(await box.json(`${INIT} --contract c --dry-run`)).toMatchObject({
    attestationID: '',
    dryRun: true,
  })
  const [{hash}] = await box.json('att add --kind EVIDENCE --value bad.json')
  expect((await box.run('att push --bundle bundle.json')).code).toBe(4)
  expect(() => statSync(box.path('bundle.json'))).toThrow('ENOENT')
  expect((await box.run(`artifact download -d ${hash}`)).code).toBe(1)
  expect((await box.json('wf list')).workflows).toEqual([])
})

test('versions: from the repository, the latest, and released only by a push that passes', async () => {
  const box = await withApplied([
    policy('p', NEEDS_OK),
    contract('c', {policies: {materials: [{ref: 'p', gate: true}]}}),
  ])
  const versionOf = async (flags) =>
    (await box.json(`${INIT} --contract c -f ${flags}`.trim())).workflowMeta.ProjectVersion
  expect((await box.run(`${INIT} --release`)).stderr).toContain('--release needs a version')
  box.write({'.chainloop.yml': 'projectVersion: 1.10\n'})
  expect((await box.run(`${INIT} --existing-version`)).stderr).toContain(
    'project version "1.10" not found',
  )
  await versionOf('--release')
  await box.ok('att add --kind EVIDENCE --value bad.json')
  expect((await box.run('att push')).code).toBe(4)

  await versionOf('--version 2.0 --mark-latest=false')
  expect(await versionOf('--latest-version')).toMatchObject({version: '1.10', prerelease: true})
  await versionOf('--release')
  await box.ok('att push')
  expect(await versionOf('')).toMatchObject({version: '1.10', prerelease: false})
})

describe('several open runs', () => {
  test('are told apart by id, then by work tree, and never guessed between', async () => {
    const box = sandbox()
    box.write({'a/.git': '', 'a/sub/x': '', 'b/.git': ''})
    const idIn = async (cwd, env) => (await box.json('att status', {cwd, env})).attestationID
    const first = (await box.json(INIT, {cwd: 'a'})).attestationID
    expect(await idIn('b')).toBe(first)
    expect((await box.ok('att status', {cwd: 'b'})).stderr).toContain(
      'No run was begun in this work tree',
    )
    expect((await box.run(INIT, {cwd: 'a/sub'})).stderr).toContain(
      'ERR attestation already initialized',
    )

    const second = (await box.json(INIT, {cwd: 'b'})).attestationID
    expect([await idIn('a/sub'), await idIn('b')]).toEqual([first, second])
    expect(await idIn('a', {CHAINLOOP_ATTESTATION_ID: second})).toBe(second)
    expect((await box.run('att status')).stderr).toContain('Several runs are open')
    expect((await box.run('att status --attestation-id other', {cwd: 'a'})).code).toBe(1)

    await box.ok(`att reset --attestation-id ${second} --trigger cancellation --reason superseded`)
    expect(await box.json('wf run list --status CANCELLED')).toMatchObject([
      {id: second, state: 'canceled', reason: 'superseded'},
    ])
  })

  test('a failed --replace says that the earlier run is still the open one', async () => {
    const box = sandbox()
    const failing = `${INIT} --replace --contract missing`
    expect((await box.run(failing)).stderr).not.toContain('not replaced')
    const {attestationID} = await box.json(INIT)
    expect((await box.run(failing)).stderr).toContain('The earlier run was not replaced')
    expect(await box.json('att status')).toMatchObject({attestationID})
    expect(attestationID).toBeDefined()
  })

  test('a state file that is damaged or too new is reported, and --replace recovers', async () => {
    const box = sandbox()
    const flag = '--local-state-path state.json'
    await box.ok(`${INIT} ${flag}`)
    expect(statSync(box.path('state.json')).mode & 0o777).toBe(0o600)
    writeFileSync(box.path('state.json'), '{"formatVersion": 2}')
    expect((await box.run(`att status ${flag}`)).stderr).toContain('has format 2')
    writeFileSync(box.path('state.json'), '{"formatVer')
    expect((await box.run(`att push ${flag}`)).stderr).toContain('does not hold the state of a run')
    await box.ok(`${INIT} ${flag} --replace`)
    await box.ok(`att push ${flag}`)
  })
})
