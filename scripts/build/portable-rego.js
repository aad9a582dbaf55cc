import {readdirSync, readFileSync} from 'node:fs'
import {basename, join} from 'node:path'
import {readJson, root, writeGenerated} from './paths.js'

const FOLDER = join(root, 'src/provider/rego')

/** Our built-ins as Rego, by file, without the package line: they join another script's package. */
export function generatePortableRego() {
  const parts = Object.fromEntries(
    readdirSync(FOLDER).map((file) => [
      basename(file, '.rego'),
      readFileSync(join(FOLDER, file), 'utf8').replace(/^package \w+\s+/, ''),
    ]),
  )
  const listIn = (file) => readJson('node_modules', file)
  const lists = {
    cl_license_ids: ['index', 'deprecated'].flatMap((name) =>
      listIn(`spdx-license-ids/${name}.json`),
    ),
    cl_exception_ids: listIn('spdx-exceptions/index.json'),
  }
  for (const [rule, ids] of Object.entries(lists)) {
    parts.licenses += `\n${rule} := ${JSON.stringify(ids)}\n`
  }
  writeGenerated('portable-rego.ts', `export const REGO_PARTS = ${JSON.stringify(parts)}\n`)
}
