import {deepStrictEqual} from 'node:assert'
import {existsSync, mkdirSync, readFileSync, writeFileSync} from 'node:fs'
import {join} from 'node:path'
import {stringify} from 'yaml'
import {missingVariables} from '../../test/support/upstream/programs.js'
import {atLeast, interleave, ratio, skipped, workspace} from '../support/measure.js'
import {GNU_TIME, startRivals} from '../support/rivals.js'
import {POLICIES} from '../support/sbom-policies.js'
import {writePolicies, writeSbom} from './policy.js'

const ROUNDS = Number(process.env.CHAINLOOP_RACE_ROUNDS ?? 7)
const SMALL_FILES = ['one', 'two', 'three', 'four', 'five']
const INIT = 'attestation init --project shop --workflow build --replace'

export default function raceSuite() {
  return withRivals(async ({ours, theirs}, place) => {
    const sides = {ours, theirs}
    const {fresh, unchanged} = await apply(sides, place, 1000)
    return [
      faster('apply 1,000 new contracts', fresh, 5),
      faster('apply them unchanged', unchanged, 5),
      ...(await evaluate(sides, place)),
      ...(await addSbom(sides, place)),
      faster('init, five small adds, push', await smallRun(sides, place, 'simplest'), 1),
      faster('the same into a registry', await smallRun(sides, place, 'registry'), 1),
    ]
  })
}

export async function withRivals(work) {
  const missing = missingVariables()
  if (missing.length > 0) return [skipped(`set ${missing.join(', ')}`)]
  if (!existsSync(GNU_TIME)) return [skipped(`${GNU_TIME} is not installed`)]

  const place = workspace()
  writePolicies(place)
  const rivals = await startRivals(place)
  try {
    return await work(rivals, place)
  } finally {
    await rivals.stop()
  }
}

/**
 * `prepare` readies one side, and gives its cases by name. A case's `result` must be the same on
 * both sides, in every round. Gives each case's medians as `{ours, theirs}`.
 */
async function race(sides, prepare) {
  const [ours, theirs] = [await prepare(sides.ours), await prepare(sides.theirs)]
  const turns = Object.keys(ours).flatMap((name) => {
    let ourTurn
    const first = async (round) => (ourTurn = await ours[name](round))
    const second = async (round) => {
      const theirTurn = await theirs[name](round)
      deepStrictEqual(ourTurn.result, theirTurn.result, `The results of "${name}" differ.`)
      return theirTurn
    }
    return [
      [`our ${name}`, first],
      [`their ${name}`, second],
    ]
  })
  const medians = await interleave(ROUNDS, Object.fromEntries(turns))
  const pair = (name) => ({ours: medians[`our ${name}`], theirs: medians[`their ${name}`]})
  return Object.fromEntries(Object.keys(ours).map((name) => [name, pair(name)]))
}

export function faster(label, {ours, theirs}, target) {
  return atLeast(`${label}: speed-up`, theirs.ms, ours.ms, target)
}

export function apply(sides, {dir}, count) {
  mkdirSync(join(dir, 'contracts'))
  for (let index = 0; index < count; index++) {
    writeFileSync(join(dir, `contracts/${index}.yaml`), contract(`contract-${index}`))
  }
  return race(sides, (side) => {
    let run
    const applyAll = async (outcome) => {
      const applied = await run('apply -f contracts')
      const names = [...(applied.stdout + applied.stderr).matchAll(outcome)].map(([, name]) => name)
      deepStrictEqual(names.length, count)
      return {...applied, result: names.sort()}
    }
    return {
      async fresh() {
        run = await side.newOrganization('simplest')
        return applyAll(/\/(contract-\d+) (?:created|applied)/g)
      },
      unchanged: () => applyAll(/\/(contract-\d+) unchanged/g),
    }
  })
}

