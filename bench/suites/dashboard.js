import {spawn} from 'node:child_process'
import {once} from 'node:events'
import {writeFileSync} from 'node:fs'
import {join} from 'node:path'
import Database from 'libsql'
import {chainloop, cli, interleave, ratio} from '../support/measure.js'
import {OTHER_PROJECTS, storeWith} from '../support/embedded-runs.js'

const PRODUCTS = 50
const PAGES = {
  '': 'Compliance score',
  products: 'product-1',
  'products/product-1': 'Score over time',
  projects: 'other-1',
  'projects/other-1': 'Score over time',
  'coverage/known-components': 'other-1',
  runs: 'Gate bypassed',
  'runs?project=other-7': 'other-7 / build',
  'runs?state=canceled': 'No run matches',
}

export default async function dashboardSuite() {
  const [small, large] = [await dashboardOf(1000), await dashboardOf(100_000)]
  const lines = []
  for (const [path, expected] of Object.entries(PAGES)) {
    const {few, many} = await interleave(5, {
      few: () => load(small.url + path, expected),
      many: () => load(large.url + path, expected),
    })
    lines.push(ratio(`/${path}, 100,000 / 1,000 runs`, many.ms, few.ms, 1.5))
  }
  for (const {child} of [small, large]) child.kill()
  return lines
}

async function load(url, expected) {
  const started = performance.now()
  const text = await (await fetch(url)).text()
  if (!text.includes(expected)) throw new Error(`Unexpected:\n${text}`)
  return {ms: performance.now() - started}
}

/** Every project is in a product, which holds it to two frameworks: thirteen requirements. */
async function dashboardOf(runs) {
  const place = await storeWith(runs, false)
  const size = OTHER_PROJECTS / PRODUCTS
  const products = Array.from({length: PRODUCTS}, (_, index) => {
    const projects = Array.from({length: size}, (_, member) => ({
      name: `other-${index * size + member + 1}`,
    }))
    const frameworks = [{ref: 'secure-release'}, {ref: 'chainloop-best-practices'}]
    return JSON.stringify({
      apiVersion: 'chainloop.dev/v1',
      kind: 'Product',
      metadata: {name: `product-${index + 1}`},
      spec: {versions: [{name: '1', projects, frameworks}]},
    })
  })
  writeFileSync(join(place.dir, 'products.yaml'), products.join('\n---\n'))
  await chainloop('apply -f products.yaml', place)
  backdate(place)
  const child = spawn(process.execPath, [cli, 'dashboard'], {
    env: place.env,
    stdio: ['ignore', 'pipe', 'ignore'],
  })
  process.once('exit', () => child.kill())
  const [printed] = await once(child.stdout, 'data')
  return {child, url: printed.toString().trim()}
}

/** So that every sample of a chart has all of the evidence to judge. */
function backdate({env}) {
  const database = new Database(join(env.CHAINLOOP_HOME, 'chainloop.db'))
  const tables = [
    'revisions',
    'project_versions',
    'setting_changes',
    'run_results',
    'result_changes',
  ]
  for (const table of tables)
    database.exec(`update ${table} set created_at = '2020-01-01T00:00:00.000Z'`)
  database.exec('pragma wal_checkpoint(truncate)')
  database.close()
}
