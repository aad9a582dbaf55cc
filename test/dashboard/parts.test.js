import {validateHeaderValue} from 'node:http'
import fc from 'fast-check'
import {Address, path, withQuery} from '../../src/dashboard/address.ts'
import {totalOf} from '../../src/dashboard/compliance/portfolio.ts'
import {loadTrend} from '../../src/dashboard/compliance/trend.tsx'
import {attachmentHeaders} from '../../src/dashboard/headers.ts'
import {pageOf} from '../../src/dashboard/paging.ts'
import {resultOf} from '../../src/ui/reports/content.ts'

const holds = (...parts) => fc.assert(fc.property(...parts), {seed: 7})
const anyText = fc.string({unit: 'binary'})

test('any text stays one segment of a path, and one field of a query', () => {
  holds(anyText, (text) => {
    const address = new Address(withQuery(path`/runs/${text}`, {text, other: 'kept'}))
    expect(address.path.split('/').map(decodeURIComponent)).toEqual(['', 'runs', text])
    expect(address.fields).toEqual({text: text || undefined, other: 'kept'})
  })
})

test('any file name makes one valid attachment header', () => {
  holds(
    fc.oneof(anyText, fc.string(), fc.constant('a\r\nset-cookie: b\ud800/../c')),
    (fileName) => {
      const value = attachmentHeaders({fileName, size: 0})['content-disposition']
      validateHeaderValue('content-disposition', value)
      expect(value).toMatch(/^attachment; filename="[\w. -]+"; filename\*=UTF-8''(%[\da-f]{2})+$/)
    },
  )
})

test('the pages of a list hold each item once', () => {
  holds(fc.array(fc.nat()), fc.integer({min: 1, max: 5}), (items, size) => {
    const seen = []
    let cursor
    do {
      const page = pageOf(items, new Address(withQuery('/', {cursor})), 'cursor', size)
      seen.push(...page.items)
      cursor = page.next
    } while (cursor)
    expect(seen).toEqual(items)
  })
})

const card = (met, total, compliant = met === total) => ({scorecard: {met, total, compliant}})

test.each([
  ['every product complies', [card(2, 2), card(0, 0)], {score: 100, total: 2, compliant: true}],
  ['one has no framework', [card(2, 2), card(0, 0, false)], {score: 66.6, compliant: false}],
  ['one cannot be judged', [card(1, 1), {problem: {}}], {score: 50, compliant: false}],
  ['none has a framework', [card(0, 0, false)], {total: 0, compliant: false}],
  ['there are none', [], {total: 0, compliant: false}],
])('the total score when %s', (_, scores, expected) => {
  expect(totalOf(scores)).toMatchObject(expected)
})

test.each([
  [{PASS: 2}, 0, 'Compliant'],
  [{PASS: 1, GRACE_PERIOD: 1}, 1, 'Compliant in grace period'],
  [{PASS: 2, EXCEPTION: 1}, 1, 'Compliant with overrides'],
  [{PASS: 2, EXCEPTION: 1}, 0, 'Compliant with exceptions'],
])('what complies with %j and %i overrides is marked %s', (counts, overrides, label) => {
  expect(resultOf({compliant: true, total: 2, counts, overrides})).toBe(label)
  expect(resultOf({compliant: false, total: 3, counts, overrides})).toBe('Not compliant')
})

test.each([
  ['/', 0, 31, undefined],
  ['/?period=7d', 1, 8, undefined],
  ['/?period=1y', 500, 3, '/?period=1y&samples=more'],
  ['/?samples=more', 500, 10, undefined],
])('the chart at %s, of %i projects, has %i samples', async (address, projects, count, more) => {
  const current = {at: new Date(), projects}
  const trend = await loadTrend(new Address(address), current, async () => undefined)
  expect([trend.samples.length, trend.more]).toEqual([count, more])
  expect([trend.samples[0].at, trend.samples.at(-1).at]).toEqual([trend.period.from, current.at])
})
