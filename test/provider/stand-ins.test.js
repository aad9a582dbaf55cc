// The provider serves our built-ins as Rego. These tests hold the two forms to the same answers.
import fc from 'fast-check'
import {portablePolicy} from '../../src/provider/portable-policy.ts'
import {portableScript} from '../../src/provider/portable-script.ts'
import {answering, suites, TRIALS} from './odd-inputs.js'
import {evaluate} from './support.js'

test.each(suites.map((suite) => [suite.policy.metadata.name, suite]))(
  '%s gives the same result on each of its cases',
  async (_name, {policy, cases}) => {
    const portable = portablePolicy(policy)
    const kinds = portable.spec.policies.map(({kind}) => kind)
    for (const each of cases.filter(({subject}) => kinds.includes(subject.kind))) {
      const results = [await evaluate(portable, each), await evaluate(policy, each)]
      const [served, ours] = results.map(({scriptResults}) => [each.name, scriptResults])
      expect(served).toEqual(ours)
    }
    expect.hasAssertions()
  },
)

test.each(TRIALS)('both forms agree on odd %s', async (_name, script, inputs) => {
  const ours = await answering(script)
  const portable = await answering(portableScript(script, [], 'p'), {})
  const agree = async (input) => expect(await portable(input)).toEqual(await ours(input))
  await fc.assert(fc.asyncProperty(inputs, agree), {seed: 8, numRuns: 300})
})
