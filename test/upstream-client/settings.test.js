import {mkdirSync, readFileSync, writeFileSync} from 'node:fs'
import {dirname, join} from 'node:path'
import {resolveSettings} from '../../src/config/settings.ts'
import {resolveTarget} from '../../src/config/target.ts'
import {findUpstreamConfig, upstreamConfigPath} from '../../src/config/upstream-config.ts'
import {userConfigPath, writeUserConfig} from '../../src/config/user-config.ts'
import {sandbox} from '../support/sandbox.js'
import {startServer} from '../support/server.js'
import {API_TOKEN, startFakeControlPlane} from './fake-server.js'

const [PUBLIC, PUBLIC_CAS] = ['api.cp.chainloop.dev:443', 'api.cas.chainloop.dev:443']
const HOSTED = 'cp.example.com:443'

const tomlFor = (address, cas = 'cas.example.com:443') => `api-insecure = true
organization = 'team'
unknown = 1
[artifact-cas]
api = '${cas}'
api-ca = ''
[auth]
token = 'login'
[control-plane]
${address ? `API = '${address}'` : ''}
`
const LOGIN = {token: 'login', organization: 'team', insecure: true}
const SAVED = {...LOGIN, controlPlane: HOSTED, artifactCas: 'cas.example.com:443'}

function boxWith(toml) {
  const box = sandbox()
  const path = upstreamConfigPath(box.env)
  mkdirSync(dirname(path), {recursive: true})
  writeFileSync(path, toml)
  return {...box, tomlPath: path}
}

/** Only resolves settings, so none of these hosts is contacted. */
async function valuesOf({toml = tomlFor(HOSTED), flags = {}, env = {}, own, isChosen}) {
  const box = boxWith(toml)
  const chosenPath = isChosen ? box.tomlPath : undefined
  if (own) writeUserConfig(userConfigPath(box.env), own)
  const upstream = await findUpstreamConfig(box.env, chosenPath)
  return resolveSettings(flags, env, chosenPath ?? userConfigPath(box.env), upstream).values
}

const only = (controlPlane) => [{flags: {controlPlane}}, {controlPlane}]

test.each([
  ['chooses the server when nothing else does', {}, SAVED],
  ['is read as UTF-16', {toml: Buffer.from(`\ufeff${tomlFor(HOSTED)}`, 'utf16le')}, SAVED],
  ['serves the same server named by a flag', {flags: {controlPlane: HOSTED}}, SAVED],
  ['gives nothing to another server', ...only('other.example.com:443')],
  ['gives nothing to another port', ...only('cp.example.com:9000')],
  ['gives nothing to a URL', ...only(`https://${HOSTED}`)],
  ['gives nothing to the embedded store', {flags: {controlPlane: 'embedded'}}, {}],
  ['yields to our own file', {own: {organization: 'mine'}}, {organization: 'mine'}],
  [
    'adds to our own file',
    {own: {controlPlane: HOSTED, organization: 'mine'}},
    {...SAVED, organization: 'mine'},
  ],
  [
    'yields to variables',
    {env: {CHAINLOOP_API_INSECURE: 'false', CHAINLOOP_ARTIFACT_CAS_API: 'c:1'}},
    {...SAVED, insecure: false, artifactCas: 'c:1'},
  ],
  [
    'leaves an API token its own organization',
    {env: {CHAINLOOP_TOKEN: API_TOKEN}},
    {...SAVED, token: API_TOKEN, organization: undefined},
  ],
  [
    'never chooses the public default',
    {toml: tomlFor(PUBLIC), env: {CHAINLOOP_TOKEN: 't'}},
    {token: 't'},
  ],
  [
    'never pairs the public CAS with another server',
    {toml: tomlFor(HOSTED, PUBLIC_CAS)},
    {...LOGIN, controlPlane: HOSTED},
  ],
  [
    'serves the public host when that is asked for',
    {toml: tomlFor(PUBLIC, PUBLIC_CAS), flags: {controlPlane: PUBLIC}},
    {...LOGIN, controlPlane: PUBLIC, artifactCas: PUBLIC_CAS},
  ],
  [
    'without a server was saved for the public one',
    {toml: tomlFor(), flags: {controlPlane: HOSTED}},
    {controlPlane: HOSTED},
  ],
  [
    'without a server fits any, if named with --config',
    {toml: tomlFor(), flags: {controlPlane: HOSTED}, isChosen: true},
    SAVED,
  ],
  [
    'with --config still keeps its token from another server',
    {flags: {controlPlane: 'b:1'}, isChosen: true},
    {controlPlane: 'b:1'},
  ],
  [
    'if damaged, does not stop another target',
    {toml: '[', flags: {controlPlane: 'http://a'}},
    {controlPlane: 'http://a'},
  ],
])('config.toml %s', async (_name, given, expected) => {
  expect(await valuesOf(given)).toEqual(expected)
})

