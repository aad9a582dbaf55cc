import {readFileSync} from 'node:fs'
import {anthropic, chat, envelope, PATCHED, responses} from './dialects.js'
import {agent, proxyCommand, proxyIn, repository} from './rig.js'

const START = 'export function total(prices) {\n  return sum(prices)\n}\n'
const ADDED = [
  '  const taxed = prices.map(addSalesTax)',
  '  const rounded = taxed.map(roundToCents)',
]
const WRITTEN = START.replace('  return', `${ADDED.join('\n')}\n  return`)
const TWEAKED = WRITTEN.replace('roundToCents', 'roundToDollars')

const edit = {
  id: 'toolu_1',
  name: 'Edit',
  input: {
    file_path: 'a.js',
    old_string: '(prices) {',
    new_string: `(prices) {\n${ADDED.join('\n')}`,
  },
  result: 'The file a.js has been updated successfully.',
}
const patch = envelope(
  '*** Update File: a.js',
  '@@',
  ...ADDED.map((line) => `+${line}`),
  '   return sum(prices)',
)
const patching = (input) => ({id: 'call_1', name: 'apply_patch', input, result: PATCHED})

const blame = async (box, options) => (await box.json('trace blame a.js', options)).lines
const origins = async (box) => (await blame(box)).map(({origin}) => origin).join(' ')

test.each([
  [anthropic.name, anthropic, edit],
  [responses.name, responses, patching(patch)],
  [chat.name, chat, patching({input: patch})],
])(
  '%s: an applied edit is ai, and ai-edited once a person changes it',
  async (_name, dialect, call) => {
    const box = repository({'a.js': START})
    const turn = agent(await proxyCommand(box), dialect)
    await turn([call])
    box.write({'a.js': WRITTEN})
    await turn([], [call])
    expect(await origins(box)).toBe('human ai ai human human')

    box.write({'a.js': TWEAKED})
    box.git('commit', '-qam', 'Add tax')
    expect(await blame(box)).toMatchObject([
      {origin: 'human'},
      {origin: 'ai', model: dialect.model},
      {origin: 'ai-edited', model: dialect.model},
      {origin: 'human'},
      {origin: 'human'},
    ])
  },
)

describe('whose lines they are', () => {
  async function after(call, meanwhile) {
    const proxy = await proxyIn(repository({'a.js': START}))
    const turn = agent(proxy, anthropic)
    await turn([call])
    meanwhile(proxy.box)
    await turn([], [call])
    return origins(proxy.box)
  }

  test('an edit that did not apply gives none', async () => {
    const failed = {...edit, isError: true}
    expect(await after(failed, (box) => box.write({'a.js': WRITTEN}))).not.toContain('ai')
  })

  test('a person may change the edit before its result is sent', async () => {
    const got = await after(edit, (box) => box.write({'a.js': TWEAKED}))
    expect(got).toBe('human ai ai-edited human human')
  })

  test('the agent may commit before its result is sent', async () => {
    const got = await after(edit, (box) => {
      box.write({'a.js': WRITTEN})
      box.git('commit', '-qam', 'Add tax')
    })
    expect(got).toBe('human ai ai human human')
  })

  test('a file written whole keeps its old lines, and a redacted line is still known', async () => {
    const content = `${WRITTEN}const token = 'ghp_${'aB3'.repeat(12)}'\nlogin({password: 'hunter22'})\n`
    const write = {...edit, name: 'Write', input: {file_path: 'a.js', content}}
    expect(await after(write, (box) => box.write({'a.js': content}))).toBe(
      'human ai ai human human ai ai',
    )
  })
})

test.each([
  ['the same session', {'x-claude-code-session-id': 'hooked'}],
  ['a session that the proxy knows by another id', {}],
])('an edit that hooks see too counts once, in %s', async (_name, headers) => {
  const box = repository({'a.js': START})
  const turn = agent(await proxyIn(box), anthropic, {headers})
  const payload = {
    session_id: 'hooked',
    tool_use_id: edit.id,
    tool_name: 'Edit',
    tool_input: edit.input,
  }
  const hook = (event) => box.ok(`trace hook claude ${event}`, {stdin: JSON.stringify(payload)})
  await turn([edit])
  await hook('pre-tool-use')
  box.write({'a.js': WRITTEN})
  await hook('post-tool-use')
  await turn([], [edit])
  box.git('commit', '-qam', 'Add tax')

  expect((await box.json('trace edits')).edits).toMatchObject([
    {status: 'applied', session: 'hooked'},
  ])
  expect((await blame(box)).map(({session}) => session)).toEqual([
    null,
    'hooked',
    'hooked',
    null,
    null,
  ])
  const {sessions} = await box.json('trace list')
  expect(sessions.filter(({aiLines}) => aiLines > 0)).toMatchObject([{id: 'hooked', aiLines: 2}])
})

test('a push stores the session, and a fresh clone knows its edits and lines', async () => {
  const box = repository({'a.js': START})
  box.git('init', '-q', '--bare', '-b', 'main', '../origin.git')
  box.git('remote', 'add', 'origin', '../origin.git')
  box.git('push', '-q', 'origin', 'main')
  await box.ok('trace init --project shop')
  const turn = agent(await proxyIn(box), anthropic, {prompt: 'Add sales tax'})
  const refused = {...edit, id: 'toolu_0', result: '[Request interrupted by user]', isError: true}
  await turn([refused])
  await turn([edit], [refused])
  box.write({'a.js': WRITTEN})
  await turn([], [edit])
  box.git('commit', '-qam', 'Add tax')
  box.git('push', '-q', 'origin', 'main')
  box.git('clone', '-q', '../origin.git', '../clone')

  const there = {cwd: '../clone'}
  expect(readFileSync(box.path('../clone/a.js'), 'utf8')).toBe(WRITTEN)
  expect((await blame(box, there))[1]).toMatchObject({origin: 'ai', model: anthropic.model})
  expect((await box.json('trace edits', there)).edits).toMatchObject([
    {status: 'applied', prompt: 'Add sales tax', source: 'proxy'},
    {status: 'rejected'},
  ])
  const costUsd = expect.closeTo((3 * (10 * 3 + 7 * 15 + 90 * 0.3)) / 1e6, 4)
  expect((await box.json('trace list', there)).sessions).toMatchObject([{totalTokens: 51, costUsd}])
})

test('an edit keeps what was asked as a redacted diff, also when it does not apply', async () => {
  const proxy = await proxyIn(repository({'a.js': START}))
  const input = {
    file_path: 'a.js',
    old_string: 'sum(prices)',
    new_string: `pay("ghp_${'a1B2'.repeat(9)}")`,
  }
  const call = {...edit, input, isError: true}
  const turn = agent(proxy, anthropic)
  await turn([call])
  await turn([], [call])
  expect((await proxy.box.json('trace edits')).edits).toMatchObject([
    {status: 'errored', diff: '-sum(prices)\n+pay("[REDACTED:github-token]")'},
  ])
  expect(JSON.stringify(proxy.edits())).not.toContain('a1B2a1B2')
})
