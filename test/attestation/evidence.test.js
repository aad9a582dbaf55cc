import {execFileSync} from 'node:child_process'
import {generateKeyPairSync, randomBytes} from 'node:crypto'
import {readdirSync, readFileSync, statSync, writeFileSync} from 'node:fs'
import {join} from 'node:path'
import {contract, library, policy, sbom, violationsOf} from '../support/resources.js'
import {INIT, withApplied, withOpenRun} from '../support/runs.js'
import {sandbox} from '../support/sandbox.js'
import {startServer} from '../support/server.js'

function keyPair(passphrase) {
  return generateKeyPairSync('ec', {
    namedCurve: 'P-256',
    publicKeyEncoding: {type: 'spki', format: 'pem'},
    privateKeyEncoding: {
      type: 'pkcs8',
      format: 'pem',
      ...(passphrase && {cipher: 'aes-256-cbc', passphrase}),
    },
  })
}

test('a keyless bundle verifies with its own CA, also offline, and with no other', async () => {
  const box = await withOpenRun([contract('c')])
  const {digest} = await box.json('att push --bundle bundle.json')
  expect(await box.json('att verify -b bundle.json')).toMatchObject({
    verified: true,
    digest,
    signer: {runId: box.id},
  })
  expect(statSync(join(box.env.CHAINLOOP_HOME, 'chainloop.db-ca.pem')).mode & 0o777).toBe(0o600)

  const elsewhere = sandbox()
  const bundle = readFileSync(box.path('bundle.json'))
  const {stdout: root} = await box.ok('att trust-root')
  expect(root).not.toContain('PRIVATE')
  elsewhere.write({'bundle.json': bundle, 'ca.pem': root})
  await elsewhere.ok('att verify -b bundle.json --cert-chain ca.pem')
  expect((await elsewhere.run('att verify -b bundle.json')).code).toBe(1)

  for (const at of [0, 20, 200, bundle.length >> 1, bundle.length - 10]) {
    elsewhere.write({'changed.json': bundle.with(at, bundle[at] ^ 1)})
    expect(
      await elsewhere.run('att verify -b changed.json --cert-chain ca.pem --graceful-exit'),
    ).toMatchObject({code: 1, stdout: ''})
  }
})

test('a bundle signed with a key verifies with that key alone', async () => {
  const box = await withOpenRun([contract('c')])
  const {privateKey, publicKey} = keyPair('open sesame')
  box.write({'key.pub': publicKey, 'other.pub': keyPair().publicKey})
  const options = {env: {KEY: privateKey}, stdin: 'open sesame\n'}
  expect((await box.run('att push --key awskms://alias/key')).stderr).toContain('not supported')
  expect((await box.run('att push --key env://KEY', {...options, stdin: 'wrong'})).code).toBe(1)
  await box.ok('att push --key env://KEY --bundle bundle.json', options)

  await box.ok('att verify -b bundle.json --key key.pub')
  await box.ok(`wf run describe --id ${box.id} --verify`, {
    env: {CHAINLOOP_SIGNING_PUBLIC_KEY: 'key.pub'},
  })
  expect((await box.run('att verify -b bundle.json --key other.pub')).code).toBe(1)
  expect((await box.run('att verify -b bundle.json')).code).toBe(1)
  expect((await box.run(`wf run describe --id ${box.id} --verify`)).code).toBe(1)
})

test('a bundle that cannot be written can be fetched by pushing again', async () => {
  const box = await withOpenRun([contract('c')])
  expect((await box.run('att push --bundle gone/bundle.json')).stderr).toContain(
    'The attestation is stored',
  )
  await box.ok('att push --bundle bundle.json')
  await box.ok('att verify -b bundle.json')
})

