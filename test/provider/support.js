import {readdirSync} from 'node:fs'
import {asPolicyInput} from '../../src/materials/formats/json.ts'
import {argumentsFor} from '../../src/develop/arguments.ts'
import {subjectOfDocument, subjectOfMaterial, withAnnotations} from '../../src/develop/subject.ts'
import {readCaseFile} from '../../src/develop/testing/case-file.ts'
import {evaluatePolicy} from '../../src/policy/evaluate.ts'
import {loadCatalog} from '../../src/resources/catalog.ts'
import {silentReporter} from '../../src/support/reporter.ts'
import {catalogPath} from '../catalog/support.js'
import {ADMIN_TOKEN, startServer} from '../support/server.js'

export const SECRET = 'a-provider-secret-only-for-these-tests'

/** The catalogue's policies that the provider refuses. */
export const REFUSED = ['check-compliance-requirement', 'mutation-score']

export const SERVED = readdirSync(catalogPath('policies'))
  .flatMap((file) => /^([\w-]+)\.yaml$/.exec(file)?.[1] ?? [])
  .filter((name) => !REFUSED.includes(name))

export async function startProvider(secrets = SECRET) {
  const server = await startServer({
    args: ['--policy-provider', 'default'],
    env: {CHAINLOOP_ADMIN_TOKEN: ADMIN_TOKEN, CHAINLOOP_POLICY_PROVIDER_SECRET: secrets},
  })
  return {...server, providerUrl: `${server.url}/provider/${SECRET}`}
}

/** A catalogue policy, and its own test cases as they reach the engine. */
export async function withCases(name) {
  const cwd = catalogPath('policies')
  const {resource: policy} = (await loadCatalog()).get(`policy/${name}`)
  const cases = []
  for (const each of (await readCaseFile(`${name}.test.yaml`, cwd)).cases) {
    const {material: value, document, kind, inputs = {}, annotations, now} = each
    const subject =
      value === undefined
        ? subjectOfDocument(policy, asPolicyInput(document), kind)
        : await subjectOfMaterial(policy, {
            value,
            kind,
            strict: true,
            cwd,
            env: {},
            reporter: silentReporter,
          })
    cases.push({
      name: each.name,
      values: argumentsFor(policy, inputs, ''),
      subject: withAnnotations(subject, annotations),
      now: BigInt(Date.parse(now ?? '2026-06-01T00:00:00Z')) * 1_000_000n,
    })
  }
  return {policy, cases}
}

/** In our own engine. */
export function evaluate(resource, {values, subject, now}) {
  return evaluatePolicy({resource, origins: {}}, values, subject, {now})
}
