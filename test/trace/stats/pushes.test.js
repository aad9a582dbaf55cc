// The figures of real pushes, against what is worked out by hand.
import {appendFileSync} from 'node:fs'
import {join} from 'node:path'
import {connectOverHttp} from '../../../src/client/http.ts'
import {describeOnEachEngine} from '../../support/postgres.js'
import {onCleanUp} from '../../support/sandbox.js'
import {ADMIN_TOKEN, startServer} from '../../support/server.js'
import {lines, scratchRepository} from '../../support/traced.js'

const SECRET = `ghp_${'a1B2'.repeat(9)}`
const URL = 'https://git.example.com/team/shop'
const RETRY = ['function retry(upload) {', '  return attempt(upload, 3)', '}']
const GATE = `apiVersion: chainloop.dev/v1
kind: Policy
metadata: {name: never}
spec:
  policies:
    - kind: CHAINLOOP_AI_CODING_SESSION
      embedded: |
        package main
        result := {"skipped": false, "violations": ["not today"]}
---
apiVersion: chainloop.dev/v1
kind: Contract
metadata: {name: chainloop-ai-coding-session}
spec: {policies: {materials: [{ref: never, gate: true}]}}
`

function listedLines(repository) {
  return Object.fromEntries(
    repository.json(['trace', 'list']).sessions.map(({id, aiLines}) => [id, aiLines]),
  )
}

function spend(repository, session, model, input_tokens) {
  const message = {id: `msg_${model}_${input_tokens}`, model, content: [], usage: {input_tokens}}
  const row = {type: 'assistant', timestamp: new Date().toISOString(), message}
  appendFileSync(repository.transcriptOf(session), `${JSON.stringify(row)}\n`)
}

