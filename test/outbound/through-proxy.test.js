import https from 'node:https'
import {digestOf} from '../../src/support/digest.ts'
import {authority, issue, names} from '../rego/families/issue.js'
import {describeWithRegistry, startRegistries} from '../support/registry.js'
import {contract} from '../support/resources.js'
import {INIT} from '../support/runs.js'
import {sandbox} from '../support/sandbox.js'
import {listen, startServer} from '../support/server.js'
import {startGrpc} from '../upstream-client/fake-server.js'
import {addressOf, behindTls} from '../upstream-client/network.js'
import {renamed, startForwardProxy} from './forward-proxy.js'

const root = await issue('CN=Root', [authority()])
async function pairFor(type, name) {
  const {pem, keyPem} = await issue('CN=Server', [names(type, name)], {issuer: root})
  return {cert: pem, key: keyPem}
}
const pair = await pairFor('dns', 'far.test')

function clientWith(env) {
  const box = sandbox(env)
  box.write({'root.pem': root.pem, 'app.bin': 'built'})
  box.env.NODE_EXTRA_CA_CERTS = box.path('root.pem')
  return box
}

async function webSite(handler) {
  return `https://${renamed(await addressOf(https.createServer(pair, handler)), 'far.test')}`
}

const failing = (pattern) => ({code: 1, stdout: '', stderr: expect.stringMatching(pattern)})

describe('our control plane', () => {
  let env
  let far

  beforeAll(async () => {
    const box = sandbox()
    box.write({crt: pair.cert, key: pair.key})
    const server = await startServer({box, args: ['--tls-cert', 'crt', '--tls-key', 'key']})
    const url = renamed(server.url, 'far.test')
    env = {...server.clientEnv, CHAINLOOP_CONTROL_PLANE_API: url}
    far = new URL(url).host
  })

  test.each([
    ['plain', undefined],
    ['TLS', pairFor('ip', '127.0.0.1')],
  ])('takes a whole attestation through a %s proxy, in one tunnel a command', async (_, tls) => {
    const proxy = await startForwardProxy({tls: await tls})
    const box = clientWith({...env, HTTPS_PROXY: proxy.url})
    for (const command of [INIT, 'att add --kind ARTIFACT --value app.bin', 'att push']) {
      await box.ok(command)
    }
    expect(await box.json('wf run ls --limit 1')).toMatchObject([{state: 'success'}])
    expect(proxy.asked).toEqual(Array(4).fill(`CONNECT ${far}`))
  })

  test('still has its certificate checked', async () => {
    const {url} = await startForwardProxy()
    expect(await sandbox({...env, HTTPS_PROXY: url}).run('get contracts')).toEqual(
      failing(/not from a trusted CA/),
    )
    const misnamed = `--control-plane https://${far.replace('far', 'other')} --token t`
    expect(await clientWith({HTTPS_PROXY: url}).run(`get contracts ${misnamed}`)).toEqual(
      failing(/for another host name/),
    )
  })

  test('a password goes to the proxy decoded, and to no message', async () => {
    const refusal = (_, login) => (login === 'ci:p@ss%' ? undefined : 407)
    const {address, asked} = await startForwardProxy({refusal})
    await clientWith({...env, HTTPS_PROXY: `ci:p%40ss%@${address}`}).ok('get contracts')

    const refused = await clientWith({...env, https_proxy: `ci:old-pw@${address}`}).run(
      'get contracts',
    )
    expect(refused).toEqual(failing(`the proxy in https_proxy \\(${address}\\) answered 407`))
    expect(refused.stderr).not.toContain('old-pw')
    expect(asked).toHaveLength(2)
  })

  test('a busy proxy is asked again', async () => {
    const statuses = [503]
    const {url, asked} = await startForwardProxy({refusal: () => statuses.shift()})
    await clientWith({...env, HTTPS_PROXY: url}).ok('get contracts')
    expect(asked).toHaveLength(2)
  })

  test.each([
    ['127.0.0.1:1', /the proxy in HTTPS_PROXY \(127.0.0.1:1\) cannot be used: .*refused/],
    ['socks5://127.0.0.1:1', /^ERR Cannot reach .*: HTTPS_PROXY must have the form/],
  ])('with HTTPS_PROXY=%s, the error is about the proxy', async (HTTPS_PROXY, pattern) => {
    expect(await clientWith({...env, HTTPS_PROXY}).run('get contracts')).toEqual(failing(pattern))
  })

  test('without TLS it is asked through HTTP_PROXY, and on loopback directly', async () => {
    const server = await startServer()
    const proxy = await startForwardProxy()
    const box = sandbox({...server.clientEnv, HTTP_PROXY: proxy.url})
    await box.ok('get contracts')
    expect(proxy.asked).toEqual([])

    const url = renamed(server.url, 'far.test')
    const env = {CHAINLOOP_CONTROL_PLANE_API: url}
    expect(await box.run('get contracts', {env})).toEqual(failing(/--insecure/))
    await box.ok('get contracts --insecure', {env})
    expect(proxy.asked).toEqual([`GET ${url}/api/v1/resources/Contract?builtIn=false`])
  })
})

