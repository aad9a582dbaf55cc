/* global document, getComputedStyle */
import {readdirSync, readFileSync, rmSync, writeFileSync} from 'node:fs'
import {join} from 'node:path'
import Database from 'libsql'
import {PAGES} from '../../src/dashboard/pages.ts'
import {digestOf} from '../../src/support/digest.ts'
import {describeBrowser, openPage, startDashboard} from '../support/browser.js'
import {framework, product, yaml} from '../support/resources.js'
import {cardOf, follow, rowsOf, textOf} from './reading.js'
import {
  FILE_CONTENT,
  FILE_NAME,
  JOB_URL,
  MARKUP,
  SCRIPT_URL,
  tellStory,
  VIOLATIONS,
} from './story.js'

const figureOf = ({score, met, total}) => `${score}% ${met} of ${total} met`

async function download(page, locator) {
  const [file] = await Promise.all([page.waitForEvent('download'), locator.click()])
  return readFileSync(await file.path())
}

describeBrowser('the pages', () => {
  let box, runs, url
  const open = (path, options) => openPage(url + path, options)
  const statusOf = (flags) => box.json(`compliance status ${flags}`)

  beforeAll(async () => {
    ;({box, runs} = await tellStory())
    ;({url} = await startDashboard(box))
  })

  test('every link leads to a page that keeps markup as text and fits a phone', async () => {
    const page = await open('', {viewport: {width: 360, height: 700}})
    const entries = PAGES.map(({path, section}) => {
      const pattern = new RegExp(`^${path.slice(1).replace(/:\w+/g, '[^/]+')}$`)
      return {path, section, pattern}
    })
    const reached = new Set()
    const kinds = new Set()
    const queue = [url]
    for (const address of queue) {
      const {pathname, searchParams} = new URL(address)
      expect(address.startsWith(url)).toBe(true)
      const path = pathname.slice(new URL(url).pathname.length)
      const entry = entries.find(({pattern}) => pattern.test(path))
      // One of each kind is enough: there are hundreds of built-in resources.
      const name =
        /^(runs|products|projects)\//.test(path) && !searchParams.size ? path : entry.path
      const kind = `${name} ${[...searchParams.keys()].filter((key) => key !== 'period').sort()}`
      if (kinds.has(kind)) continue
      kinds.add(kind)
      reached.add(entry.path)

      const answer = await page.request.get(address)
      expect([address, answer.status()]).toEqual([address, 200])
      if (answer.headers()['content-disposition']) continue
      await page.goto(address)
      const found = await page.evaluate(() => ({
        injected: document.querySelectorAll('img, script, [onerror], [style]').length,
        reordered: document.body.textContent.includes('\u202e'),
        overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
        links: [...document.links].map((link) => link.href),
      }))
      expect({address, ...found}).toMatchObject({
        address,
        injected: 0,
        reordered: false,
        overflow: 0,
      })
      queue.push(...found.links.filter((link) => link !== JOB_URL))
    }
    const missed = entries.filter(
      ({path, section}) => section !== 'AI coding' && !reached.has(path),
    )
    expect(missed).toEqual([])
  })

  test("a product's figures are the CLI's, down to a requirement's evidence", async () => {
    const status = await statusOf('--product suite')
    expect(status).toMatchObject({met: 5, total: 7})
    const page = await open('products')
    expect((await rowsOf(page)).map((row) => row.slice(-3))).toEqual([
      ['', 'No score', 'Not assessed'],
      ['5 of 7', `${status.score}%`, 'Not compliant'],
    ])

    await follow(page, 'Suite')
    expect(await textOf(page, 'h1')).toEqual([`Suite ${MARKUP}`])
    expect(await textOf(page, '#score .figure')).toEqual([figureOf(status)])
    expect(await textOf(page, '.legend > div')).toEqual([
      'Pass5',
      'Not available1',
      'Fail1',
      'Exception1',
    ])
    expect((await textOf(page, '.point title')).at(-1)).toContain(`${status.score}% (5 of 7 met)`)
    expect((await rowsOf(page, 'Exceptions and overrides')).map((row) => row[1])).toEqual([
      `Excused ${MARKUP}`,
      `Overridden ${MARKUP}`,
      `Overridden ${MARKUP}`,
    ])

    await follow(page, 'Rules')
    expect((await rowsOf(page, 'Requirements')).map((row) => row.at(-1))).toEqual([
      'Fail',
      `Outer ${MARKUP} · 1 of 2 met`,
      'Not available',
      `Outer ${MARKUP} › Inner · 3 of 3 met`,
      'Exception',
      'Pass (override)',
    ])
    expect((await rowsOf(page, 'Not evaluated'))[0].slice(1)).toEqual(['inactive', 'Not evaluated'])

    await follow(page, 'Clean')
    const failed = status.frameworks[0].requirements.find((one) => one.status === 'FAIL')
    expect(await textOf(page, '#evidence .reason')).toEqual([
      failed.reason.replaceAll('\u202e', '\\u202e'),
    ])
    expect(await textOf(page, '.violations li')).toContain(`1 ${MARKUP}\\u202e`)
    await follow(page, 'View run')
    expect(page.url()).toBe(`${url}runs/${runs.web}`)
  })

  test('the overview counts a product with nothing to judge as not met', async () => {
    const page = await open('')
    expect(await textOf(page, '.figure')).toEqual(['62.5%', '0 of 2', '5 of 8', '1'])
    expect(await textOf(page, '.notice')).toEqual([
      expect.stringContaining('1 product has nothing'),
    ])
    expect(await textOf(page, '.legend > div')).toContain('Nothing to judge1')
  })

  test.each([
    ['projects/web', '--project web'],
    ['products/suite?version=1.0', '--product suite --version 1.0'],
    ['projects/api?framework=slsa', '--project api --framework slsa'],
  ])('%s has the score of the CLI', async (path, flags) => {
    expect(await textOf(await open(path), '#score .figure')).toEqual([
      figureOf(await statusOf(flags)),
    ])
  })

  test('the chart has the scores of the past, and a gap before there were any', async () => {
    const {createdAt} = (await box.json(`wf run describe --id ${runs.web}`)).workflowRun
    const weekLater = new Date(Date.parse(createdAt) + 7 * 24 * 3600 * 1000).toISOString()
    const [then, later] = [
      await statusOf(`--product suite --at ${createdAt}`),
      await statusOf(`--product suite --at ${weekLater}`),
    ]
    expect(then.score).toBeLessThan(later.score)

    const page = await open(`products/suite?period=7d&at=${weekLater}`)
    const scores = (await textOf(page, '.point title')).map((text) =>
      Number(/([\d.]+)%/.exec(text)[1]),
    )
    expect(scores).toEqual([then.score, ...Array(7).fill(later.score)])
    expect(await textOf(page, '.notice')).toEqual([expect.stringContaining('not the present one')])

    await follow(page, '30 days')
    const details = await textOf(page, '.point title')
    expect(details.filter((text) => text.endsWith('not assessed'))).toHaveLength(23)
    expect(await page.locator('.chart circle').count()).toBe(8)
  })

  test('nothing that was skipped, missing or not run looks like a pass', async () => {
    const page = await open(`runs/${runs.web}`)
    expect(await textOf(page, '#results .inline .badge')).toEqual([
      `${VIOLATIONS} violations`,
      'Not run',
      'Skipped',
    ])
    const paths = [
      `runs/${runs.lone}`,
      'projects/lone',
      'products/bare',
      'projects/web/requirements/scanned',
    ]
    for (const path of paths) {
      await page.goto(url + path)
      expect([path, await textOf(page, 'main .good')]).toEqual([path, []])
    }
    await page.goto(`${url}runs/${runs.api}`)
    expect(await textOf(page, '.heading .badge')).toEqual(['No violations', '1 not run'])
    await page.goto(`${url}products/suite/requirements/approved`)
    expect(await textOf(page, '#evidence .badge')).toEqual(['Pass (override)', 'Not available'])
  })

  test('a project without a latest version still lists its workflows', async () => {
    const page = await open('projects/fresh')
    expect(await textOf(page, 'main .badge')).toEqual(['Not assessed', 'Never run'])
  })

  test('coverage is that of the CLI, and can be filtered', async () => {
    const {projects} = await box.json('requirement coverage clean')
    const page = await open('coverage/clean')
    expect(
      (await rowsOf(page)).map((row) => [row[0].split('\n')[0], row[3].toLowerCase()]),
    ).toEqual(projects.map(({project, coverage}) => [project, coverage]))
    await page.getByLabel('Held to it').selectOption('no')
    await follow(page, 'Filter', 'button')
    expect(await textOf(page, 'td .title')).toEqual(['fresh', 'lone'])
  })

  test('runs can be filtered, and only an http(s) URL becomes a link', async () => {
    const page = await open('runs')
    expect((await rowsOf(page)).map((row) => row.at(-1))).toEqual([
      'Build failed',
      'Violations',
      'No violations',
    ])
    await page.getByLabel('Policies').selectOption('WARNING')
    await follow(page, 'Filter', 'button')
    expect(await textOf(page, 'td .title')).toEqual(['web / build'])

    await follow(page, 'web / build')
    expect(await cardOf(page, 'Run').textContent()).toContain(SCRIPT_URL)
    expect(await page.locator('a[href^="javascript" i]').count()).toBe(0)
    expect(await textOf(page, '#materials dd')).toContain(MARKUP)
    await follow(page, 'And 2 more')
    expect(await page.locator('.violations li').count()).toBe(VIOLATIONS)

    await page.goto(`${url}runs/${runs.api}`)
    expect(await cardOf(page, 'Run').getByRole('link', {name: JOB_URL}).getAttribute('href')).toBe(
      JOB_URL,
    )
  })

  test('files come only as attachments, byte for byte', async () => {
    const page = await open(`runs/${runs.web}`)
    const linkOf = (name) => page.locator(`a[href$="/materials/${name}"]`)
    expect(String(await download(page, linkOf('page')))).toBe(FILE_CONTENT)
    expect(String(await download(page, linkOf('link')))).toBe(SCRIPT_URL)
    const bundle = await download(page, page.locator('#signature a'))
    expect(await textOf(page, '#signature code')).toEqual([digestOf(bundle)])

    const {headers} = await fetch(`${url}runs/${runs.web}/materials/page`)
    expect(headers.get('content-type')).toBe('application/octet-stream')
    const [, encoded] = /^attachment; filename="[\w. -]+"; filename\*=UTF-8''(\S+)$/.exec(
      headers.get('content-disposition'),
    )
    expect(decodeURIComponent(encoded)).toBe(FILE_NAME)

    await page.goto(`${url}projects/api/requirements/reviewed`)
    expect(String(await download(page, page.getByRole('link', {name: FILE_NAME})))).toBe(
      FILE_CONTENT,
    )
    const at = new Date().toISOString()
    await page.goto(`${url}products/suite?at=${at}`)
    const {stdout} = await box.ok(`compliance report --product suite --at ${at} --format csv`)
    expect(String(await download(page, page.getByRole('link', {name: 'CSV'})))).toBe(stdout)
  })

  test('a resource has its YAML, its revisions and their difference', async () => {
    const page = await open('resources')
    await follow(page, 'release')
    expect(await textOf(page, '.code')).toEqual([
      (await box.ok('get contract release -o yaml')).stdout,
    ])
    await follow(page, 'Changes')
    expect(await textOf(page, '.removed')).toEqual(['-  description: Before\n'])
    expect(await textOf(page, '.added')).toEqual([`+  description: After ${MARKUP}\n`])
    await page.goto(`${url}resources/contract/release?revision=1`)
    expect(await textOf(page, '.notice')).toEqual([expect.stringContaining('an earlier revision')])
  })

  test('paging through the built-in policies shows each once', async () => {
    const page = await open('resources/policy?source=built-in')
    const pages = [await textOf(page, 'td .title')]
    while (await page.getByRole('link', {name: 'Next page'}).count()) {
      await follow(page, 'Next page')
      pages.push(await textOf(page, 'td .title'))
    }
    const listed = await box.json('get policies --built-in')
    expect(pages.length).toBeGreaterThan(1)
    expect(pages.flat()).toEqual(listed.map((one) => one.name ?? one.metadata.name))
  })

  test('it is dark on a dark screen, and light on paper', async () => {
    const page = await open('', {colorScheme: 'dark'})
    const isTextLight = () =>
      page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).color)[0]) > 128)
    expect(await isTextLight()).toBe(true)
    await page.emulateMedia({media: 'print'})
    expect(await isTextLight()).toBe(false)
    expect(await page.getByRole('navigation', {name: 'Sections'}).isVisible()).toBe(false)
  })

  test.each([
    ['runs?state=nice', 400, 'must be one of'],
    ['runs?cursor=nonsense', 400, 'is not a cursor'],
    ['runs?project=a&project=b', 400, 'more than once'],
    ['runs/%00', 400, 'control character'],
    ['runs/%E0', 400, 'could not be read'],
    ['projects?cursor=-1', 400, 'whole number'],
    ['products/suite?at=tomorrow', 400, 'is not a time'],
    ['products/suite?framework=cra', 422, 'is a preview'],
    ['products/suit', 404, 'Did you mean'],
    ['products/suite/requirements/retired', 404, 'was judged'],
    ['resources/constructor', 404, 'no kind of resource'],
    ['resources/contract/release/diff?from=9', 404, 'has no revision 9'],
    ['artifacts/..%2F..%2Fchainloop.db', 404, 'is not a digest'],
    ['nowhere', 404, 'no such page'],
    [`projects/${encodeURIComponent(MARKUP)}`, 404, '&lt;img src=x'],
  ])('%s is refused with a page that says why', async (path, status, reason) => {
    const answer = await fetch(url + path)
    expect([answer.status, await answer.text()]).toEqual([status, expect.stringContaining(reason)])
  })

  // These add products, so they come after the tests that count them.
  test('what complies only by a decision is not green, in any place that shows it', async () => {
    const decided = {requirement: 'scanned', reason: 'Decided'}
    const release = {
      name: '1',
      projects: [{name: 'api'}, {name: 'web'}],
      frameworks: [{ref: 'scan'}],
    }
    box.write({
      'decided.yaml': yaml(
        framework('scan', {requirements: [{ref: 'scanned'}]}),
        product('excused', {versions: [{...release, exceptions: [{...decided, project: 'web'}]}]}),
        product('overruled', {versions: [{...release, overrides: [{...decided, status: 'PASS'}]}]}),
      ),
    })
    await box.ok('apply -f decided.yaml')
    const page = await open('products/overruled')
    const badgesAt = async (path) => {
      await page.goto(url + path)
      return (await textOf(page, '.badge')).filter((text) => text.startsWith('Compliant'))
    }
    const both = ['Compliant with exceptions', 'Compliant with overrides']
    expect(await badgesAt('products/overruled')).toEqual(Array(4).fill(both[1]))
    expect(await badgesAt('products/overruled?framework=scan')).toEqual(Array(2).fill(both[1]))
    expect(await badgesAt('products/overruled?framework=slsa')).toEqual([])
    for (const path of ['products', 'frameworks/scan', ''])
      expect(await badgesAt(path)).toEqual(both)
    expect(await cardOf(page, 'Products compliant').textContent()).toContain('2 comply with an')
  })

  test('a project or version that only a product names is not linked', async () => {
    const projects = [{name: 'ghost'}, {name: 'api', version: 'v9'}]
    box.write({
      'early.yaml': yaml(
        product('early', {versions: [{name: '1', projects, frameworks: [{ref: 'rules'}]}]}),
      ),
    })
    await box.ok('apply -f early.yaml')
    const page = await open('products/early')
    expect((await rowsOf(page, 'Projects')).map((row) => row[1])).toEqual(['None yet', 'No v9 yet'])
    expect(await cardOf(page, 'Projects').getByRole('link').count()).toBe(0)
    await page.goto(`${url}coverage/clean`)
    expect(await textOf(page, 'td .title')).toContain('ghost Never run')
    expect(await textOf(page, 'td a')).toEqual(['api', 'fresh', 'lone', 'web'])
  })

  // The last two damage the store.
  test('a stored file that has changed is not handed over', async () => {
    const folder = `${box.env.CHAINLOOP_HOME}/chainloop.db-artifacts`
    const hex = digestOf(FILE_CONTENT).slice('sha256:'.length)
    const file = readdirSync(folder, {recursive: true}).find((name) => name.endsWith(hex))
    rmSync(join(folder, file))
    writeFileSync(join(folder, file), 'x'.repeat(FILE_CONTENT.length))
    const answer = await fetch(`${url}runs/${runs.web}/materials/page`)
    expect([answer.ok, answer.headers.has('content-disposition')]).toEqual([false, false])
    expect(await answer.text()).toContain('This page cannot be shown')
  })

  test('a signature is verified each time, and the page says with what', async () => {
    const page = await open(`runs/${runs.api}`)
    expect(await textOf(page, '#signature')).toEqual([
      expect.stringMatching(/Matches its key.*No authority.*key SHA256:/),
    ])
    await page.goto(`${url}runs/${runs.web}`)
    expect(await textOf(page, '#signature')).toEqual([
      expect.stringMatching(/Verified.*trust root.*certified by/),
    ])

    const database = new Database(`${box.env.CHAINLOOP_HOME}/chainloop.db`)
    const [{text}] = database
      .prepare('select cast(bundle as text) as text from attestations where run_id = ?')
      .all(runs.web)
    const bundle = JSON.parse(text)
    const statement = JSON.parse(Buffer.from(bundle.dsseEnvelope.payload, 'base64'))
    delete statement.predicate.policyEvaluations
    bundle.dsseEnvelope.payload = Buffer.from(JSON.stringify(statement)).toString('base64')
    const changed = JSON.stringify(bundle)
    const change = (sql, value) => database.prepare(sql).run(value, runs.web)

    change('update attestations set bundle = cast(? as blob) where run_id = ?', changed)
    await page.reload()
    expect(await textOf(page, '#signature .notice')).toEqual([
      expect.stringContaining('does not have the digest'),
    ])

    change('update attestations set digest = ? where run_id = ?', digestOf(changed))
    change('update runs set attestation_digest = ? where id = ?', digestOf(changed))
    database.close()
    await page.reload()
    expect(await textOf(page, '#signature .notice')).toEqual([
      expect.stringContaining('signature does not match'),
    ])
    expect(await textOf(page, 'main .badge')).toEqual(['Not verified', 'Not verified'])
    expect((await fetch(`${url}runs/${runs.web}/materials/link`)).status).toBe(422)
  })
})