describeOnEachEngine('a branch that is pushed, amended, rebased and squashed', (database) => {
  let repository
  let plane
  const figures = async () => {
    const {sessions, lines, tokens} = (await plane.getSessionStats({})).current
    return {sessions, ai: lines.ai, human: lines.human, tokens: tokens.total}
  }
  const push = () => repository.git('push', '--force', 'origin', 'feature')

  function attestInCi(variables) {
    const env = {
      CI: 'true',
      GITHUB_ACTOR: 'ci',
      GITHUB_REPOSITORY: 'team/shop',
      GITHUB_REPOSITORY_OWNER: 'team',
      GITHUB_RUN_ID: '1',
      GITHUB_SHA: repository.git('rev-parse', 'HEAD'),
      RUNNER_NAME: 'runner',
      RUNNER_OS: 'Linux',
      ...variables,
    }
    repository.chainloop('attestation init --project shop --workflow build'.split(' '), {env})
    repository.chainloop(['attestation', 'push'], {env})
  }

  beforeAll(async () => {
    const {url, clientEnv} = await startServer({args: ['--database', await database()]})
    plane = await connectOverHttp({url, token: ADMIN_TOKEN, timeoutMs: 30_000})
    onCleanUp(() => plane.close())
    repository = scratchRepository(clientEnv).start({'a.js': lines('begin()')})
    // Pushes go to the directory, while the evidence names the address.
    repository.git('config', `url.${repository.origin}.insteadOf`, URL)
    repository.git('remote', 'set-url', 'origin', URL)
    repository.git('checkout', '-b', 'feature')
  }, 120_000)

  // Each tool call costs 15 tokens.
  test('two sessions of one commit share its human lines', async () => {
    repository.say('one', 'user', 'Retry failed uploads')
    repository.agentWrites('one', 'a.js', lines('begin()', ...RETRY))
    const input = {
      file_path: join(repository.dir, 'a.js'),
      old_string: 'begin()',
      new_string: `begin("${SECRET}")`,
    }
    repository.say('one', 'assistant', [{type: 'tool_use', id: 'refused', name: 'Edit', input}])
    const content = "The user doesn't want to proceed with this tool use."
    repository.say('one', 'user', [
      {type: 'tool_result', tool_use_id: 'refused', is_error: true, content},
    ])
    spend(repository, 'one', 'claude-haiku-4-5', 2_000_000)
    repository.agentWrites('two', 'b.js', lines(`const token = "${SECRET}"`, 'connect(token)'))
    spend(repository, 'two', 'unlisted-model', 1000)
    repository.write({'notes.md': lines('alpha', 'beta', 'gamma', 'delta')})
    repository.commit('Retry uploads')
    push()
    expect(await figures()).toEqual({sessions: 2, ai: 3 + 2, human: 4, tokens: 2_001_045})
  }, 120_000)

  test('a second push adds only what is new', async () => {
    repository.agentWrites('one', 'c.js', lines('measure(latency)', 'report(errors)'))
    repository.write({'more.md': lines('epsilon')})
    repository.commit('Measure')
    push()
    expect(await figures()).toEqual({sessions: 2, ai: 7, human: 5, tokens: 2_001_060})
  }, 120_000)

  test('an amended commit takes the place of its original', async () => {
    repository.agentWrites('one', 'd.js', lines('alert(pager)'))
    repository.write({'more.md': lines('epsilon', 'zeta')})
    repository.commit('Measure and alert', '--amend')
    push()
    expect(await figures()).toEqual({sessions: 2, ai: 8, human: 6, tokens: 2_001_075})
  }, 120_000)

  test('a rebase adds no lines, although the session is attested again', async () => {
    repository.git('checkout', 'main')
    repository.write({'other.md': lines('unrelated')})
    repository.commit('Move on')
    repository.git('rebase', 'main', 'feature')
    repository.say('one', 'assistant', 'Done.')
    push()
    expect((await plane.getSession({session: 'one'})).pushes).toHaveLength(4)
    expect(await figures()).toEqual({sessions: 2, ai: 8, human: 6, tokens: 2_001_090})
  }, 120_000)

  test('a new commit in the place of both counts their lines once', async () => {
    repository.git('reset', '--soft', 'main')
    repository.agentWrites('one', 'e.js', lines('archive(logs)'))
    repository.commit('All in one')
    push()
    expect(await figures()).toEqual({sessions: 2, ai: 9, human: 6, tokens: 2_001_105})
    const {aiLines, work} = await plane.getSession({session: 'two'})
    expect(aiLines).toBe(2)
    expect(listedLines(repository).one).toBe(7)
    expect(work).toMatchObject([{commits: [{subject: 'All in one'}], humanLines: 6}])
  }, 120_000)

  test('the trail has each edit once, with its prompt and its redacted diff', async () => {
    const {items} = await plane.searchEdits({})
    expect(items.map(({path, status, source}) => `${path} ${status} ${source}`).sort()).toEqual([
      'a.js applied hook',
      'a.js rejected transcript',
      ...['b', 'c', 'd', 'e'].map((name) => `${name}.js applied hook`),
    ])
    expect(items.find(({id}) => id === 'refused')).toMatchObject({
      user: 'test@example.com',
      prompt: 'Retry failed uploads',
      diff: '-begin()\n+begin("[REDACTED:github-token]")',
    })
    expect(items.find(({path}) => path === 'b.js').diff).toBe(
      '+const token = "[REDACTED:github-token]"\n+connect(token)',
    )
    expect(items.find(({path}) => path === 'e.js').diff).toBe('+archive(logs)')
  })

  test('CI makes its pull request known, and then its merge', async () => {
    repository.write({'last.md': lines('by a person')})
    repository.commit('Finish by hand')
    const request = {
      number: 7,
      title: 'Retry',
      html_url: `${URL}/pull/7`,
      head: {sha: repository.git('rev-parse', 'HEAD')},
    }
    repository.write({'../event.json': JSON.stringify({pull_request: request})})
    attestInCi({
      GITHUB_EVENT_NAME: 'pull_request',
      GITHUB_EVENT_PATH: join(repository.root, 'event.json'),
      GITHUB_REF: 'refs/pull/7/merge',
      GITHUB_HEAD_REF: 'feature',
      GITHUB_BASE_REF: 'main',
    })
    const requests = async () => (await plane.getSessionStats({})).current.pullRequests
    expect(await requests()).toEqual({known: 1, assisted: 1, assistedMerged: 0, share: 1})
    repository.git('checkout', 'main')
    repository.git('merge', '--squash', 'feature')
    repository.commit('Retry (#7)')
    attestInCi({GITHUB_EVENT_NAME: 'push', GITHUB_REF: 'refs/heads/main'})
    expect(await requests()).toEqual({known: 1, assisted: 1, assistedMerged: 1, share: 1})
  }, 120_000)

  test('the command gives the same figures, and says what is not known', () => {
    // Six calls of $0.000105 with Sonnet, and two million tokens at $1 with Haiku.
    expect(repository.json(['trace', 'stats', '--period', '1w'])).toMatchObject({
      days: 7,
      current: {costUsd: {total: 2.0006, unknownSessions: 1}, lines: {aiShare: 0.6}},
      change: {sessions: null, aiShare: null},
      topUsers: [{user: 'test@example.com', sessions: 2, aiLines: 9}],
      models: [
        {model: 'claude-sonnet-4-5', sessions: 2, share: 1, costUsd: {total: 0.000735}},
        {model: 'claude-haiku-4-5', sessions: 1, share: 0.5, costUsd: {total: 2}},
        {model: 'unlisted-model', tokens: {total: 1000}, costUsd: {total: null}},
      ],
    })
    const table = repository.chainloop(['trace', 'stats'])
    expect(table).toMatch(/Total sessions\W+2\W+0\W+n\/a/)
    expect(table).toContain('≥ $2.00')
    expect(table).toContain('The cost is unknown for 1 session.')
    expect(repository.run('trace stats --period month').stderr).toContain('is not a period')
    expect(repository.run('trace stats --period 0d').status).toBe(1)
  }, 60_000)
})

