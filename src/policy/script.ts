import type {FindingType} from '../model/resources.ts'
import {builtin, compile, parseModule, RegoError} from '../rego/index.ts'
import type {ast, Program, Read, Value} from '../rego/index.ts'
import {normalizeInteger, toJson, type Json} from '../rego/values/index.ts'
import {UserError} from '../support/errors.ts'
import type {Problem} from '../support/errors.ts'
import {startRequest} from '../support/outbound/request.ts'
import {CHAINLOOP_BUILTINS} from './chainloop-builtins.ts'
import type {ChainloopHost} from './chainloop-builtins.ts'
import {appendCommonRules, commonRulesFor, defines, involvesCommonRules} from './common-rules.ts'
import {ResultError} from './findings.ts'
import {placeIn, problemsOf} from './script-problems.ts'
import {interpretResult} from './script-result.ts'
import type {ScriptResult} from './script-result.ts'

export type {ScriptResult, Violation} from './script-result.ts'

export interface ScriptSource {
  text: string
  /** Where the text's first character stands. In a YAML block, every line is indented that far. */
  origin: {file: string; line: number; column: number}
}

export interface RunOptions extends ChainloopHost {
  policyName: string
  findingType?: FindingType
  /** Besides the two default hosts. */
  allowedHosts?: readonly string[]
  print?: (line: string) => void
  /** Also evaluates the rules that the result does not need. */
  showsRules?: boolean
  timeoutMs?: number
  /** What `time.now_ns` gives, in place of the clock. */
  now?: bigint
}

export type MatchRule = 'matches_parameters' | 'matches_evaluation'

type Role = 'policy' | 'auto-match'

const DEFAULT_HOSTS = ['www.chainloop.dev', 'www.cisa.gov']
const SCRIPT_FILE = 'script'
/** WebAssembly's magic number, raw or in base64. */
const WASM_PREFIXES = ['\0asm', 'AGFzbQ']
const MOST_CACHED_SCRIPTS = 256
const MATCH_TIMEOUT_MS = 2000

const ENTRY_RULES: Record<Role, {names: string[]; consequence: string; next: string}> = {
  policy: {
    names: ['violations', 'result'],
    consequence: 'so it could never fail',
    next: 'Add a rule such as: violations contains "message" if {…}',
  },
  'auto-match': {
    names: ['matches_parameters', 'matches_evaluation'],
    consequence: 'so it decides nothing',
    next: 'Add a rule such as: matches_parameters if {…}',
  },
}

const BUILTINS = {
  ...CHAINLOOP_BUILTINS,
  'time.now_ns': builtin([], 'number', ({host, now}) =>
    normalizeInteger((host as Pick<RunOptions, 'now'>).now ?? now),
  ),
}

const programs = new Map<string, Program>()

/** Every mistake that can be found without running the script, placed in the user's file. */
export async function checkScript(source: ScriptSource, role: Role = 'policy'): Promise<Problem[]> {
  const outcome = await compileScript(
    source,
    role,
    (module) => role === 'policy' && involvesCommonRules(source.text, module),
  )
  return Array.isArray(outcome) ? outcome : []
}

/** Evaluates a policy's script. Throws `UserError` unless it gives a well-formed result. */
export async function runScript(
  source: ScriptSource,
  input: Record<string, unknown>,
  options: RunOptions,
): Promise<ScriptResult> {
  const {policyName, findingType, allowedHosts = [], discover, print, timeoutMs, now} = options
  const failure = (problems: Problem[]): UserError =>
    new UserError(
      problems.map((each) => ({...each, message: `Policy "${policyName}": ${each.message}`})),
    )

  const program = programs.get(source.text) ?? (await compileScript(source, 'policy', () => true))
  if (Array.isArray(program)) throw failure(program)
  remember(source.text, program)
  const module = program.modules[0]!
  const evaluation = {
    input,
    strictBuiltinErrors: true,
    allowedHosts: [...DEFAULT_HOSTS, ...allowedHosts],
    startRequest,
    host: {
      discover,
      requirementStatuses: options.requirementStatuses,
      now,
    } satisfies ChainloopHost & Pick<RunOptions, 'now'>,
    print: print && ((line: string) => print(line)),
    timeoutMs,
  }
  try {
    return await program.inspect(evaluation, (read) => ({
      ...interpretResult(readResult(read, module), findingType),
      ...(options.showsRules && {rules: readRules(read, program.modules)}),
    }))
  } catch (error) {
    if (error instanceof RegoError) throw failure(problemsOf(error, source.origin))
    if (!(error instanceof ResultError)) throw error
    throw failure([resultProblem(error, module, source)])
  }
}

