import {readFileSync} from 'node:fs'
import {join} from 'node:path'
import {openEmbedded} from '../../src/control-plane/embedded.ts'
import {describeBrowser, openPage, startDashboard} from '../support/browser.js'
import {corpusPath, describeCorpus} from '../support/corpus.js'
import {sandbox} from '../support/sandbox.js'
import {attest, gitHead, hoursAgo, pullRequest, session, shaOf} from '../support/sessions.js'

const markup = (name) => `<img src=x onerror=alert(1)>"'&${name}</pre>`
const ID = `../${markup('id')}?#%`
const MARKED = ['id', 'prompt', 'model', 'user', 'agent', 'branch', 'policy', 'violation', 'title']

/** A dashboard of a store that `fill` has filled. */
async function dashboardOf(fill) {
  const box = sandbox()
  const plane = await openEmbedded(join(box.env.CHAINLOOP_HOME, 'chainloop.db'), 'default')
  await fill(plane)
  await plane.close()
  return (await startDashboard(box)).url
}

function markedSession() {
  const [path, sha, prompt, model] = [
    markup('file'),
    shaOf('work'),
    markup('prompt'),
    markup('model'),
  ]
  const input = {file_path: path, old_string: 'old', new_string: markup('new')}
  const toolCalls = [{id: 'no', name: 'Edit', input, outcome: 'rejected', result: markup('result')}]
  const edit = {path, tool: markup('tool'), source: 'proxy', model, prompt: 0}
  const material = session(ID, {
    agent: markup('agent'),
    git: {user: markup('user'), branch: markup('branch'), commits: [`${sha} ${markup('subject')}`]},
    changes: {
      commits: [{sha, files: [{path, ai_lines: {[ID]: 30}, human_lines: 10}]}],
      edits: [
        {
          ...edit,
          id: 'no',
          status: 'rejected',
          reason: markup('reason'),
          diff: `-old\n+${markup('diff')}`,
        },
        {...edit, id: 'yes', status: 'applied'},
      ],
    },
    model: {primary: model},
    usage: {total_tokens: 1500, estimated_cost_usd: 1.25},
    conversation: {
      prompts: [prompt],
      turns: [
        {role: 'user', text: prompt},
        {role: 'assistant', text: markup('reply'), model, toolCalls},
        {role: {}, text: 'odd', at: {}, model: [{}], toolCalls: [null, {name: {}, result: {}}]},
      ],
    },
  })
  return {...material, policies: {[markup('policy')]: [markup('violation')]}}
}

const card = (page, title) =>
  page.locator('section', {has: page.getByRole('heading', {name: title, exact: true})})
const textOf = async (locator) => (await locator.innerText()).replace(/\s+/g, ' ')

async function expectAsText(page, names) {
  const text = await page.textContent('main')
  expect(names.filter((name) => !text.includes(markup(name)))).toEqual([])
  expect(await page.locator('main img').count()).toBe(0)
}

