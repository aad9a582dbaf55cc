import {parse} from 'csv-parse/sync'
import fc from 'fast-check'
import {csvReport} from '../../src/ui/reports/csv.ts'
import {htmlReport} from '../../src/ui/reports/html.ts'
import {markdownText} from '../../src/ui/reports/markdown-text.ts'
import {markdownReport} from '../../src/ui/reports/markdown.ts'
import {digestOf} from '../../src/support/digest.ts'
import {BAD, judged, repository} from '../impact/support.js'
import {contract, framework, NEEDS_OK, policy, product, requirement} from '../support/resources.js'

const MANUAL = {manual_proofs: [{name: 'minutes'}]}
const NAMES = ['tested', 'reviewed', 'excused', 'waived', 'retired']
const RESOURCES = [
  policy('needs-ok', NEEDS_OK),
  contract('build', judged([{ref: 'needs-ok'}])),
  requirement('tested', {policies: [{ref: 'needs-ok'}]}, {displayName: 'Tests pass'}),
  requirement('reviewed', MANUAL),
  requirement('excused', MANUAL),
  requirement('waived', MANUAL),
  requirement('retired', {...MANUAL, active: false}),
  framework('rules', {sections: [{name: 'All', requirements: NAMES.map((ref) => ({ref}))}]}),
  product('suite', {
    versions: [
      {
        name: '2.0',
        projects: [{name: 'shop'}],
        frameworks: [{ref: 'rules'}],
        exceptions: [{requirement: 'excused', reason: 'Not shipped yet', expires: '2999-01-01'}],
        overrides: [{requirement: 'waived', status: 'PASS', reason: 'Seen on paper'}],
      },
    ],
  }),
]

let box, status, attestation

const report = async (flags) => (await box.ok(`compliance report ${flags}`)).stdout
const rowsOf = (text) => parse(text, {columns: true})

beforeAll(async () => {
  box = repository()
  await box.apply(RESOURCES)
  await box.build('build', BAD)
  box.write({'minutes.txt': 'agreed'})
  await box.ok(
    'proof submit --requirement reviewed --name minutes --project shop --file minutes.txt',
  )
  status = await box.json('compliance report --product suite')
  attestation = status.frameworks[0].requirements[0].checks[0].evaluations[0].attestationDigest
}, 60_000)

test.each(['markdown', 'html', 'csv'])(
  '%s has the reasons, adjustments and digests',
  async (format) => {
    const text = await report(`--product suite --format ${format}`)
    const expected = [
      'Tests pass',
      'Violation: not ok',
      'Not shipped yet',
      '2999-01-01',
      'Seen on paper',
      'override',
      'inactive',
    ]
    for (const part of [...expected, attestation, digestOf('agreed')]) expect(text).toContain(part)
  },
)

test('the commands that it names find the evidence', async () => {
  await box.ok(`workflow run describe --digest ${attestation} --verify`)
  await box.ok(`artifact download --digest ${digestOf('agreed')} --output copy.txt`)
})

test('Markdown is the default, and leads with the result', async () => {
  expect(await report('--project shop')).toMatch(
    /^# Compliance report: shop v1\n[^#]*Not compliant\n- \*\*Score:\*\* 66\.6% \(2 of 3 met\)/,
  )
})

test('CSV has a row for each requirement, and --at shows what will have lapsed', async () => {
  const columns = (row) => [row.requirement, row.status, row.adjustment, row.evaluated_status]
  expect(rowsOf(await report('--product suite --format csv')).map(columns)).toEqual([
    ['tested', 'FAIL', '', ''],
    ['reviewed', 'PASS', '', ''],
    ['excused', 'EXCEPTION', 'exception', 'NOT_AVAILABLE'],
    ['waived', 'PASS', 'override', 'NOT_AVAILABLE'],
    ['retired', 'NOT_EVALUATED', '', ''],
  ])
  const later = rowsOf(await report('--product suite --format csv --at 3000-01-01'))
  expect(later[2]).toMatchObject({status: 'NOT_AVAILABLE', as_of: expect.stringMatching(/^3000/)})
})

