import {valueAt} from '../../materials/formats/document.ts'
import {CHAINLOOP_BUILTINS} from '../../policy/chainloop-builtins.ts'
import {commonRulesFor} from '../../policy/common-rules.ts'
import {placeIn, problemsOf, type Origin} from '../../policy/script-problems.ts'
import {compile, CompileError, RegoError, stringifyJson} from '../../rego/index.ts'
import type {Json, Location, Program} from '../../rego/index.ts'
import {marshal} from '../../rego/values/index.ts'
import {describeProblem, type Problem} from '../../support/errors.ts'
import {startRequest} from '../../support/outbound/request.ts'
import {groupBy, isRecord} from '../../support/records.ts'
import type {TestContext} from './context.ts'
import {loadData} from './data.ts'
import type {TestFiles} from './files.ts'
import {loadModules, packageOf, type SourceModule} from './modules.ts'
import {resultOf, type TestResult} from './results.ts'
import {prepareTests, type RuleTest} from './test-rules.ts'
import {unitsOf, type Unit} from './units.ts'

/** One test, or one case of a parameterised test, with the value that its rule gave. */
type Outcome = [keys: string[], value: unknown]

export async function runRegoTests(files: TestFiles, context: TestContext): Promise<TestResult[]> {
  const modules = await loadModules(files, context)
  const data = await loadData(files.data, modules, context)
  const results: TestResult[] = []
  for (const unit of unitsOf(modules, context.errors)) {
    results.push(...(await runUnit(unit, data, context)))
  }
  return results
}

async function runUnit(unit: Unit, data: object, context: TestContext): Promise<TestResult[]> {
  const packages = groupBy(unit.modules, packageOf)
  const taken = new Map<string, number>()
  const prepared = unit.modules.map((source) => {
    const globals = globalsOf(source, packages.get(packageOf(source)) ?? [])
    return {source, ...prepareTests(source.module, globals, taken)}
  })
  const common = unit.modules
    .filter(({isScript}) => isScript)
    .map(({module}) => commonRulesFor(module))

  let program: Program
  try {
    const modules = [...prepared.map(({module}) => module), ...common]
    program = await compile(modules, {data, builtins: CHAINLOOP_BUILTINS})
  } catch (error) {
    context.errors.push(...placed(error, unit))
    return []
  }

  const results: TestResult[] = []
  for (const {tests} of prepared.filter(({source}) => unit.tested.includes(source))) {
    for (const test of tests) results.push(...(await runTest(program, test, unit, context)))
  }
  return results
}

function globalsOf({module}: SourceModule, samePackage: SourceModule[]): Set<string> {
  return new Set([
    ...module.imports.map(({alias, path}) => alias ?? path.at(-1) ?? ''),
    ...samePackage.flatMap((other) => other.module.rules.map(({name}) => name)),
  ])
}

async function runTest(
  program: Program,
  test: RuleTest,
  unit: Unit,
  {engine: {allowedHosts, discover}, isSelected}: TestContext,
): Promise<TestResult[]> {
  const name = ['data', ...test.path].join('.')
  const at = placeIn(originOf(test.at, unit), test.at)
  if (!isSelected(name)) return []
  if (test.isTodo) return [{name, at, status: 'skipped'}]

  const output: string[] = []
  const options = {allowedHosts, startRequest, host: {discover}}
  try {
    const value = await program.evaluate(test.path, {
      ...options,
      print: (line) => output.push(line),
    })
    const keys = test.keysPath && (await program.evaluate(test.keysPath, options))
    const outcomes = keys ? casesOf(value, keys as Json[][]) : leavesOf(value, [])
    if (outcomes.length === 0) return [resultOf(name, at, ['the test has no cases'], output)]
    return outcomes.map(([path, found]) =>
      resultOf(name + path.map((key) => `[${key}]`).join(''), at, reasonsFor(found), output),
    )
  } catch (error) {
    const reasons = placed(error, unit).map((problem) => `error: ${describeProblem(problem)}`)
    return [resultOf(name, at, reasons, output)]
  }
}

function casesOf(value: Json | undefined, keys: Json[][]): Outcome[] {
  return keys.map((parts) => {
    const path = parts.map((part) => (typeof part === 'string' ? part : marshal(part)))
    return [path, valueAt(value, ...path)]
  })
}

/** A test whose value is an object passes when each of its members does. */
function leavesOf(value: unknown, path: string[]): Outcome[] {
  if (!isRecord(value)) return [[path, value]]
  return Object.entries(value).flatMap(([key, member]) => leavesOf(member, [...path, key]))
}

function reasonsFor(value: unknown): string[] {
  if (value === true) return []
  if (value === undefined) return ['an expression of the test is false or undefined']
  return [`the test's value is ${stringifyJson(value)}, not true`]
}

function placed(error: unknown, unit: Unit): Problem[] {
  if (!(error instanceof RegoError)) throw error
  const errors = error instanceof CompileError ? error.errors : [error]
  return errors.flatMap((each) => problemsOf(each, originOf(each.at, unit)))
}

/** What happens in the common rules is put down to the script that they were added to. */
function originOf(at: Location | undefined, {modules}: Unit): Origin {
  const source =
    modules.find(({module}) => module.file === at?.file) ??
    modules.find(({isScript}) => isScript) ??
    (modules[0] as SourceModule)
  return source.origin
}