describe("Chainloop's control plane", () => {
  async function setUp(options) {
    const server = await startGrpc({'WorkflowRunService/List': () => ({})})
    const proxy = await startForwardProxy(options)
    const listRunsAt = (address, name, env) =>
      sandbox({...server.env, HTTPS_PROXY: proxy.url, ...env}).run('wf run ls -o json', {
        env: {CHAINLOOP_CONTROL_PLANE_API: renamed(address, name)},
      })
    return {server, proxy, listRunsAt}
  }

  test('is reached through a tunnel, with or without TLS', async () => {
    const {server, proxy, listRunsAt} = await setUp()
    const front = await behindTls(server.address, {type: 'dns', value: 'far.test'})
    const secure = {CHAINLOOP_API_INSECURE: 'false', CHAINLOOP_CONTROL_PLANE_API_CA: front.ca}
    expect(await listRunsAt(front.address, 'other.test', secure)).toEqual(failing(/certificate/))
    expect(server.calls).toEqual([])

    proxy.asked.length = 0
    const empty = {code: 0, stdout: '[]\n'}
    expect(await listRunsAt(server.address, 'far.test')).toMatchObject(empty)
    expect(await listRunsAt(front.address, 'far.test', secure)).toMatchObject(empty)
    expect(proxy.asked).toEqual(
      [server, front].map(({address}) => `CONNECT ${renamed(address, 'far.test')}`),
    )
  })

  test("a refusal is the proxy's", async () => {
    const {server, listRunsAt} = await setUp({refusal: () => 403})
    expect(await listRunsAt(server.address, 'far.test')).toEqual(
      failing(/the proxy in HTTPS_PROXY .* answered 403[^]*NO_PROXY/),
    )
  })
})

describe('a URL', () => {
  test('of a resource is fetched by the route that each redirect calls for', async () => {
    const near = await listen((_, response) => response.end(JSON.stringify(contract('remote'))))
    const plain = await listen((_, response) => response.writeHead(302, {location: near}).end())
    const location = `${renamed(plain, 'plain.test')}/next?a=1`
    const site = await webSite((_, response) => response.writeHead(302, {location}).end())
    const [secure, other] = [await startForwardProxy(), await startForwardProxy()]
    const box = clientWith({HTTPS_PROXY: secure.url, HTTP_PROXY: other.url})

    expect((await box.ok(`apply -f ${site}/c.json`)).stdout).toBe('contract/remote created\n')
    expect([secure.asked, other.asked]).toEqual([
      [`CONNECT ${new URL(site).host}`],
      [`GET ${location}`],
    ])
  })

  test("of a material is stored, and its server sees none of the proxy's credentials", async () => {
    const seen = []
    const site = await webSite(({headers}, response) => {
      seen.push(headers)
      response.end('published')
    })
    const {address} = await startForwardProxy()
    const box = clientWith({HTTPS_PROXY: `ci:pw@${address}`})
    await box.ok(INIT)
    const {stdout} = await box.ok(`att add --kind ARTIFACT --value ${site}/app.bin -o json`)
    expect(stdout).toContain(digestOf('published'))
    expect(seen.map((headers) => headers['proxy-authorization'])).toEqual([undefined])
  })
})

describe('http.send', () => {
  const query = (url, host) => [
    ...['policy', 'develop', 'query', '--allowed-hostnames', host, '-o', 'json'],
    `x := http.send({"method": "GET", "url": "${url}", "raise_error": false}).status_code`,
  ]

  test("never takes a proxy's refusal for the server's answer", async () => {
    const site = await webSite((_, response) => response.writeHead(418).end())
    const statuses = [undefined, 404]
    const {url} = await startForwardProxy({refusal: () => statuses.shift()})
    const box = clientWith({HTTPS_PROXY: url})
    const ask = async () => JSON.parse((await box.ok(query(site, 'far.test'))).stdout)
    expect([await ask(), await ask()]).toEqual([[{x: 418}], [{x: 0}]])
  })

  test('in a policy goes through the proxy, to allowed hosts only', async () => {
    const site = await webSite((_, response) => response.end('from afar'))
    const proxy = await startForwardProxy()
    const box = clientWith({HTTPS_PROXY: proxy.url})
    const embedded = `package main
violations contains http.send({"method": "GET", "url": "${site}"}).raw_body`
    const spec = {policies: [{kind: 'EVIDENCE', embedded}]}
    box.write({
      'policy.json': {apiVersion: 'chainloop.dev/v1', kind: 'Policy', metadata: {name: 'p'}, spec},
      'input.json': {},
    })
    const evaluate = 'policy develop eval --policy policy.json --material input.json'
    expect(await box.run(evaluate)).toEqual(failing(/unallowed host: far.test/))
    expect(proxy.asked).toEqual([])
    expect((await box.run(`${evaluate} --allowed-hostnames far.test`)).stdout).toContain(
      'from afar',
    )
  })
})

describeWithRegistry('a registry', () => {
  test("keeps a server's files", async () => {
    const {open} = await startRegistries()
    const proxy = await startForwardProxy()
    const env = {HTTPS_PROXY: proxy.url, HTTP_PROXY: proxy.url}
    const host = renamed(open, 'far.test')
    const args = ['--artifacts', `oci+http://${host}/evidence`]
    const server = await startServer({box: sandbox(env), args})

    const box = clientWith({...server.clientEnv, ...env})
    await box.ok('artifact upload -f app.bin')
    await box.ok(`artifact download --digest ${digestOf('built')} --output copy.bin`)
    expect(proxy.asked).toContainEqual(expect.stringMatching(`^GET .*/blobs/${digestOf('built')}`))
  })
})
