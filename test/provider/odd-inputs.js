import fc from 'fast-check'
import {EVIDENCE_BUILTINS} from '../../src/policy/builtins/index.ts'
import {compile, parseModule} from '../../src/rego/index.ts'
import {toJson} from '../../src/rego/values/index.ts'
import {SERVED, withCases} from './support.js'

export const suites = await Promise.all(SERVED.map(withCases))

/** Gives a function from an input to the value of the script's rule `answer`, in our engine. */
export async function answering(script, builtins = EVIDENCE_BUILTINS) {
  const program = await compile([parseModule(script, 'script')], {builtins})
  return (input) =>
    program.inspect({input, strictBuiltinErrors: true}, (read) => toJson(read(['p', 'answer'])))
}

function inputsOf(...names) {
  return suites
    .filter(({policy}) => names.includes(policy.metadata.name))
    .flatMap(({cases}) => cases)
    .map(({subject}) => JSON.stringify({...subject.document, chainloop_metadata: subject.metadata}))
    .filter((text) => text.length < 20_000)
}

/** The catalogue's documents, with a few of their values replaced or taken out. */
function damaged(texts) {
  const odd = fc.constantFrom(
    undefined,
    null,
    '',
    ' x ',
    0,
    7.5,
    '09.80',
    true,
    false,
    [],
    {},
    [null],
    'high',
    'error',
  )
  const edit = fc.tuple(fc.nat(), fc.oneof(odd, fc.constant('wrap'), fc.constant('unwrap')))
  return fc
    .tuple(fc.constantFrom(...texts), fc.array(edit, {maxLength: 4}))
    .map(([text, edits]) => {
      const {chainloop_metadata: metadata, ...document} = JSON.parse(text)
      for (const [choice, value] of edits) {
        const places = placesIn(document)
        const [owner, key] = places[choice % places.length] ?? [{}, '']
        if (value === 'wrap') owner[key] = [owner[key]]
        else owner[key] = value === 'unwrap' ? owner[key]?.[0] : structuredClone(value)
      }
      return JSON.parse(JSON.stringify({...document, chainloop_metadata: metadata}))
    })
}

function placesIn(value) {
  if (typeof value !== 'object' || value === null) return []
  return Object.keys(value).flatMap((key) => [[value, key], ...placesIn(value[key])])
}

const joined = (words, maxLength) =>
  fc.array(fc.constantFrom(...words), {maxLength}).map((some) => some.join(''))
const bomOf = (component) => ({bomFormat: 'CycloneDX', components: [component]})

function reports() {
  return damaged(
    inputsOf('vulnerabilities', 'cves-in-kev', 'sast-findings', 'cwe-top25', 'binary-scan'),
  )
}

function runnerContexts() {
  const contexts = damaged(
    inputsOf('pr-review-required', 'branch-deletion-blocked', 'pr-stale-reviews-dismissed'),
  )
  const patterns = fc.array(joined(['main', 'release/', '*', 'a', '.', '['], 3), {maxLength: 3})
  return fc.tuple(contexts, patterns).map(([context, wanted]) => ({...context, wanted}))
}

function licences() {
  const terms = [
    'MIT',
    'GPL-2.0',
    'GPL-3.0-or-later',
    'LicenseRef-a',
    'DocumentRef-d:LicenseRef-b',
    'mit',
    'NONE',
  ]
  const glue = [
    ' OR ',
    ' and ',
    ' WITH Classpath-exception-2.0',
    '(',
    ')',
    '+',
    ' ',
    ' OR MIT',
    ' AND (ISC OR MIT)',
  ]
  const expression = fc.tuple(
    joined(['(', ') OR ('], 1),
    fc.constantFrom(...terms),
    joined([...terms, ...glue], 3),
  )
  return expression.map((parts) => bomOf({licenses: [{expression: parts.join('')}]}))
}

function components() {
  const name = joined(['a', 'B', ':', '::', '@', '1.2', '-', 'v1', '.jar', ':amd64', '/'], 6)
  const path = joined(['a', '_.', '/', '@', '%40', '%c3%a9', '%ff', '%', '+', '1.0', '?x'], 6)
  const purl = fc
    .tuple(fc.constantFrom('npm', 'pypi', 'maven'), path)
    .map(([type, rest]) => `pkg:${type}/${rest}`)
  const moment = fc.date({
    min: new Date('0001-01-01'),
    max: new Date('9999-01-01'),
    noInvalidDate: true,
  })
  const zone = fc.constantFrom('Z', 'z', '+05:30', '-08:00', '', '+25:00')
  return fc.record({name, group: name, purl, moment, zone}).map(({moment, zone, ...component}) => ({
    ...bomOf(component),
    metadata: {timestamp: moment.toISOString().replace('Z', zone)},
  }))
}

function typedArguments() {
  const word = joined(['0', '1', '8', '.', '-', 'Yes', 'false', 'low', '00'], 4)
  const form = fc.constantFrom('list', 'text', 'boolean', 'number', 'percent', 'score', [
    'LOW',
    'HIGH',
  ])
  const args = fc.record({a: fc.oneof(word, word, fc.array(word))}, {requiredKeys: []})
  return fc.record({args, form}).map((input) => JSON.parse(JSON.stringify(input)))
}

const sboms = damaged(inputsOf(...SERVED.filter((name) => name.startsWith('sbom-'))))
const values = fc.constantFrom('a"b', 1_000_000.5, 7, null, true, ['a', 1], {b: [null]})

/** What is tried, a script that gives its `answer`, and inputs for it. */
export const TRIALS = [
  ['dependency findings', 'chainloop.findings(input, "sca")', reports()],
  ['code findings', 'chainloop.findings(input, "sast")', reports()],
  ['binary findings', 'chainloop.findings(input, "binary")', reports()],
  ['SBOMs', 'chainloop.sbom(input)', sboms],
  ['licence expressions', 'chainloop.sbom(input)', licences()],
  ['names, package URLs and times', 'chainloop.sbom(input)', components()],
  ['runner contexts', 'chainloop.branch_protection(input, input.wanted)', runnerContexts()],
  ['arguments', 'chainloop.arguments(input.args, {"a": input.form})', typedArguments()],
  [
    'the SPDX list',
    'chainloop.spdx_licenses(input.start)',
    fc.record({start: fc.constantFrom('gpl-2', 'MIT', 'no-such')}),
  ],
  [
    'template strings',
    '$"é\\{ {input.value} {input.none}\\n{$`"chainloop.sbom(\n{[input.value == 7]}`}"',
    fc.record({value: values}, {noNullPrototype: true}),
  ],
].map(([name, call, inputs]) => [
  name,
  `package p\n\nanswer := [value | value := ${call}]\n`,
  inputs,
])
