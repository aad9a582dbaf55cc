// Every case of the catalogue, in the OPA of Chainloop's own CLI.
import fc from 'fast-check'
import {splitArguments} from '../../src/policy/arguments.ts'
import {interpretResult} from '../../src/policy/script-result.ts'
import {portablePolicy} from '../../src/provider/portable-policy.ts'
import {portableScript} from '../../src/provider/portable-script.ts'
import {policy as policyOf} from '../support/resources.js'
import {sandbox} from '../support/sandbox.js'
import {listen} from '../support/server.js'
import {describeWithUpstream, upstreamCli} from '../support/upstream/suite.js'
import {answering, TRIALS} from './odd-inputs.js'
import {evaluate, SERVED, withCases} from './support.js'

const RESULT =
  '{"violations": violations, "skipped": skipped, "skip_reason": skip_reason, "ignore": ignore}'

/** Chainloop would check a case's document as a material, so the cases travel inside one. */
const forEachCase = (outcome) => `
result := {"skipped": false, "violations": [json.marshal(outcomes)]}

outcomes := [outcome |
	some case in input.cases
	outcome := ${outcome} with input as case.input with time.now_ns as case.now
]
`

function asCase({subject, values, now}) {
  const args = splitArguments(values)
  return {
    input: {...subject.document, args, chainloop_metadata: subject.metadata},
    now: Number(now),
  }
}

describeWithUpstream(
  "in Chainloop's engine",
  () => {
    const box = sandbox()
    let emptyKev
    beforeAll(async () => (emptyKev = await listen((_request, response) => response.end('{}'))))

    async function outcomesOf(script, cases) {
      const harness = policyOf('harness')
      harness.spec.policies[0].embedded = script
      box.write({'policy.yaml': harness, 'cases.json': {cases}})
      const {stdout} = await upstreamCli(box).ok(
        'policy develop eval --policy policy.yaml --material cases.json --kind EVIDENCE',
      )
      return JSON.parse(JSON.parse(stdout).result.violations[0])
    }

    test.each(SERVED)('%s gives the same result on each of its cases', async (name) => {
      const {policy, cases} = await withCases(name)
      // No case needs the download; if one came to, it would stay on this machine.
      for (const {values} of cases) values.kev_url &&= emptyKev
      const scripts = portablePolicy(policy).spec.policies
      let compared = 0
      for (const text of new Set(scripts.map(({embedded}) => embedded))) {
        const kinds = scripts.filter(({embedded}) => embedded === text).map(({kind}) => kind)
        const some = cases.filter(({subject}) => kinds.includes(subject.kind))
        const outcomes = await outcomesOf(text + forEachCase(RESULT), some.map(asCase))
        for (const [index, each] of some.entries()) {
          const [ours] = (await evaluate(policy, each)).scriptResults
          const theirs = interpretResult(outcomes[index], policy.metadata.finding_type)
          expect([each.name, theirs]).toEqual([each.name, ours])
          compared++
        }
      }
      expect(compared).toBe(cases.length)
    })

    test.each(TRIALS)(
      'the stand-ins agree with our built-ins on odd %s',
      async (_name, script, arbitrary) => {
        const inputs = fc.sample(arbitrary, {seed: 9, numRuns: 200})
        const outcomes = await outcomesOf(
          portableScript(script, [], 'p') + forEachCase('answer'),
          inputs.map((input) => ({input, now: 0})),
        )
        const ours = await answering(script)
        for (const [index, input] of inputs.entries()) {
          expect([input, outcomes[index]]).toEqual([input, await ours(input)])
        }
      },
    )
  },
  ['cli'],
)
