// Gives the same commands and files to Chainloop's CLI and to ours. Every difference must be one of
// rules/, and every rule must still be needed. `-t NAME` plays only some scenarios.
import {describeCorpus} from '../support/corpus.js'
import {describeWithUpstream, startUpstream} from '../support/upstream/suite.js'
import {Judge} from './judge.js'
import {RULES} from './rules/index.js'
import {allScenarios} from './scenarios/index.js'
import {play} from './stage.js'

const SCENARIO_TIMEOUT_MS = 900_000

describeWithUpstream('beside Chainloop', () => {
  describeCorpus('on its own files', () => {
    const judge = new Judge(RULES)
    const shared = {}
    let starting

    afterAll(() => process.stderr.write(`Steps: ${JSON.stringify(judge.counts)}\n`))

    async function organizationFor({storage, sharesOrganization}) {
      if (!storage) return undefined
      const upstream = await (starting ??= startUpstream({withCas: true}))
      if (!sharesOrganization) return upstream.createOrganization({storage})
      return (shared[storage] ??= upstream.createOrganization({storage}))
    }

    async function playOn(scenario, isUpstream) {
      const usesServer = isUpstream || scenario.overGrpc
      const organization = usesServer ? await organizationFor(scenario) : undefined
      return play(scenario, {isUpstream, organization})
    }

    describe('scenario', () => {
      test.concurrent.each(allScenarios().map((scenario) => [scenario.name, scenario]))(
        '%s',
        async (name, scenario) => {
          const [theirs, ours] = await Promise.all([
            playOn(scenario, true),
            playOn(scenario, false),
          ])
          expect(Object.keys(theirs)).not.toEqual([])
          expect(judge.unlistedIn(name, theirs, ours)).toEqual([])
        },
        SCENARIO_TIMEOUT_MS,
      )
    })

    describe('afterwards', () => {
      test('every rule has matched', () => expect(judge.unusedRules()).toEqual([]))
    })
  })
})
