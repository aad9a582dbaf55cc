// The figures and lists of signed materials, against what is worked out by hand.
import {randomUUID} from 'node:crypto'
import {allPages} from '../../../src/control-plane/answers.ts'
import {localCaller} from '../../../src/control-plane/embedded.ts'
import {createService} from '../../../src/control-plane/service/service.ts'
import {ensureOrganization} from '../../../src/store/organizations.ts'
import {Store} from '../../../src/store/store.ts'
import {changeText, dollarText, percentText, totalText} from '../../../src/trace/figures.ts'
import {describeOnEachEngine} from '../../support/postgres.js'
import {onCleanUp, sandbox} from '../../support/sandbox.js'
import {attest, gitHead, hoursAgo, pullRequest, session, shaOf} from '../../support/sessions.js'

const WEEK = {days: 7, until: '2026-03-15'}
const day = (number, time = '12:00:00') => `2026-03-${String(number).padStart(2, '0')}T${time}Z`
const spent = (tokens, cost, ...models) => ({
  usage: {total_tokens: tokens, estimated_cost_usd: cost},
  model: {models_used: models},
})
const file = (path, attribution, lines_added) => ({path, attribution, lines_added})
const onBranch = (branch, commit) => ({git: {branch, commits: [shaOf(commit)]}})

