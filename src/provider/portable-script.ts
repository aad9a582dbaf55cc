import {REGO_PARTS} from '../generated/portable-rego.ts'
import type {MaterialKindName} from '../model/resources.ts'
import {CHAINLOOP_BUILTINS} from '../policy/chainloop-builtins.ts'
import {parseModule, type ast} from '../rego/index.ts'
import {own} from '../support/records.ts'
import {notPortable} from './refusal.ts'
import {PREFIX, rewrite} from './rewrite.ts'
import {silentPassIn} from './silent-passes.ts'

const IN_CHAINLOOP = ['chainloop.discover', 'chainloop.vulnerability']
/** Chainloop parses a script as Rego v0, in which each of these must be imported. */
const KEYWORDS = ['contains', 'every', 'if', 'in']

/** Our own built-ins, and the files of `rego/` that do the same in plain Rego. */
const STAND_INS: Readonly<Record<string, Array<keyof typeof REGO_PARTS>>> = {
  'chainloop.arguments': ['fields', 'arguments'],
  'chainloop.branch_protection': ['fields', 'branches'],
  'chainloop.findings': ['fields', 'tools', 'findings', 'sarif', 'vendors'],
  'chainloop.sbom': ['fields', 'licenses', 'packages', 'sbom'],
  'chainloop.scan_types': ['fields', 'tools'],
  'chainloop.spdx_licenses': ['fields', 'licenses'],
}

/** A script that gives the same result in Chainloop's OPA, for materials of `kinds`. */
export function portableScript(text: string, kinds: MaterialKindName[], label: string): string {
  const module = parseModule(text, label)
  const rewritten = rewrite(text.replace(/^\ufeff/, ''), Object.keys(STAND_INS))
  const parts = new Set([...rewritten.called].flatMap((name) => STAND_INS[name] ?? []))
  if (rewritten.hadTemplates) parts.add('templates')
  const clash = parts.size > 0 && module.rules.find(({name}) => name.startsWith(PREFIX))
  if (clash)
    throw notPortable(
      label,
      `the rule "${clash.name}" needs a name that does not begin with ${PREFIX}`,
    )
  const weakness = silentPassIn(module, kinds)
  if (weakness) throw notPortable(label, weakness)

  const lines = rewritten.text.split('\n')
  lines.splice(module.package.at.line, 0, ...missingImports(module))
  const script = lines.join('\n')
  const lacking = [...parseModule(script, label).functionNames].find(
    (name) => own(CHAINLOOP_BUILTINS, name) && !IN_CHAINLOOP.includes(name),
  )
  if (lacking) throw notPortable(label, `it has no built-in ${lacking}`)
  return [script, ...Array.from(parts, (part) => REGO_PARTS[part])].join('\n')
}

function missingImports({imports}: ast.Module): string[] {
  const names = imports.map(({path}) => path.join('.'))
  if (names.includes('rego.v1') || names.includes('future.keywords')) return []
  return KEYWORDS.map((word) => `future.keywords.${word}`)
    .filter((name) => !names.includes(name))
    .map((name) => `import ${name}`)
}
