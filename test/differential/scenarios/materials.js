import {readFileSync} from 'node:fs'
import {ACCEPTED, ACCEPTED_WHEN_NAMED, REFUSED, rowsOf} from '../../materials/corpus-files.js'
import {corpusPath} from '../../support/corpus.js'
import {yaml} from '../../support/resources.js'
import {CORPUS} from '../stage.js'
import {openRun, portablePolicy} from './documents.js'
import {SAMPLES} from './samples.js'

/** Shows what a policy is told about a material during a real run. */
const SHOW_METADATA = 'violations contains json.marshal(input.chainloop_metadata)'

const OUTSIDE_MATERIALS = [
  ['quickstart/sbom.json', 'SBOM_CYCLONEDX_JSON'],
  ['quickstart/vulnerability-report.json', 'SARIF'],
]

/** Every material of the corpus as `[path, the kind that it is meant to be]`. */
export function corpusMaterials() {
  const rows = [...rowsOf(ACCEPTED), ...rowsOf(ACCEPTED_WHEN_NAMED), ...REFUSED]
  const listed = [...rows, ...imagesByDigest()].map(([name, kind]) => [`materials/${name}`, kind])
  return [...listed, ...OUTSIDE_MATERIALS].map(([path, kind]) => [`${CORPUS}/${path}`, kind])
}

function imagesByDigest() {
  return ['containerd', 'oras', 'zarf'].flatMap((name) => {
    const index = corpusPath('chainloop/materials/oci-layouts', name, 'index.json')
    const digests = new Set(JSON.parse(readFileSync(index)).manifests.map(({digest}) => digest))
    return [...digests].map((digest) => [`oci-layouts/${name}@${digest}`, 'CONTAINER_IMAGE'])
  })
}

export function materialScenarios() {
  const samples = SAMPLES.map(([name, kind]) => [`Samples/${name}`, kind])
  const all = [...corpusMaterials(), ...samples]
  return [...new Set(all.map(([, kind]) => kind))].map((kind) => ({
    name: `material ${kind}`,
    storage: 'cas',
    sharesOrganization: true,
    async play(stage) {
      stage.write(Object.fromEntries(SAMPLES.map(([name, , data]) => [`Samples/${name}`, data])))
      const paths = all.filter((row) => row[1] === kind).map(([path]) => path)
      await evaluateEach(stage, kind, paths)
      await addEach(stage, kind, paths)
      await detectEach(stage, kind, paths)
    },
  }))
}

const nameOf = (kind) => kind.toLowerCase().replaceAll('_', '-')
const initFor = (kind) => `attestation init --project ${nameOf(kind)} --workflow build`
const fileOf = (path) => path.replace(`${CORPUS}/materials/`, '')

async function evaluateEach({write, step}, kind, paths) {
  write({'policy.yaml': yaml(portablePolicy('any', 'violations := []', {kind}))})
  for (const path of paths) {
    const args = `policy develop eval --debug --kind ${kind} --material ${path}`
    await step(`input ${fileOf(path)}`, args, {mayFail: true})
  }
}

async function addEach({json, step}, kind, paths) {
  const {attestationID} = await json(initFor(kind))
  for (const [index, path] of paths.entries()) {
    const args = `attestation add --name m${index} --kind ${kind} --value ${path}`
    await step(`add ${fileOf(path)}`, args, {mayFail: true})
  }
  const read = ({predicate: {materials = []}}) => {
    const pathOf = ({annotations}) => paths[annotations['chainloop.material.name'].slice(1)]
    return Object.fromEntries(materials.map((material) => [fileOf(pathOf(material)), material]))
  }
  const describe = `workflow run describe -o statement --id ${attestationID}`
  const pushed = await step('push', 'attestation push', {
    mayFail: true,
    read: ({isPushed}) => isPushed,
  })
  if (pushed) await step('attested', describe, {read})
}

async function detectEach({ok, step}, kind, paths) {
  await ok(`${initFor(kind)} --replace`)
  for (const path of paths) {
    // The rest follows from the kind, and is compared where the kind is named.
    const read = ([{type}]) => type
    await step(`detect ${fileOf(path)}`, `attestation add --value ${path}`, {mayFail: true, read})
  }
}

/** One good material of each kind in a run, for its descriptor in the statement and in `input`. */
export function descriptorScenarios() {
  const rows = [...rowsOf(ACCEPTED), ...rowsOf(ACCEPTED_WHEN_NAMED)].reverse()
  const files = new Map(rows.map(([name, kind]) => [kind, `${CORPUS}/materials/${name}`]))
  // Upstream stores an ATTESTATION only if it knows it; the scenario "run" has one.
  files.delete('ATTESTATION')
  const unreadable = ['GRAPHQL_SPEC', 'OPENAPI_SPEC', 'ZAP_DAST_ZIP']
  const scenario = {
    name: 'descriptors',
    storage: 'cas',
    async play(stage) {
      stage.write({'show.yaml': yaml(portablePolicy('show', SHOW_METADATA, {kind: null}))})
      const names = [...files.keys()].filter((kind) => !unreadable.includes(kind)).map(nameOf)
      await openRun(stage, {
        materials: [...files.keys()].map((type) => ({type, name: nameOf(type), output: true})),
        policies: {materials: names.map((name) => ({ref: 'file://show.yaml', selector: {name}}))},
      })
      for (const [kind, path] of files) {
        await stage.ok(`attestation add --name ${nameOf(kind)} --value ${path}`)
      }
      await stage.step('metadata', 'attestation status', {read: shownMetadata})
      const {attestationID} = await stage.push('push', [], {read: withoutEvaluations})
      await stage.step('describe', `workflow run describe --id ${attestationID}`, {
        read: ({attestation}) => ({attestation: {materials: attestation.materials}}),
      })
    },
  }
  return [scenario]
}

function shownMetadata({policy_evaluations: evaluations}) {
  const shown = Object.entries(evaluations).map(([name, [{violations}]]) => [
    name,
    JSON.parse(violations[0].message),
  ])
  return Object.fromEntries(shown)
}

function withoutEvaluations({policy_evaluations: _shownAlready, ...status}) {
  return status
}
