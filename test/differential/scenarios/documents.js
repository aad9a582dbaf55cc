import {readdirSync} from 'node:fs'
import {corpusPath} from '../../support/corpus.js'
import {contract, policy, yaml} from '../../support/resources.js'

export const INIT = 'attestation init --project shop --workflow build --version 1.0.0'

/** Upstream parses a script as v0 too, so it needs the import. */
export function portablePolicy(name, rules, options) {
  return policy(name, `import rego.v1\n\n${rules}`, options)
}

/** The files below a folder of the corpus, as paths from its root. */
export function corpusFiles(folder, pattern) {
  const names = readdirSync(corpusPath('chainloop', folder), {recursive: true})
  const chosen = names.filter((name) => pattern.test(name))
  return chosen.sort().map((name) => `${folder}/${name}`)
}

/** Applies a contract and opens a run on it. */
export async function openRun({write, ok, step}, spec, {flags = '', ...options} = {}) {
  write({'contract.yaml': yaml(contract('checks', spec))})
  await ok('apply -f contract.yaml')
  return step('init', `${INIT} --contract checks ${flags}`.trim(), options)
}
