import {get} from 'node:http'
import {PAGES} from '../../src/dashboard/pages.ts'
import {describeBrowser, openPage, startDashboard, takeFaults} from '../support/browser.js'
import {INIT} from '../support/runs.js'
import {sandbox} from '../support/sandbox.js'
import {ADMIN_TOKEN, startServer} from '../support/server.js'
import {connectAs, createToken} from '../support/tokens.js'
import {startOtherSite, waysToRead} from './other-site.js'
import {textOf} from './reading.js'

const box = sandbox()
let url
beforeAll(async () => ({url} = await startDashboard(box)))

function statusWith(headers) {
  return new Promise((resolve) =>
    get(url, {headers}, (reply) => resolve(reply.resume().statusCode)),
  )
}

describe('chainloop dashboard', () => {
  test('listens on loopback, with a new secret at every start, and stops when told', async () => {
    const second = await startDashboard(box)
    expect(second.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/[\w-]{32}\/$/)
    expect((await fetch(new URL(new URL(url).pathname, second.url))).status).toBe(403)
    expect((await second.stop('SIGINT')).code).toBe(0)
  })

  test('gives nothing without the whole secret, and does not give the secret away', async () => {
    const {origin, pathname} = new URL(url)
    const secret = pathname.slice(1, -1)
    for (const path of [
      '/',
      '/runs',
      '/assets/dashboard.css',
      `/${secret.slice(0, -1)}/`,
      `/${secret}x/`,
      `/?${secret}`,
    ]) {
      const answer = await fetch(origin + path)
      expect([path, answer.status]).toEqual([path, 403])
      expect(await answer.text()).not.toContain(secret)
    }
    expect((await fetch(`${origin}/${secret}`)).status).toBe(200)
  })

  test('answers only to its own name', async () => {
    const {port} = new URL(url)
    expect(await statusWith({host: `localhost:${port}`})).toBe(200)
    for (const name of ['other.example', 'localhost.other.example', '127.0.0.1.other.example'])
      expect(await statusWith({host: `${name}:${port}`})).toBe(403)
  })

  test('has no API, takes no writes and sets no cookie', async () => {
    expect((await fetch(`${url}api/v1/runs`)).status).toBe(404)
    for (const path of ['', 'api/v1/apply', 'sign-in'])
      expect((await fetch(url + path, {method: 'POST'})).status).toBe(404)
    const {headers} = await fetch(url, {headers: {origin: 'http://other.example'}})
    expect([...headers.keys()].filter((name) => /cookie|^access-control/.test(name))).toEqual([])
    expect(headers.get('content-security-policy')).toMatch(/^default-src 'none'/)
  })

  test('says so when its port is taken', async () => {
    const {code, stderr} = await box.run(`dashboard --port ${new URL(url).port}`)
    expect([code, stderr]).toEqual([1, expect.stringContaining('the port is in use')])
  })

  test('shows a remote control plane, as far as the token may read it', async () => {
    const server = await startServer()
    const client = sandbox(server.clientEnv)
    await client.ok(`${INIT} --version v1`)
    const remote = await startDashboard(client)
    for (const path of ['', 'runs', 'projects', 'projects/shop']) {
      const text = await (await fetch(remote.url + path)).text()
      expect(text).toMatch(/>shop( \/ build)?</)
      expect(text).not.toContain(ADMIN_TOKEN)
    }
    const {secret} = await createToken(connectAs(server.url, ADMIN_TOKEN), {role: 'attester'})
    const {code, stderr} = await client.run('dashboard', {env: {CHAINLOOP_TOKEN: secret}})
    expect([code, stderr]).toEqual([1, expect.stringContaining('has the role attester')])
  })
})

describeBrowser('chainloop dashboard in a browser', () => {
  test('each list of an empty store says what would fill it', async () => {
    const page = await openPage(url)
    const lists = PAGES.filter(
      ({path, section}) => !path.includes(':') && !['Frameworks', 'AI coding'].includes(section),
    )
    for (const {path} of lists) {
      await page.goto(url + path.slice(1))
      expect([path, (await textOf(page, '.empty code'))[0]]).toEqual([
        path,
        expect.stringMatching(/^chainloop /),
      ])
    }
  })

  test('another origin learns nothing of the secret, and could not read a page with it', async () => {
    const other = await startOtherSite()
    const page = await openPage(url, {origins: [other.url]})
    await page.evaluate((to) => globalThis.location.assign(to), other.url)
    await page.waitForURL(other.url)
    expect(other.requests.map(({cookie, referer}) => cookie ?? referer).filter(Boolean)).toEqual([])
    expect(other.requests.length).toBeGreaterThan(0)

    expect(await waysToRead(page, url)).toEqual([])
    await page.goto(url)
    expect(await textOf(page, 'h1')).toEqual(['Overview'])
  })

  test('the policy stops a script that got in, and the harness notices', async () => {
    const page = await openPage(url)
    const reported = page.waitForEvent('console')
    await page.evaluate(
      () =>
        (globalThis.document.body.innerHTML =
          '<svg onload="alert(1)"></svg><img src="" onerror="alert(1)">'),
    )
    await reported
    await page.close()
    expect(new Set(takeFaults().map((fault) => fault.split(':')[0]))).toEqual(
      new Set(['CSP violation']),
    )
  })
})
