// The differential run can fail. These need none of Chainloop's programs.
import {readFileSync} from 'node:fs'
import {join} from 'node:path'
import {projectRoot} from '../support/project.js'
import {Judge} from './judge.js'
import {normalize} from './normalize.js'
import {RULES} from './rules/index.js'
import {weAdd, weRefuse} from './rules/rule.js'

const printed = (output) => ({code: 0, output})
const refused = (error) => ({code: 1, error, mayFail: true})
const unlisted = (theirs, ours, rules = []) =>
  new Judge(rules).unlistedIn('s', {step: theirs}, {step: ours}).map(({path}) => path)

test.each([
  ['a value', printed({a: [{b: 1}]}), printed({a: [{b: '1'}]}), 'a/0/b'],
  ['a key that we add', printed({}), printed({a: null}), 'a'],
  ['a key that we lack', printed({a: false}), printed({}), 'a'],
  ['a shorter list', printed({a: [1, 2]}), printed({a: [1]}), 'a'],
  ['an exit code', {code: 4}, printed(), 'exit'],
  ['a step that should work and fails on both', {code: 1}, {code: 1}, 'exit'],
  ['a step that one side never reached', printed({}), undefined, 'step'],
])('%s is a difference', (_name, theirs, ours, path) => {
  expect(unlisted(theirs, ours)).toEqual([path])
})

test('a rule lists only its own place, direction and reason', () => {
  const rules = [...weAdd('e', 'a/*'), ...weRefuse('e', 'step', /too new/)]
  expect(unlisted(printed({a: {}}), printed({a: {b: 1}}), rules)).toEqual([])
  expect(unlisted(printed({a: {b: 1}}), printed({a: {}}), rules)).toEqual(['a/b'])
  expect(unlisted(printed({a: {b: {}}}), printed({a: {b: {c: 1}}}), rules)).toEqual(['a/b/c'])
  expect(unlisted(printed(), refused('too new'), rules)).toEqual([])
  expect(unlisted(printed(), refused('crashed'), rules)).toEqual(['exit'])
})

test('a rule that matches nothing is reported', () => {
  const judge = new Judge(weAdd('e', ['met', 'stale']))
  judge.unlistedIn('s', {step: printed({})}, {step: printed({met: 1})})
  expect(judge.unusedRules()).toMatchObject([{path: 'stale'}])
})

test('only the times of the run itself are hidden', () => {
  const times = ['2024-01-02T01:04:05Z', '2030-01-01T00:00:00.5Z']
  const since = Date.parse('2029-01-01')
  expect(normalize(times, {since, known: []})).toEqual([times[0], '<time>'])
})

test('every rule names words of the migration page', () => {
  const page = readFileSync(join(projectRoot, 'docs/moving-from-chainloop.md'), 'utf8')
  const text = page.replace(/\s+/g, ' ')
  expect(RULES.map(({entry}) => entry).filter((entry) => !text.includes(entry))).toEqual([])
})
