/* global document */
import {randomUUID} from 'node:crypto'
import {PAGES} from '../../src/dashboard/pages.ts'
import {checkAttestation} from '../../src/dashboard/runs/attestation.ts'
import {authority, issue, names} from '../rego/families/issue.js'
import {bearer, eventually} from '../server/support.js'
import {describeBrowser, openPage} from '../support/browser.js'
import {describeOnEachEngine} from '../support/postgres.js'
import {contract, yaml} from '../support/resources.js'
import {INIT} from '../support/runs.js'
import {sandbox} from '../support/sandbox.js'
import {ADMIN_TOKEN, startServer} from '../support/server.js'
import {connectAs, createToken} from '../support/tokens.js'
import {startOtherSite, waysToRead} from './other-site.js'
import {follow, textOf} from './reading.js'

const UNLIMITED = ['--anonymous-rate-limit', 'off']

function post(url, fields, headers) {
  return fetch(url, {
    method: 'POST',
    redirect: 'manual',
    body: new URLSearchParams(fields),
    headers,
  })
}

const cookieIn = (answer) => ({cookie: answer.headers.get('set-cookie').split(';')[0]})

async function read(url, headers) {
  const answer = await fetch(url, {headers})
  return [answer.status, await answer.text()]
}

describeOnEachEngine('signing in', (newDatabase) => {
  let first, second, admin, run
  const signIn = async (token) => cookieIn(await post(`${first.url}/sign-in`, {token}))
  const viewer = (terms) => createToken(admin, {role: 'viewer', ...terms})

  beforeAll(async () => {
    const args = ['--database', await newDatabase(), ...UNLIMITED]
    first = await startServer({args})
    second = await startServer({args})
    admin = connectAs(first.url, ADMIN_TOKEN)
    await admin.createOrganization({id: randomUUID(), name: 'theirs'})
    const client = sandbox(first.clientEnv)
    const {attestationID: id} = await client.json(`${INIT} --version v1`)
    await client.ok('att add --name note --kind STRING --value private')
    await client.ok('att push')
    run = await admin.getRun({id})
  })

  test('every page needs a token that may read', async () => {
    const attester = await createToken(admin, {role: 'attester'})
    for (const path of [...PAGES.map((entry) => entry.path), '/organizations']) {
      const url = first.url + path.replaceAll(':', '')
      expect([path, ...(await read(url))]).toEqual([
        path,
        401,
        expect.stringContaining('API token'),
      ])
      expect(
        (
          await read(`${url}?token=${ADMIN_TOKEN}`, {cookie: `chainloop-session=${ADMIN_TOKEN}`})
        )[0],
      ).toBe(401)
      expect(await read(url, bearer(attester.secret))).toEqual([
        403,
        expect.stringContaining('has the role attester'),
      ])
    }
    const refused = await post(`${first.url}/sign-in`, {token: attester.secret})
    expect([refused.status, refused.headers.has('set-cookie')]).toEqual([403, false])
    expect(await refused.text()).not.toContain(attester.secret)
  })

  test('a session works on any replica, never with the API, and not after signing out', async () => {
    const {secret} = await viewer()
    const session = await signIn(secret)
    for (const path of ['/', '/projects', '/projects/shop', `/runs/${run.id}`])
      expect(await read(second.url + path, session)).toEqual([
        200,
        expect.stringContaining('>shop'),
      ])
    expect((await read(`${second.url}/runs`, bearer(secret)))[0]).toBe(200)

    const value = session.cookie.split('=')[1]
    for (const headers of [session, bearer(value)])
      expect((await read(`${first.url}/api/v1/runs`, headers))[0]).toBe(401)

    expect((await post(`${second.url}/sign-out`, {}, session)).status).toBe(303)
    expect((await read(first.url, session))[0]).toBe(401)
    for (const hidden of [secret, value])
      expect(first.output.stderr + second.output.stderr).not.toContain(hidden)
  })

  test.each([
    ['/nowhere', 404, 'There is no such page.'],
    ['/runs/1/2/3', 404, 'There is no such page.'],
    ['/%E0', 400, 'could not be read'],
  ])(
    '%s is a page for a browser, and JSON for a program or in the API',
    async (path, status, text) => {
      const browser = {accept: 'text/html,*/*'}
      const answer = await fetch(first.url + path, {headers: browser})
      expect([answer.status, await answer.text()]).toEqual([status, expect.stringContaining(text)])
      expect(answer.headers.get('content-security-policy')).toContain("default-src 'none'")
      const asProgram = await read(first.url + path)
      const inApi = await read(`${first.url}/api/v1${path}`, {...browser, ...bearer()})
      for (const refusal of [asProgram, inApi])
        expect(refusal).toEqual([status, expect.stringMatching(/^{"problems"/)])
    },
  )

  test("a signature is checked by the bundle's own trust root, and its organization", async () => {
    const asked = []
    const planeFor = (organization) => ({
      getAttestation: (request) => admin.getAttestation(request),
      async getTrustRoot(request) {
        asked.push(request)
        return {...(await admin.getTrustRoot(request)), organization}
      },
    })
    expect(await checkAttestation(planeFor('default'), run)).toHaveProperty('predicate')
    expect(asked).toEqual([{bundleDigest: run.attestationDigest}])
    expect((await checkAttestation(planeFor('theirs'), run)).failure).toContain('not "theirs"')
  })

  test('revocation and expiry end a session at once', async () => {
    const token = await viewer()
    const session = await signIn(token.secret)
    await admin.revokeToken({id: token.id})
    expect(await read(second.url, session)).toEqual([401, expect.stringContaining('was revoked')])

    const brief = await signIn((await viewer({expiresInSeconds: 3})).secret)
    await eventually(async () =>
      (await read(`${second.url}/runs`, brief))[1].includes('The token expired'),
    )
    expect((await read(second.url, brief))[0]).toBe(401)
  })

  test("another organization's viewer sees nothing, and cannot switch", async () => {
    const {secret} = await createToken(connectAs(first.url, ADMIN_TOKEN, 'theirs'), {
      role: 'viewer',
    })
    const session = await signIn(secret)
    const paths = [
      `/runs/${run.id}`,
      `/runs/${run.id}/materials/note`,
      `/artifacts/${run.attestationDigest}`,
      '/projects/shop',
    ]
    for (const path of paths) {
      expect([path, (await read(first.url + path, session))[0]]).toEqual([path, 404])
      expect([path, (await read(first.url + path, bearer()))[0]]).toEqual([path, 200])
    }
    expect((await post(`${first.url}/organizations`, {name: 'default'}, session)).status).toBe(403)
    expect((await read(`${first.url}/organizations`, session))[1]).not.toContain('default')
  })

  test.each([
    ['/runs?project=shop', '/runs?project=shop'],
    ...[
      '//other.example',
      '/\\other.example',
      '/\t/other.example',
      'https://other.example',
      'javascript:alert(1)',
      '/a\r\nx: y',
      '',
    ].map((next) => [next, '/']),
  ])('after signing in, %j leads to %s', async (next, location) => {
    const answer = await post(`${first.url}/sign-in`, {token: ADMIN_TOKEN, next})
    expect([answer.status, answer.headers.get('location')]).toEqual([303, location])
  })

  test.each([{origin: 'http://other.example'}, {origin: 'null'}, {'sec-fetch-site': 'same-site'}])(
    'a form with %j is refused',
    async (headers) => {
      const answer = await post(`${first.url}/sign-in`, {token: ADMIN_TOKEN}, headers)
      expect([answer.status, answer.headers.has('set-cookie')]).toEqual([403, false])
    },
  )
})

describeBrowser('signing in with a browser', () => {
  let server

  async function signIn(page, token = ADMIN_TOKEN) {
    await page.getByLabel('API token').fill(token)
    await follow(page, 'Sign in', 'button')
  }

  beforeAll(async () => {
    server = await startServer({args: UNLIMITED})
    const client = sandbox(server.clientEnv)
    await client.ok('org create --name second')
    await client.ok('apply --org second -f -', {stdin: yaml(contract('only-in-second'))})
  })

  test('leads back to the page, switches organization and signs out', async () => {
    const page = await openPage(`${server.url}/resources/contract`)
    await signIn(page, 'not-the-token')
    expect(await page.getByRole('alert').textContent()).toBe('The token is not valid.')
    await signIn(page, ` ${ADMIN_TOKEN} `)
    expect(page.url()).toBe(`${server.url}/resources/contract`)
    expect(await textOf(page, 'td .title')).toEqual([])
    const cookies = await page.context().cookies()
    expect(cookies).toMatchObject([{httpOnly: true, sameSite: 'Lax', secure: false}])
    expect(cookies[0].value).not.toContain(ADMIN_TOKEN)

    await follow(page, 'default')
    await follow(page, 'Switch to second', 'button')
    await follow(page, 'Resources')
    expect(await textOf(page, 'td .title')).toEqual(['only-in-second'])

    await follow(page, 'Sign out', 'button')
    expect(await page.context().cookies()).toEqual([])
    expect((await page.goto(server.url)).status()).toBe(401)
  })

  test('another origin on the same host can neither read a page nor sign the visitor out', async () => {
    const other = await startOtherSite()
    const page = await openPage(server.url, {origins: [other.url]})
    await signIn(page)
    await page.goto(other.url)
    expect(await waysToRead(page, `${server.url}/runs`)).toEqual([])

    await page.evaluate((action) => {
      document.body.innerHTML = `<form method="post" action="${action}"><button>Go</button></form>`
    }, `${server.url}/sign-out`)
    await follow(page, 'Go', 'button')
    expect(await textOf(page, 'h1')).toEqual(['Not allowed'])
    expect((await page.goto(server.url)).status()).toBe(200)
  })

  test('under TLS the cookie is Secure, and for this host alone', async () => {
    const issuer = await issue('CN=Root', [authority()])
    const leaf = await issue('CN=Server', [names('ip', '127.0.0.1')], {issuer})
    const box = sandbox()
    box.write({'tls.crt': leaf.pem, 'tls.key': leaf.keyPem})
    const {url} = await startServer({box, args: ['--tls-cert', 'tls.crt', '--tls-key', 'tls.key']})
    const page = await openPage(url, {ignoreHTTPSErrors: true})
    await signIn(page)
    expect(await textOf(page, 'h1')).toEqual(['Overview'])
    expect(await page.context().cookies()).toMatchObject([
      {name: '__Host-chainloop-session', secure: true},
    ])
  })
})
