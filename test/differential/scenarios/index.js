import {bundleScenarios} from './bundles.js'
import {contractScenarios} from './contracts.js'
import {extraScenarios} from './extras.js'
import {descriptorScenarios, materialScenarios} from './materials.js'
import {policyScenarios} from './policies.js'
import {regoScenarios} from './rego.js'
import {runnerScenarios} from './runners.js'
import {runScenarios} from './runs.js'

/**
 * A scenario is `{name, storage, play}`. `play` is given a stage (see stage.js), once for each CLI.
 * `storage` asks for an organization of that kind on upstream's control plane, which is a new one
 * unless the scenario `sharesOrganization`. With `overGrpc`, our CLI uses that control plane too.
 */
export function allScenarios() {
  return [
    runScenarios,
    extraScenarios,
    materialScenarios,
    descriptorScenarios,
    policyScenarios,
    contractScenarios,
    bundleScenarios,
    runnerScenarios,
    regoScenarios,
  ].flatMap((list) => list())
}
