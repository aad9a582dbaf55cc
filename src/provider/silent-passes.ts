import type {MaterialKindName} from '../model/resources.ts'
import type {ast} from '../rego/index.ts'

const RESULT_LISTS = ['violations', 'findings']
const WRAPPED_KINDS: MaterialKindName[] = [
  'CHAINLOOP_AI_AGENT_CONFIG',
  'CHAINLOOP_AI_CODING_SESSION',
]
const WRAPPER_KEYS = [
  'data',
  'schema',
  'chainloop.material.evidence.id',
  'args',
  'chainloop_metadata',
]

/** Why a script that finds violations here would find none in Chainloop, without any error. */
export function silentPassIn(module: ast.Module, kinds: MaterialKindName[]): string | undefined {
  const lists = [...RESULT_LISTS, ...rulesInResult(module)]
  const keyed = module.rules.find(
    ({name, path, isMultiValue}) => lists.includes(name) && path.length > 0 && !isMultiValue,
  )
  if (keyed) {
    return `it overlooks "${keyed.name}[…] if", which makes an object; write "${keyed.name} contains … if"`
  }
  if (!kinds.some((kind) => WRAPPED_KINDS.includes(kind))) return undefined
  const flat = inputKeysOf(module).find((key) => !WRAPPER_KEYS.includes(key))
  return flat && `it has no input.${flat} for this kind; read the material under input.data`
}

/** The rules that a script's own `result` gives as its violations. */
function rulesInResult({rules}: ast.Module): string[] {
  return termsIn(rules.filter(({name}) => name === 'result'))
    .flatMap((term) => (term.kind === 'object' ? term.entries : []))
    .filter(([key]) => RESULT_LISTS.includes(stringIn(key) ?? ''))
    .flatMap(([, value]) => (value.kind === 'name' ? value.name : []))
}

/** Those that are written out: in a reference, an import or a call of `object.get`. */
function inputKeysOf({rules, imports}: ast.Module): string[] {
  const keys = termsIn(rules).map((term) => {
    if (term.kind === 'ref' && isName(term.head, 'input')) return stringIn(term.path[0])
    if (term.kind !== 'call' || term.name.join('.') !== 'object.get') return undefined
    const [object, key] = term.args
    if (!isName(object, 'input')) return undefined
    return stringIn(key?.kind === 'array' ? key.items[0] : key)
  })
  const imported = imports.map(({path: [root, key]}) => (root === 'input' ? key : undefined))
  return [...keys, ...imported].filter((key) => key !== undefined)
}

/** Every term in a part of a syntax tree, at any depth. */
function termsIn(node: unknown, found: ast.Term[] = []): ast.Term[] {
  if (typeof node !== 'object' || node === null) return found
  if ('kind' in node && 'at' in node) found.push(node as ast.Term)
  for (const child of Object.values(node)) termsIn(child, found)
  return found
}

function stringIn(term: ast.Term | undefined): string | undefined {
  return term?.kind === 'scalar' && typeof term.value === 'string' ? term.value : undefined
}

function isName(term: ast.Term | undefined, name: string): boolean {
  return term?.kind === 'name' && term.name === name
}