test.each([
  ['--product suite --format pdf', /markdown, html, csv/],
  ['--product suite --format csv -o json', /not both/],
  ['--format csv', /--project or --product/],
  ['--product absent', /no product named "absent"/],
])('%s is refused', async (flags, cause) => {
  expect(await box.run(`compliance report ${flags}`)).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(cause),
  })
})

describe("users' text stays text", () => {
  const OURS = new Set(['status', 'type', 'outcome', 'scope'])
  const PIECES = [
    '<b>',
    '</td>',
    '"',
    "'",
    '&lt;',
    '|',
    '\\',
    '`',
    '\n',
    '\r',
    '\n# ',
    '=1+1',
    '@x',
    '-',
    '+',
    ';',
    ',',
    '\t',
    '\x1b',
    ' ',
    'a',
  ]
  const texts = fc
    .array(fc.constantFrom(...PIECES), {maxLength: 8})
    .map((some) => `${some.join('')}z`)
  const always = (check) => fc.assert(fc.property(texts, check), {seed: 5, numRuns: 200})

  /** The status, with `text` before every string that does not come from a fixed set. */
  const saying = (text) =>
    JSON.parse(JSON.stringify({...status, gaps: ['gap']}), (key, value) =>
      typeof value === 'string' && !OURS.has(key) ? text + value : value,
    )

  test('HTML keeps its tags, and has none that loads or runs anything', () => {
    const tagsOf = (text) => htmlReport(saying(text)).match(/<[^>]*>/g)
    expect(tagsOf('z').join('')).not.toMatch(/<(script|link|img|iframe)|src=|href="[^#]/)
    expect(htmlReport(status)).not.toMatch(/url\(|@import/)
    always((text) => expect(tagsOf(text)).toEqual(tagsOf('z')))
  })

  test('Markdown keeps its lines and columns, and gains no tag', () => {
    const shapeOf = (text) =>
      markdownReport(saying(text))
        .split('\n')
        .map((line) =>
          line
            .replace(/- `.*`$/, '')
            .replace(/\\./g, '')
            .replace(/[^|<#`]/g, ''),
        )
    always((text) => expect(shapeOf(text)).toEqual(shapeOf('z')))
  })

  test.each([
    ['![a](http://a.example)', '!\\[a\\](http\\://a.example)'],
    ['_a_ NOT_AVAILABLE', '\\_a\\_ NOT_AVAILABLE'],
    ['1. a', '1\\. a'],
    ['---', '\\---'],
  ])('%s is %s in Markdown', (text, escaped) => {
    expect(markdownText(text)).toBe(escaped)
  })

  test('no cell of CSV is a formula, whichever separator splits it', () => {
    always((text) => {
      const rows = parse(csvReport(saying(text)))
      expect(rows).toHaveLength(7)
      for (const cell of rows.flat()) expect(cell).not.toMatch(/(^|[;\t\r\n])[ "]*[=+@-]/)
    })
  })
})

test('what complies only by an override says so wherever the verdict is given', async () => {
  const overrides = [{requirement: 'waived', status: 'PASS', reason: 'Seen on paper'}]
  const release = {name: '1', projects: [{name: 'shop'}], frameworks: [{ref: 'few'}], overrides}
  const own = repository()
  await own.apply([
    ...RESOURCES.slice(0, -1),
    framework('few', {requirements: [{ref: 'waived'}]}),
    product('lax', {versions: [release]}),
  ])
  await own.build('build', BAD)
  for (const format of ['markdown', 'html']) {
    const {stdout} = await own.ok(`compliance report --product lax --format ${format}`)
    expect(stdout.match(/Compliant[ a-z]*\b/g)).toEqual(Array(2).fill('Compliant with overrides'))
  }
  const {stdout} = await own.ok('compliance status --product lax --gate')
  expect(stdout).toContain('lax 1 complies with overrides')
})
