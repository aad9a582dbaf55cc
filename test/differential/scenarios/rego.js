// Our Rego beside the OPA inside upstream's CLI.
import {readFileSync} from 'node:fs'
import {policy, yaml} from '../../support/resources.js'
import {portablePolicy} from './documents.js'

const MATERIAL = `{"whole": 10.0, "padded": 7.50, "exponent": 1e3, "score": 7.3, "zero": 0,
  "big": 12345678901234567890, "precise": 0.12345678901234567890123, "nothing": null,
  "keys": {"b": 1, "10": 2, "a": 3, "9": 4}}`

const EVAL = 'policy develop eval --kind EVIDENCE --material material.json'

const RESULTS = {
  'order of violations': 'violations contains text if some text in ["b", "é", "B", "10", "9", "a"]',
  'a list with repeats': 'violations := ["b", "a", "b"]',
  'objects and strings': 'violations := {{"message": "b", "x": 1}, "c", {"message": "a"}}',
  'an object of trues': 'violations[text] if some text in ["b", "a"]',
  'a number as a violation': 'violations contains 1',
  'an object without a message': 'violations contains {"msg": "a"}',
  'violations as a string': 'violations := "a"',
  'violations undefined': 'violations := ["a"] if input.absent',
  'no violations rule': 'deny contains "a"',
  'skipped with violations': 'valid_input := false\nviolations contains "a"',
  'valid_input undefined': 'valid_input if input.absent\nviolations contains "a" if valid_input',
  'its own skip reason': 'skipped := true\nskip_reason := "why"\nviolations := []',
  ignored: 'ignore := true\nviolations contains "a"',
  'its own result': 'result := {"skipped": false, "violations": ["a"]}',
  'a result without skipped': 'result := {"violations": ["a"]}',
  'findings without a type': 'result := {"violations": ["a"], "findings": [{"message": "b"}]}',
  'conflicting rules': 'x := 1\nx := 2 if input.score\nviolations contains "a" if x',
  'an unused variable': 'violations contains "a" if { x := 1 }',
  'an unused import': 'import data.other\nviolations contains "a"',
  'an unused argument': 'f(x) := 1\nviolations contains "a" if f(2)',
  'a shadowed built-in': 'violations contains "a" if { count := 1; count == 1 }',
  'an error in an unused rule': 'x := 1 / input.zero\nviolations contains "a"',
  'an error under not': 'violations contains "a" if not lower(input.nothing)',
}

export function regoScenarios() {
  return [
    ...sectionsOf('values.txt').map(together),
    ...sectionsOf('calls.txt').map(oneByOne),
    {name: 'rego results', play: results},
  ]
}

function sectionsOf(file) {
  const text = readFileSync(new URL(`../rego/${file}`, import.meta.url), 'utf8')
  const sections = text.split(/^## /m).slice(1)
  return sections.map((section) => section.trim().split('\n'))
}

function together([title, ...expressions]) {
  return {name: `rego ${title}`, play: (stage) => evaluate(stage, 'values', expressions)}
}

function oneByOne([title, ...expressions]) {
  return {
    name: `rego ${title}`,
    async play(stage) {
      for (const expression of expressions) {
        await evaluate(stage, expression, [expression], {mayFail: true})
      }
    },
  }
}

/** Values travel as text, which keeps the spelling of their numbers. */
function evaluate({write, step}, label, expressions, options) {
  const rules = expressions.map(
    (expression, index) => `violations contains json.marshal([${index}, shown]) if {
      value := ${expression}
      shown := {"json": json.marshal(value), "text": sprintf("%v", [[value]])}
    }`,
  )
  write({'material.json': MATERIAL, 'policy.yaml': yaml(portablePolicy('p', rules.join('\n')))})
  const read = ({result}) => {
    const pairs = result.violations.map((text) => JSON.parse(text))
    return Object.fromEntries(pairs.map(([index, shown]) => [expressions[index], shown]))
  }
  return step(label, EVAL, {...options, read})
}

async function results({write, step}) {
  const policies = [
    ...Object.entries(RESULTS).map(([label, rules]) => [label, portablePolicy('p', rules)]),
    ['v1 without the import', policy('p', 'violations contains "a" if true')],
    ['v0', policy('p', 'violations[text] { text := "a" }')],
  ]
  for (const [label, document] of policies) {
    write({'material.json': MATERIAL, 'policy.yaml': yaml(document)})
    await step(label, EVAL, {mayFail: true})
  }
}