/** It names no policy, since upstream's server would need a provider to look one up. */
function contract(name) {
  return stringify({
    apiVersion: 'chainloop.dev/v1',
    kind: 'Contract',
    metadata: {name, description: `What ${name} requires.`},
    spec: {
      runner: {type: 'GITHUB_ACTION'},
      envAllowList: ['BUILD_NUMBER'],
      materials: [
        {name: 'package', type: 'ARTIFACT', output: true},
        {name: 'sbom', type: 'SBOM_CYCLONEDX_JSON'},
        {name: 'analysis', type: 'SARIF', optional: true},
      ],
    },
  })
}

/** With the kind given, upstream does not try its other kinds first. */
async function evaluate(sides, place) {
  const sbom = writeSbom(102_000, place)
  const flags = `--policy banned-licenses.yaml --material ${sbom.file} --kind SBOM_CYCLONEDX_JSON`
  const {evaluation} = await race(sides, async (side) => {
    const run = await side.newOrganization('simplest')
    return {
      async evaluation() {
        const evaluated = await run(`policy develop eval ${flags}`)
        const {violations} = JSON.parse(evaluated.stdout).result
        deepStrictEqual(violations.length, sbom.expected['banned-licenses'])
        return {...evaluated, result: violations.sort()}
      },
    }
  })
  const {ours, theirs} = evaluation
  return [
    faster(`policy develop eval, ${sbom.megabytes} MB SBOM`, evaluation, 5),
    ratio("its peak memory / upstream's", ours.megabytes, theirs.megabytes, 0.5, 'MB'),
  ]
}

/** The file is too large for upstream to inline, so both servers put it in the same registry. */
async function addSbom(sides, place) {
  const sbom = writeSbom(8200, place)
  const original = readFileSync(join(place.dir, sbom.file), 'utf8')
  const {add} = await race(sides, async (side) => {
    const run = await side.newOrganization('registry')
    await run('workflow contract create --name sbom --contract contract.yaml')
    return {
      async add(round) {
        // A file that a server has already would not be stored again.
        writeFileSync(join(place.dir, 'sbom.json'), original + '\n'.repeat(round + 1))
        await run(`${INIT} --contract sbom`)
        const added = await run('attestation add --name sbom --value sbom.json')
        const result = violationsOf(JSON.parse((await run('attestation status -o json')).stdout))
        for (const name of Object.keys(POLICIES)) {
          deepStrictEqual(result[name].length, sbom.expected[name], name)
        }
        return {...added, result}
      },
    }
  })
  return [faster(`add, ${sbom.megabytes} MB SBOM, ten policies`, add, 3)]
}

function violationsOf(status) {
  const byPolicy = status.policy_evaluations.sbom.map(({name, violations = []}) => [
    name,
    violations.map(({message}) => message).sort(),
  ])
  return Object.fromEntries(byPolicy)
}

/** Both sign without a key. */
export async function smallRun(sides, {dir}, storage) {
  const adds = SMALL_FILES.map(
    (name) => `attestation add --name ${name} --value ${name}.txt --kind ARTIFACT`,
  )
  const {story} = await race(sides, async (side) => {
    const run = await side.newOrganization(storage)
    return {
      async story(round) {
        for (const name of SMALL_FILES) {
          writeFileSync(join(dir, `${name}.txt`), `${name} of build ${round}\n`.repeat(100))
        }
        const steps = []
        for (const command of [INIT, ...adds, 'attestation push --bundle bundle.json']) {
          steps.push(await run(command))
        }
        return {
          ms: steps.reduce((sum, {ms}) => sum + ms, 0),
          megabytes: Math.max(...steps.map(({megabytes}) => megabytes)),
          result: signedMaterials(join(dir, 'bundle.json')),
        }
      },
    }
  })
  return story
}

function signedMaterials(bundleFile) {
  const {payload} = JSON.parse(readFileSync(bundleFile, 'utf8')).dsseEnvelope
  const {materials} = JSON.parse(Buffer.from(payload, 'base64')).predicate
  deepStrictEqual(materials.length, SMALL_FILES.length)
  return materials.map(({name, digest}) => `${name} ${digest.sha256}`).sort()
}