describe.each(['embedded', 'remote'])('on the %s control plane', (where) => {
  let server
  let env
  beforeAll(async () => {
    server = where === 'remote' ? await startServer() : undefined
    env = server?.clientEnv
  })

  test('a file comes back as it went, and a damaged one does not come back', async () => {
    const box = sandbox(env)
    const content = randomBytes(3_000_000)
    box.write({'app.bin': content})
    const {digest} = await box.json('artifact upload -f app.bin')
    await box.ok(`artifact download -d ${digest} --path out`)
    expect(readFileSync(box.path('out/app.bin')).equals(content)).toBe(true)
    expect((await box.run(`artifact download -d ${digest}`)).stderr).toContain('exists already')

    const home = (server?.box ?? box).env.CHAINLOOP_HOME
    const stored = readdirSync(home, {recursive: true}).find((path) =>
      path.endsWith(digest.slice(7)),
    )
    writeFileSync(join(home, stored), randomBytes(content.length))
    expect(
      (await box.run(`artifact download -d ${digest} --output out/again.bin`)).stderr,
    ).toContain('damaged')
    expect(readdirSync(box.path('out'))).toEqual(['app.bin'])
  })

  test('discover links materials and attestations, for people and for policies', async () => {
    const rules = `violations contains found.metadata.project if {
      digest := sprintf("sha256:%s", [input.chainloop_metadata.digest.sha256])
      some found in chainloop.discover(digest, "EVIDENCE").references
    }`
    const spec = {
      materials: [{name: 'm', type: 'EVIDENCE', skip_upload: true}],
      policies: {materials: [{ref: 'seen'}]},
    }
    const box = await withOpenRun([policy('seen', rules), contract('c', spec)], {env})
    const [{hash}] = await box.json('att add --name m --value good.json')
    const first = await box.json('att push')
    expect(violationsOf(first, 'm')).toEqual([['seen', []]])

    const {result} = JSON.parse((await box.ok(`discover -d ${hash}`)).stdout)
    expect(result).toMatchObject({
      kind: 'EVIDENCE',
      downloadable: false,
      references: [{digest: first.digest, kind: 'ATTESTATION'}],
    })
    expect((await box.json(`discover -d ${first.digest}`)).result.references).toMatchObject([
      {digest: hash},
    ])

    await box.ok(INIT)
    await box.ok('att add --name m --value good.json')
    expect(violationsOf(await box.json('att push'), 'm')).toEqual([['seen', ['shop']]])
  })
})

test('an archive of reports becomes one judged material for each, until the name is added again', async () => {
  const rules = 'violations contains component.name if some component in input.components'
  const box = await withOpenRun([
    policy('p', rules, {kind: 'SBOM_CYCLONEDX_JSON'}),
    contract('c', {
      materials: [{name: 'sbom', type: 'SBOM_CYCLONEDX_JSON'}],
      policies: {materials: [{ref: 'p', selector: {name: 'sbom'}}]},
    }),
  ])
  box.write({
    'b.json': sbom([library('second', '1', 'MIT')]),
    'a.json': sbom([library('first', '1', 'MIT')]),
  })
  execFileSync('tar', ['czf', 'all.tgz', 'b.json', 'a.json'], {cwd: box.dir})
  expect((await box.run('att add --name sbom --value all.tgz --max-extract-entries 1')).code).toBe(
    1,
  )
  const added = await box.json('att add --name sbom --value all.tgz')
  const references = added.map(({name, annotations}) => [
    name,
    annotations.find((one) => one.name.endsWith('references')).value,
  ])
  expect(references).toEqual([
    ['sbom', 'sbom-archive'],
    ['sbom-1', 'sbom-archive'],
    ['sbom-archive', 'sbom,sbom-1'],
  ])
  expect(violationsOf(await box.json('att status'), 'sbom-1')).toEqual([['p', ['second']]])

  await box.ok('att add --name sbom --value a.json')
  expect((await box.json('att push')).materials.map(({name}) => name)).toEqual(['sbom'])
})

test('runs are listed newest first, in pages, by filter', async () => {
  const box = await withApplied([contract('c')])
  const ids = []
  for (const version of ['1', '2', '3'])
    ids.unshift((await box.json(`${INIT} --contract c -f --version ${version}`)).attestationID)
  await box.ok('att push')
  const firstPage = await box.ok('wf run list --limit 2 -o json')
  const [, cursor] = /--next (\S+)/.exec(firstPage.stderr)
  const all = [
    ...JSON.parse(firstPage.stdout),
    ...(await box.json(`wf run list --limit 2 --next ${cursor}`)),
  ]
  expect(all.map(({id, state}) => [id, state])).toEqual([
    [ids[0], 'success'],
    [ids[1], 'canceled'],
    [ids[2], 'canceled'],
  ])
  expect(await box.json('wf run list --project shop --version 2')).toMatchObject([{id: ids[1]}])
  // No policy ran, and that is not a pass.
  expect(await box.json('wf run list --policy-status passed')).toEqual([])
  expect(await box.json('wf ls')).toMatchObject({
    workflows: [
      {
        name: 'build',
        project: 'shop',
        contractName: 'c',
        runsCount: 3,
        lastRun: {id: ids[0], policyStatus: 'N/A'},
      },
    ],
    pagination: {page: 1, totalCount: 1},
  })
})