describeBrowser('the AI coding pages', () => {
  let url
  let run

  beforeAll(async () => {
    url = await dashboardOf(async (plane) => {
      run = await attest(plane, [markedSession()])
      const request = pullRequest(1, 'feature', {
        title: markup('title'),
        url: 'javascript:alert(1)',
      })
      await attest(plane, [request], {head: gitHead(shaOf('work'))})
      await attest(plane, [pullRequest(2, 'other')])
      const at = hoursAgo(10 * 24)
      const edits = [{id: 'e', path: 'plain.js', status: 'proposed', source: 'proxy', at}]
      await attest(
        plane,
        Array.from({length: 26}, (_, n) => session(`older-${n}`, {at, changes: {edits}})),
      )
    })
  }, 60_000)

  test('the six cards follow the period, and show what is not known as that', async () => {
    const page = await openPage(`${url}ai`)
    const says = async (title, pattern) => expect(await textOf(card(page, title))).toMatch(pattern)
    await says('Total Sessions', /Sessions 27 None known in the previous 30 days/)
    await says('Active Users', /Users 1 .*User unknown for 26 sessions/)
    await says('AI-assisted PRs', /1 of 2 .*50% of PRs with an attested CI run$/)
    await says('AI-authored Code', /75% .*30 AI and 10 human lines .*Lines unknown for 26 sessions/)
    await says('Top Users', / 1 30 \$1.25$/)
    await says('Model Breakdown', /unknown 26 96% unknown .* 1 4% \$1.25$/)
    await says('Cost and policies', /≥ \$1.25.* Not judged 26 sessions$/)
    await expectAsText(page, ['user', 'model'])
    await page.getByRole('link', {name: '7 days'}).click()
    await says('Total Sessions', /Sessions 1 ▼ −96% vs previous 7 days/)
    await card(page, 'Model Breakdown').getByRole('link').click()
    expect(await page.locator('tbody tr').count()).toBe(1)
  }, 60_000)

  test('the list is paged, and leads to a session whose every text stays text', async () => {
    const page = await openPage(`${url}ai/sessions`)
    expect(await page.locator('tbody tr').count()).toBe(25)
    await expectAsText(page, ['prompt', 'model', 'user', 'agent'])
    await page.getByRole('link', {name: 'Next page'}).click()
    expect(await page.locator('tbody tr').count()).toBe(2)
    await page.getByLabel('Policies').selectOption('Failed')
    await page.getByRole('button', {name: 'Search'}).click()
    await page.locator('tbody a').click()

    await expectAsText(page, [...MARKED, 'reply', 'file', 'new', 'result'])
    expect(await card(page, 'Signed runs').getByRole('link').getAttribute('href')).toContain(
      `/runs/${run.id}`,
    )
    expect(await card(page, 'Details').getByRole('link').count()).toBe(0)
    await page.getByRole('link', {name: 'Edits'}).click()
    await expectAsText(page, ['file', 'tool', 'reason'])
    expect(await page.locator('.diff .added').allTextContents()).toEqual([`+${markup('diff')}\n`])
    await page.getByRole('link', {name: 'Files and commits'}).click()
    await expectAsText(page, ['file', 'subject'])
    expect(await textOf(card(page, 'Files'))).toMatch(/ 30 10$/)
  }, 60_000)

  test('the trail is searched, filtered and paged', async () => {
    const page = await openPage(`${url}ai/edits`)
    const statuses = () => page.locator('article .badge').allTextContents()
    expect(await statuses()).toHaveLength(25)
    await page.getByRole('link', {name: 'Next page'}).click()
    expect(await statuses()).toEqual(['Proposed', 'Proposed', 'Proposed'])
    await page.getByLabel('Search').fill('<IMG &file')
    await page.getByRole('button', {name: 'Search'}).click()
    expect((await statuses()).sort()).toEqual(['Applied', 'Rejected'])
    await page.getByLabel('Status').selectOption('Rejected')
    await page.getByRole('button', {name: 'Search'}).click()
    expect(await statuses()).toEqual(['Rejected'])
    await expectAsText(page, ['file', 'prompt', 'reason', 'diff', 'user', 'model'])
    await page.locator('article a').click()
    await expectAsText(page, MARKED)
  }, 60_000)

  test.each([
    ['ai/session', 400],
    ['ai/session?id=absent', 404],
    ['ai/session?id=older-1&tab=none', 400],
    ['ai/sessions?cursor=none', 400],
    ['ai/edits?status=none', 400],
    ['ai?period=1y', 200],
  ])('%s gives %i', async (address, status) => {
    expect((await fetch(url + address)).status).toBe(status)
  })

  test('an empty store says how sessions get there', async () => {
    const page = await openPage(`${await dashboardOf(() => {})}ai`)
    expect(await page.textContent('main')).toContain('chainloop trace init')
    expect(await page.textContent('main')).not.toMatch(/%|NaN|∞/)
  }, 60_000)

  test("the edits of a session in Chainloop's own form come from its transcript", async () => {
    const content = [
      {
        type: 'tool_use',
        id: 'a',
        name: 'Write',
        input: {file_path: 'a.go', content: 'package a\n'},
      },
    ]
    const main = [
      {type: 'user', message: {content: 'Start a package'}},
      {type: 'assistant', message: {content}},
      {type: 'user', message: {content: [{type: 'tool_result', tool_use_id: 'a'}]}},
    ]
    const own = await dashboardOf((plane) => attest(plane, [session('one', {raw_session: {main}})]))
    const page = await openPage(`${own}ai/session?id=one&tab=edits`)
    expect(await page.textContent('h1')).toBe('Start a package')
    expect(await textOf(page.locator('article'))).toMatch(/^Applied a.go .* \+package a/)
  }, 60_000)

  test('a conversation is whole and told once, whether pushes repeat it or go on with it', async () => {
    const own = await dashboardOf(async (plane) => {
      for (const [index, texts] of [['first'], ['first', 'second'], ['third']].entries()) {
        const turns = texts.map((text) => ({role: 'user', text}))
        await attest(plane, [session('one', {at: hoursAgo(3 - index), conversation: {turns}})])
      }
    })
    const page = await openPage(`${own}ai/session?id=one`)
    expect(await page.locator('article p').allTextContents()).toEqual(['first', 'second', 'third'])
  }, 60_000)

  describeCorpus("Chainloop's sample sessions", () => {
    test('count, and each has its pages', async () => {
      const materials = ['', '-minimal', '-with-attribution'].map((name) => ({
        kind: 'CHAINLOOP_AI_CODING_SESSION',
        document: JSON.parse(
          readFileSync(corpusPath(`ai/chainloop/ai-coding-session${name}.json`)),
        ),
      }))
      const own = await dashboardOf(async (plane) => {
        for (const material of materials) await attest(plane, [material])
        expect((await plane.getSession({session: 'abc-123'})).endedAt).toBe(
          '2026-03-25T15:12:29.161Z',
        )
        expect((await plane.getSessionStats({until: '2026-04-10'})).current).toMatchObject({
          sessions: 3,
          tokens: {total: 3052 + 302, unknownSessions: 1},
          costUsd: {total: 1.0305, unknownSessions: 1},
          lines: {ai: 8, human: 3, unknownSessions: 2},
          users: {active: 0, unknownSessions: 3},
        })
      })
      const page = await openPage(`${own}ai`)
      for (const {data} of materials.map(({document}) => document)) {
        for (const tab of ['conversation', 'edits', 'changes']) {
          await page.goto(`${own}ai/session?id=${data.session.id}&tab=${tab}`)
          expect(await textOf(card(page, 'Details'))).toContain(data.session.id)
        }
      }
      expect(await textOf(card(page, 'Files'))).toMatch(/main.go 8 0 go.mod 0 3$/)
    }, 60_000)
  })
})
