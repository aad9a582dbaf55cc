// The parts of the product that a load generator runs in its own process: fifty CLI processes at
// a time would measure Node's start-up. Node 20 cannot import TypeScript, so they are bundled.
import {mkdtempSync, rmSync} from 'node:fs'
import {createRequire} from 'node:module'
import {tmpdir} from 'node:os'
import {join} from 'node:path'
import {build} from 'esbuild'
import {projectRoot} from './measure.js'

const PARTS = `
export {judgeMaterial} from './src/attestation/judge.ts'
export {buildStatement} from './src/attestation/statement.ts'
export {connectOverHttp} from './src/client/http.ts'
export {signStatement} from './src/signing/bundle.ts'
export {generateSigningKey, provePossession, publicKeyPem} from './src/signing/keys.ts'
export {digestOf, sha256Hex} from './src/support/digest.ts'`

const dir = mkdtempSync(join(tmpdir(), 'chainloop-bench-'))
const outfile = join(dir, 'product.cjs')
await build({
  stdin: {contents: PARTS, resolveDir: projectRoot},
  bundle: true,
  platform: 'node',
  define: {'import.meta.url': '__filename'},
  outfile,
})
export const product = createRequire(import.meta.url)(outfile)
rmSync(dir, {recursive: true})