describeOnEachEngine('AI coding figures', (database) => {
  let store
  let plane
  const current = async (period = {}) => (await plane.getSessionStats(period)).current

  beforeAll(async () => {
    store = await Store.open(await database(), {filesAt: sandbox().path('store')})
    onCleanUp(() => store.close())
  }, 60_000)
  beforeEach(async () => {
    plane = createService(
      store,
      localCaller(await ensureOrganization(store.db, `org-${randomUUID()}`)),
    )
  })

  test('nothing gives zeros for counts, and no shares or changes', async () => {
    expect(await plane.getSessionStats(WEEK)).toMatchObject({
      current: {sessions: 0, pullRequests: {known: 0, share: null}, lines: {aiShare: null}},
      change: {sessions: null, activeUsers: null, assistedPullRequests: null, aiShare: null},
      topUsers: [],
      models: [],
    })
  })

  test('a session is in the one period in which it began', async () => {
    const wrote = (id, at, user, ai, human) =>
      session(id, {at, git: {user}, changes: {ai_lines_added: ai, human_lines_added: human}})
    for (const material of [
      wrote('too-old', '2026-02-28T23:59:59Z', 'old@example.com', 9, 9),
      wrote('first', day(1, '00:00:00'), 'web@example.com', 1, 2),
      wrote('offset', '2026-03-08T01:00:00+02:00', 'api@example.com', 0, 1),
      wrote('edge', day(8, '00:00:00'), 'Web@Example.com', 4, 1),
      wrote('middle', day(10), 'web@example.com', 2, 0),
      wrote('nobody', day(10), undefined, 0, 1),
      wrote('too-new', day(15, '00:00:00'), 'new@example.com', 9, 9),
    ])
      await attest(plane, [material])
    const stats = await plane.getSessionStats(WEEK)
    expect(stats).toMatchObject({
      current: {sessions: 3, users: {active: 1, unknownSessions: 1}, lines: {ai: 6, human: 2}},
      previous: {sessions: 2, users: {active: 2}, lines: {aiShare: 0.25}},
      change: {sessions: 0.5, activeUsers: -0.5, aiShare: 0.5},
      topUsers: [{user: 'web@example.com', sessions: 2, aiLines: 6}],
    })
    expect(stats.daily.map(({sessions}) => sessions)).toEqual([1, 0, 2, 0, 0, 0, 0])
  })

  test('a transcript that grew counts once, and records that follow one another add up', async () => {
    const push = (id, from, to, ...usage) =>
      attest(plane, [session(id, {at: day(from), until: day(to), ...spent(...usage, 'model-a')})])
    await push('grown', 9, 11, 300, 3)
    await push('grown', 9, 10, 100, 1)
    await push('proxied', 9, 10, 20, 0.2)
    await push('proxied', 11, 12, 5, 0.1)
    expect(await current(WEEK)).toMatchObject({
      sessions: 2,
      tokens: {total: 325},
      costUsd: {total: 3.3},
    })
    expect((await plane.getSession({session: 'proxied'})).conversationDigests).toHaveLength(2)
  })

  test('what is not known is not zero', async () => {
    await attest(plane, [
      session('priced', spent(10, 1.5, 'model-a')),
      session('mixed', spent(20, 2, 'model-a', 'model-b')),
      session('zeros', spent(0, 0, 'model-c')),
      session('absurd', {...spent(1e300, -4), changes: {ai_lines_added: 0.5}}),
    ])
    expect(await plane.getSessionStats({})).toMatchObject({
      current: {
        costUsd: {total: 3.5, unknownSessions: 2},
        lines: {aiShare: null, unknownSessions: 4},
      },
      models: [
        {model: 'model-a', share: 0.5, costUsd: {total: 1.5, unknownSessions: 1}},
        ...[null, 'model-b', 'model-c'].map((model) => ({model, costUsd: {total: null}})),
      ],
    })
  })

  test("Chainloop's own materials count each file once, also after a rebase", async () => {
    const pushed = (commit) => [
      session('one', {
        ...onBranch('feature', commit),
        changes: {
          files: [file('a.go', 'ai', 8), file('b.go', 'human', 5), file('go.mod', 'human', 3)],
        },
      }),
      session('two', {
        ...onBranch('feature', commit),
        changes: {
          files: [file('a.go', 'ai', 8), file('b.go', 'ai', 5), file('go.mod', 'human', 3)],
        },
      }),
    ]
    for (const commit of ['original', 'original', 'rebased']) {
      const head = gitHead(shaOf(commit), {'author.email': 'api@example.com'})
      await attest(plane, pushed(commit), {head})
      expect(await current()).toMatchObject({
        sessions: 2,
        users: {active: 1},
        lines: {ai: 13, human: 3},
      })
    }
  })

  test("one project's evidence takes neither lines nor a verdict from another's", async () => {
    const wrote = (ai_lines_added) =>
      session('one', {...onBranch('feature', 'own'), changes: {ai_lines_added}})
    await attest(plane, [{...wrote(5), policies: {rule: ['broken']}}])
    await attest(plane, [{...wrote(0), policies: {rule: []}}], {project: 'other'})
    expect(await current()).toMatchObject({sessions: 1, failedSessions: 1, lines: {ai: 5}})
  })

  test("the author of another commit is not taken for a session's user", async () => {
    const head = gitHead(shaOf('other'), {'author.email': 'api@example.com'})
    await attest(plane, [session('one', onBranch('feature', 'own'))], {head})
    expect((await current()).users).toEqual({active: 0, unknownSessions: 1})
  })

  test('a pull request is assisted by a commit, a trailer or a branch, in either order', async () => {
    const build = (number, branch, commit, message) =>
      attest(plane, [pullRequest(number, branch)], {head: gitHead(shaOf(commit), {message})})
    await attest(plane, [session('by-commit', onBranch('renamed', 'a'))])
    await build(1, 'first', 'a')
    await build(1, 'first', 'a2')
    await build(2, 'second', 'b')
    await attest(plane, [session('late', onBranch(undefined, 'b'))])
    await attest(plane, [session('by-branch', onBranch('third', 'c'))])
    await build(3, 'third', 'c2')
    await attest(plane, [session('by-trailer', onBranch('main', 'd'))])
    await build(4, 'fourth', 'd2', 'Work\n\nChainloop-Trace-Sessions: by-trailer')
    await build(5, 'third', 'the name used again')
    await build(6, 'main', "a fork's branch")
    await attest(plane, [
      session('far', {
        git: {...onBranch('seventh', 'e').git, repository: 'https://git.example.com/other'},
      }),
    ])
    await build(7, 'seventh', 'e2')
    await build(8, 'eighth', 'f', 'Work\n\nChainloop-Trace-Sessions: never-stored')
    expect((await current()).pullRequests).toEqual({
      known: 8,
      assisted: 4,
      assistedMerged: 0,
      share: 0.5,
    })
    const {pullRequests} = await plane.getSession({session: 'by-branch'})
    expect(pullRequests).toMatchObject([{number: '3', merged: false}])
  })

  test.each([
    [1, 'merge', 'Merge pull request #4 from team/feature', {GITHUB_REF: 'refs/heads/main'}],
    [1, 'squash', 'Change (#4)\n\nMore', {GITHUB_REF: 'refs/heads/main'}],
    [1, 'merge', 'Merge\n\nSee merge request team/shop!4', {CI_COMMIT_REF_NAME: 'main'}],
    [1, 'work', 'Fast-forwarded', {GITHUB_REF: 'refs/heads/main'}],
    [0, 'work', 'Its own branch', {GITHUB_REF: 'refs/heads/feature'}],
    [0, 'squash', 'Change (#4)', {GITHUB_REF: 'refs/heads/release'}],
    [0, 'squash', 'Change (#44)', {GITHUB_REF: 'refs/heads/main'}],
    [0, 'other', 'Prepare\n\nSee (#4)', {GITHUB_REF: 'refs/heads/main'}],
    [0, 'squash', 'Change (#4)', {}],
  ])('%i merged after the %s commit %j under %j', async (merged, commit, message, env) => {
    await attest(plane, [session('one', onBranch('feature', 'work'))])
    await attest(plane, [pullRequest(4, 'feature')], {head: gitHead(shaOf('work'))})
    await attest(plane, [], {head: gitHead(shaOf(commit), {message}), env})
    expect((await current()).pullRequests.assistedMerged).toBe(merged)
  })

  test('a search takes every character as text, in any case and script', async () => {
    const prompts = [
      '100% sure',
      '1000 sure',
      'a_b!',
      'axb',
      'C:\\dir',
      "ÉTÉ ΟΔΟΣ it's",
      'nul\0 \ud800',
    ]
    const edits = prompts.map((_, prompt) => ({
      id: `e${prompt}`,
      path: 'f',
      status: 'applied',
      source: 'hook',
      prompt,
    }))
    await attest(plane, [session('all', {changes: {edits}, conversation: {prompts}})])
    const found = async (search) =>
      (await plane.searchEdits({search})).items.map(({prompt}) => prompt)
    const cases = {
      '0%': 0,
      '%': 0,
      _: 2,
      a_b: 2,
      '!': 2,
      '\\': 4,
      'e\u0301té': 5,
      "'s οδοσ": 5,
      NUL: 6,
    }
    for (const [search, index] of Object.entries(cases))
      expect(await found(search)).toEqual([prompts[index]])
    expect(await found('sure axb')).toEqual([])
    expect((await plane.searchSessions({search: 'été 100%'})).items).toHaveLength(1)
    expect((await plane.searchSessions({search: 'a%b'})).items).toEqual([])
    await expect(plane.searchEdits({search: 'x'.repeat(201)})).rejects.toThrow('at most 200')
  })

  test('a later push settles an edit, and keeps what was asked', async () => {
    const push = (...edits) =>
      attest(plane, [
        session('one', {
          changes: {edits: edits.map((edit) => ({path: 'f', source: 'proxy', ...edit}))},
        }),
      ])
    await push({id: 'a', status: 'proposed', diff: '+a'}, {id: 'b', status: 'applied'})
    await push({id: 'a', status: 'rejected', reason: 'No'}, {id: 'b', status: 'proposed'})
    const having = async (filter) => (await plane.searchEdits(filter)).items
    expect(await having({status: 'rejected'})).toMatchObject([{id: 'a', diff: '+a', reason: 'No'}])
    expect(await having({status: 'applied'})).toMatchObject([{id: 'b'}])
    expect(await having({status: 'proposed'})).toEqual([])
    expect(await having({source: 'hook'})).toEqual([])
    expect(await having({session: 'another'})).toEqual([])
  })

  test('lists are filtered, and their pages hold everything once even where times are equal', async () => {
    const at = hoursAgo(2)
    const edits = [{id: 'e', path: 'f', status: 'applied', source: 'hook', at}]
    await attest(plane, [
      ...['a', 'b', 'c', 'd'].map((id) => session(id, {at, changes: {edits}})),
      {
        ...session('new', {git: {user: 'web@example.com'}, ...spent(1, 1, 'model-a')}),
        policies: {rule: ['broken']},
      },
    ])
    const ids = async (filter) =>
      (await allPages((cursor) => plane.searchSessions({...filter, cursor, limit: 2}))).map(
        ({id}) => id,
      )
    const [newest, ...others] = await ids({})
    expect([newest, ...others.sort()]).toEqual(['new', 'a', 'b', 'c', 'd'])
    for (const filter of [{user: 'WEB@example.com'}, {model: 'model-a'}, {verdict: 'failed'}])
      expect(await ids(filter)).toEqual(['new'])
    const trail = await allPages((cursor) => plane.searchEdits({cursor, limit: 3}))
    expect(trail.map((edit) => edit.session).sort()).toEqual(['a', 'b', 'c', 'd'])
    await expect(plane.searchSessions({cursor: 'none'})).rejects.toThrow('not a cursor')
    await expect(plane.getSessionStats({until: 'soon'})).rejects.toThrow('not a time')
  })

  test('a session without a usable time counts from when it was stored', async () => {
    await attest(plane, [session('vague', {at: 'yesterday'}), session('ahead', {at: '2999-01-01'})])
    expect((await current({days: 1})).sessions).toBe(2)
  })
})

test('figures read as what they are', () => {
  expect([0, 0.001, 0.5, 0.999, 1, 12, null].map(percentText)).toEqual([
    '0%',
    '<1%',
    '50%',
    '>99%',
    '100%',
    '1,200%',
    'unknown',
  ])
  expect([0, 0.001, 1234.5, undefined].map(dollarText)).toEqual([
    '$0.00',
    '<$0.01',
    '$1,234.50',
    'unknown',
  ])
  expect(totalText({total: 2, unknownSessions: 1}, dollarText)).toBe('≥ $2.00')
  expect(changeText('aiShare', -0.125)).toBe('12.5 points')
})