test.each([
  [{toml: "[auth]\ntoken = secret'"}, /config.toml:2:\d+: The configuration is not valid TOML.$/],
  [{toml: '[control-plane]\napi = 9000'}, /"control-plane.api" is of the wrong type/],
  [{toml: tomlFor(PUBLIC), isChosen: true}, /names no control plane/],
])('%j is an error', async (given, pattern) => {
  await expect(valuesOf(given)).rejects.toThrow(pattern)
})

test.each([
  [{HOME: '/h'}, 'linux', '/h/.config'],
  [{HOME: '/h'}, 'darwin', '/h/Library/Application Support'],
  [{HOME: '/h', XDG_CONFIG_HOME: '/x'}, 'darwin', '/x'],
])('with %j on %s it is under %s', (env, platform, base) => {
  expect(upstreamConfigPath(env, platform)).toBe(join(base, 'chainloop/config.toml'))
})

test.each([
  [{token: undefined}, 'needs a token'],
  [{organization: 'other'}, 'belongs to the organization "acme"'],
  [{controlPlane: 'host:99999'}, 'not the address of a gRPC server'],
  [{artifactCas: 'https://cas'}, 'not the address of a gRPC server'],
  [{artifactCas: 'cas:1', artifactCasCa: 'none.pem'}, '--artifact-cas-ca is neither'],
])('a target with %j is refused', (values, reason) => {
  expect(() => resolveTarget({controlPlane: HOSTED, token: API_TOKEN, ...values}, {})).toThrow(
    reason,
  )
})

test('commands use config.toml, show it as the source, and never write it', async () => {
  const server = await startFakeControlPlane()
  const toml = tomlFor(server.address, server.address)
  const box = boxWith(toml)
  await box.ok('get contracts')
  expect(server.calls[0].headers).toMatchObject({
    authorization: 'Bearer login',
    'chainloop-organization': 'team',
  })
  expect(await box.json('config view')).toMatchObject({
    token: '(hidden)',
    upstreamConfigPath: box.tomlPath,
    sources: {controlPlane: 'config.toml', token: 'config.toml'},
  })

  await box.ok('config save --org other')
  expect(JSON.parse(readFileSync(userConfigPath(box.env)))).toEqual({
    formatVersion: 1,
    controlPlane: server.address,
    organization: 'other',
  })
  expect((await box.ok('config reset')).stderr).toContain('is still read')
  for (const command of ['config save --org other', 'config reset', 'org set --name other']) {
    expect((await box.run(`${command} --config ${box.tomlPath}`)).code).toBe(1)
  }
  expect(readFileSync(box.tomlPath, 'utf8')).toBe(toml)
})

test('HTTP/2 is loaded for no other target', async () => {
  const box = sandbox()
  const report = "console.error(process.moduleLoadList.includes('NativeModule http2'))"
  box.write({'report.cjs': `process.on('exit', () => ${report})`})
  const watched = {NODE_OPTIONS: `--require ${box.path('report.cjs')}`}
  const loads = async (env) => (await box.ok('get contracts', {env: {...watched, ...env}})).stderr
  expect(await loads((await startFakeControlPlane()).env)).toBe('true\n')
  expect(await loads((await startServer()).clientEnv)).toBe('false\n')
  expect(await loads({})).toBe('false\n')
})