function stoppedOnce() {
  const repository = scratchRepository()
  repository.write({'../gate.yaml': GATE})
  repository.chainloop(['apply', '-f', '../gate.yaml'])
  repository.start({'a.js': lines('begin()')}, '--require-trace')
  repository.agentWrites('one', 'a.js', lines('begin()', ...RETRY))
  repository.write({'notes.md': lines('alpha')})
  repository.commit('Retry')
  expect(() => repository.git('push')).toThrow('not today')
  return repository
}

test('a push that a gate stops counts once, however it is tried again', () => {
  const repository = stoppedOnce()
  repository.commit('Retry uploads', '--amend', '--date', '2026-01-01T00:00:00Z')
  expect(() => repository.git('push')).toThrow('not today')
  expect(repository.json(['trace', 'stats']).current).toMatchObject({
    sessions: 1,
    failedSessions: 1,
    unjudgedSessions: 0,
    tokens: {total: 15},
    lines: {ai: 3, human: 1},
  })
  expect(listedLines(repository)).toEqual({one: 3})

  repository.git('checkout', '-b', 'moved', 'origin/main')
  repository.commit('Move on')
  repository.git('rebase', 'moved', 'main')
  expect(() => repository.git('push')).toThrow('not today')
  expect(listedLines(repository)).toEqual({one: 3})
}, 120_000)

test('the lines of a stopped push count once beside those that are not pushed yet', () => {
  const repository = stoppedOnce()
  repository.commit('Retry uploads', '--amend')
  repository.agentWrites('one', 'b.js', lines('measure(latency)'))
  repository.commit('Measure')
  expect(listedLines(repository)).toEqual({one: 4})
}, 120_000)

test('commits of one second, pushed one by one, each count', () => {
  const repository = scratchRepository({GIT_AUTHOR_DATE: '2026-01-01T00:00:00Z'})
  repository.start({'a.js': lines('begin()')})
  for (const name of ['first', 'second']) {
    repository.agentWrites('one', `${name}.js`, lines(`${name}(step)`))
    repository.commit(name)
    repository.git('push')
  }
  expect(repository.json(['trace', 'stats']).current.lines).toMatchObject({ai: 2, human: 0})
}, 120_000)