/**
 * Asks one rule of an `auto_match` script, which reaches no host. Only `true` is a yes: a rule that
 * is undefined must not excuse a violation.
 */
export async function runMatchScript(
  source: ScriptSource,
  rule: MatchRule,
  input: Record<string, unknown>,
  at: string,
): Promise<boolean> {
  const key = `auto-match\0${source.text}`
  const program = programs.get(key) ?? (await compileScript(source, 'auto-match', () => false))
  if (Array.isArray(program)) throw new UserError(program)
  remember(key, program)
  const path = [...program.modules[0]!.package.path, rule]
  const evaluation = {
    input,
    strictBuiltinErrors: true,
    allowedHosts: [],
    host: {now: BigInt(Date.parse(at)) * 1_000_000n},
    timeoutMs: MATCH_TIMEOUT_MS,
  }
  try {
    return await program.inspect(evaluation, (read) => read(path) === true)
  } catch (error) {
    throw error instanceof RegoError ? new UserError(problemsOf(error, source.origin)) : error
  }
}

/** The script with the common rules added. One that does not parse is returned as it is. */
export function injectedSource(text: string): string {
  try {
    return appendCommonRules(text, parseModule(text, SCRIPT_FILE))
  } catch (error) {
    if (error instanceof RegoError) return text
    throw error
  }
}

async function compileScript(
  {text, origin}: ScriptSource,
  role: Role,
  addsCommonRules: (module: ast.Module) => boolean,
): Promise<Program | Problem[]> {
  if (WASM_PREFIXES.some((prefix) => text.trimStart().startsWith(prefix))) {
    const message = 'WebAssembly policies are not supported.'
    return [{code: 'WASM_NOT_SUPPORTED', message, at: origin, next: 'Write the policy in Rego.'}]
  }

  const problems: Problem[] = []
  try {
    // A raw string must not change its meaning with the file's line ends.
    const module = parseModule(text.replaceAll('\r\n', '\n'), SCRIPT_FILE)
    const {names, consequence, next} = ENTRY_RULES[role]
    if (!names.some((name) => defines(module, name))) {
      const message = `The script defines neither ${names.join(' nor ')}, ${consequence}.`
      problems.push({code: 'MISSING_RULE', message, at: placeIn(origin, module.package.at), next})
    }
    const modules = addsCommonRules(module) ? [module, commonRulesFor(module)] : [module]
    const program = await compile(modules, {builtins: BUILTINS})
    return problems.length > 0 ? problems : program
  } catch (error) {
    if (!(error instanceof RegoError)) throw error
    return [...problems, ...problemsOf(error, origin)]
  }
}

function remember(text: string, program: Program): void {
  programs.delete(text)
  if (programs.size >= MOST_CACHED_SCRIPTS) programs.delete(programs.keys().next().value!)
  programs.set(text, program)
}

function readResult(read: Read, module: ast.Module): Value {
  const rule = (name: string): Value | undefined => read([...module.package.path, name])
  const result = rule('result')
  if (result !== undefined) return result
  const parts = ['violations', 'skipped', 'skip_reason', 'ignore']
  const cause = parts.find((name) => rule(name) === undefined)
  throw new ResultError(`${cause ?? 'result'} is undefined for this input, and has no default`)
}

/** A rule that fails is left out, so that looking at the rules never changes the verdict. */
function readRules(read: Read, modules: readonly ast.Module[]): Record<string, Json> {
  const {path} = modules[0]!.package
  const names = modules.flatMap(({rules}) => rules.filter(({args}) => !args).map(({name}) => name))
  const entries = [...new Set(names)].sort().flatMap((name) => {
    try {
      const value = read([...path, name])
      return value === undefined ? [] : [[name, toJson(value)]]
    } catch (error) {
      if (error instanceof RegoError) return []
      throw error
    }
  })
  return {[['data', ...path].join('.')]: Object.fromEntries(entries) as Json}
}

/** Points at the rule that the message is about, or else at the one that gives the result. */
function resultProblem(
  {message}: ResultError,
  module: ast.Module,
  {origin}: ScriptSource,
): Problem {
  const rule = [message.split(/[ .]/)[0], 'violations', 'result']
    .map((name) => module.rules.find((each) => each.name === name))
    .find((each) => each !== undefined)
  return {
    code: 'INVALID_POLICY_RESULT',
    message: `${message}.`,
    at: placeIn(origin, rule?.at),
    next: 'docs/rego.md describes the result that a policy must give.',
  }
}
