import {readFileSync} from 'node:fs'
import {dirname} from 'node:path'
import {parse} from 'yaml'
import {corpusPath} from '../../support/corpus.js'
import {contract, yaml} from '../../support/resources.js'
import {CORPUS} from '../stage.js'
import {corpusFiles, INIT} from './documents.js'
import {corpusMaterials} from './materials.js'

/** The arguments that each policy is tried with. The first are also its contract's. */
const ARGUMENTS = {
  'policies/json-field-validator/policy.yaml': [
    {required_field: 'application.name', expected_value: 'other'},
    {required_field: 'application.version', field_pattern: '^[0-9.]+$'},
    {},
  ],
  'policies/sbom-freshness/policy.yaml': [{freshness_days: '36500'}, {}],
}

/** One does not compile, and one asks a host that is not allowed. Either stops a whole `add`. */
const FAILING = /cyclonedx-banned-licenses|http-hostname-validation/

/** Upstream refuses one. The other is too large for inline storage, the only kind that keeps evaluations in the statement. */
const UNATTACHABLE = /\/(report-control-chars\.sarif|sbom\.cyclonedx\.json)$/

/** The corpus has a policy for Trivy's report, but no report. */
const TRIVY = {'trivy.json': {Results: [{Vulnerabilities: [{Severity: 'HIGH'}]}]}}

export function policyScenarios() {
  const policies = corpusFiles('policies', /\.yaml$/).map((file) => {
    const {spec} = parse(readFileSync(corpusPath('chainloop', file), 'utf8'))
    const [{kind = 'EVIDENCE'}] = spec.policies
    const ofKind = corpusMaterials().filter((row) => row[1] === kind)
    const beside = dirname(file) === 'policies' ? [] : corpusFiles(dirname(file), /\.json$/)
    const paths = [...beside.map((path) => `${CORPUS}/${path}`), ...ofKind.map(([path]) => path)]
    if (file.includes('trivy')) paths.push('trivy.json')
    return {file, kind, paths, argumentSets: ARGUMENTS[file] ?? [{}]}
  })
  const contractOf = ({file, kind}) => (FAILING.test(file) ? file : kind)
  const contracts = [...new Set(policies.map(contractOf))].map((name) =>
    attached(
      name,
      policies.filter((policy) => contractOf(policy) === name),
    ),
  )
  return [...contracts, ...policies.map(developed)]
}

function developed({file, kind, paths, argumentSets}) {
  return {
    name: `develop ${file}`,
    async play({write, step}) {
      write(TRIVY)
      await step('lint', `policy develop lint --policy ${CORPUS}/${file}`, {mayFail: true})
      for (const [index, values] of argumentSets.entries()) {
        const inputs = Object.entries(values).flatMap((pair) => ['--input', pair.join('=')])
        for (const path of paths) {
          const args = `policy develop eval -p ${CORPUS}/${file} --kind ${kind} --material ${path}`
          await step(`eval ${index} ${path}`, [...args.split(' '), ...inputs], {mayFail: true})
        }
      }
    },
  }
}

function attached(name, policies) {
  const [{kind}] = policies
  const attachments = policies.map(({file, argumentSets: [values]}) => ({
    ref: `file://${CORPUS}/${file}`,
    with: values,
    gate: true,
    // Without one, a policy that names no kind applies to nothing.
    selector: file.includes('trivy') ? {name: 'm', match_mode: 'PREFIX'} : undefined,
  }))
  const paths = [...new Set(policies.flatMap((policy) => policy.paths))].filter(
    (path) => kind !== 'ATTESTATION' && !UNATTACHABLE.test(path),
  )
  return {
    name: `attach ${name}`,
    storage: 'inline',
    async play({write, step, push}) {
      write(TRIVY)
      const section = kind === 'ATTESTATION' ? 'attestation' : 'materials'
      write({'contract.yaml': yaml(contract('checks', {policies: {[section]: attachments}}))})
      await step('apply', 'apply -f contract.yaml', {mayFail: true})
      if (name.includes('banned-licenses')) return
      await step('init', `${INIT} --contract checks`)
      for (const [index, path] of paths.entries()) {
        const args = `attestation add --name m${index} --kind ${kind} --value ${path}`
        await step(`add ${path}`, args, {mayFail: true})
      }
      await step('status', 'attestation status')
      await push('push')
    },
  }
}
