// Fills the store in CHAINLOOP_HOME with five weeks of sample builds. Every one is a real run of
// the CLI, in this process, whose clock is set back.
import {readFileSync, writeFileSync} from 'node:fs'
import {createRequire} from 'node:module'
import {join} from 'node:path'
import {mock} from 'node:test'
import {root} from '../build/paths.js'

const {main} = createRequire(import.meta.url)('../../dist/index.cjs')

const HOUR_MS = 60 * 60 * 1000
const DAYS = 35
const DAYS_BETWEEN_BUILDS = 4

/** Each lack lasts from its first number of days ago until its second. */
const PROJECTS = {
  web: {version: 'v4.2.0', review: [99, 27], coverage: [99, 17]},
  catalog: {version: 'v3.9.1', review: [99, 22], license: [99, 12], coverage: [99, 5]},
  checkout: {version: 'v4.2.3', review: [99, -1], advisory: [99, -1], coverage: [99, 25]},
  gateway: {version: 'v2.8.0', review: [99, 30], advisory: [99, 19]},
  ledger: {version: 'v2.7.4', review: [99, 15], finding: [99, 8]},
  routing: {version: 'v1.5.0', review: [99, -1], license: [99, 23]},
  tracking: {version: 'v1.4.2', review: [99, -1], finding: [1, -1], license: [99, 3]},
}
const PENETRATION_TESTS = {payments: 10}

const now = Date.now()
mock.timers.enable({apis: ['Date'], now: now - (DAYS + 1) * 24 * HOUR_MS})

async function chainloop(line, ...more) {
  mock.timers.tick(19_000)
  const code = await main([...line.split(' '), ...more], root)
  // A gate that fails has stored its evidence.
  if (code !== 0 && code !== 4) throw new Error(`chainloop ${line} exited ${code}.`)
}

async function apply(text) {
  writeFileSync('resources.yaml', text)
  const shared = ['policies', 'groups', 'requirements', 'frameworks']
  const files = shared.flatMap((folder) => ['-f', join(root, 'examples/compliance', folder)])
  await chainloop('apply --set company -f resources.yaml', ...files)
}

function sbomOf(lacks) {
  const sbom = JSON.parse(readFileSync(join(root, 'examples/shop/reports/sbom.cdx.json'), 'utf8'))
  if (lacks('license')) sbom.components[0].licenses = [{license: {id: 'AGPL-3.0-only'}}]
  const advisory = {
    id: 'EXAMPLE-0001',
    ratings: [{severity: 'critical'}],
    affects: [{ref: 'payments'}],
  }
  sbom.components[1]['bom-ref'] = 'payments'
  return JSON.stringify({...sbom, vulnerabilities: lacks('advisory') ? [advisory] : []})
}

async function build(project, version, lacks) {
  const analysis = lacks('finding') ? 'analysis-failing' : 'analysis'
  writeFileSync(`${project}.tar`, `${project} ${version}, built at ${Date.now()}`)
  writeFileSync('sbom.cdx.json', sbomOf(lacks))
  writeFileSync(
    'coverage.xml',
    `<report name="${project}"><counter type="INSTRUCTION" missed="120" covered="880"/></report>`,
  )
  const materials = {
    package: `${project}.tar`,
    sbom: 'sbom.cdx.json',
    analysis: join(root, `examples/shop/reports/${analysis}.sarif`),
    ...(!lacks('coverage') && {coverage: 'coverage.xml'}),
  }
  await chainloop(
    `att init --project ${project} --workflow release --contract service --version ${version}`,
  )
  for (const [name, file] of Object.entries(materials))
    await chainloop(`att add --name ${name} --value`, file)
  await chainloop('att push')
}

async function prove(subject, requirement, name) {
  writeFileSync(`${name}.md`, `The ${name} of ${subject}`)
  await chainloop(
    `proof submit ${subject} --requirement ${requirement} --name ${name} -f ${name}.md`,
  )
}

const resources = readFileSync(join(root, 'scripts/screenshots/resources.yaml'), 'utf8')
await apply(resources)
for (let daysAgo = DAYS; daysAgo >= 0; daysAgo--) {
  mock.timers.setTime(now - (daysAgo * 24 + 3) * HOUR_MS)
  if (daysAgo === 20) await apply(resources.replace('severity: CRITICAL', 'severity: HIGH'))
  for (const [index, [project, story]] of Object.entries(PROJECTS).entries()) {
    const lacks = (what) => story[what]?.[0] >= daysAgo && daysAgo > story[what][1]
    const isDue = daysAgo === DAYS || (daysAgo + index + 2) % DAYS_BETWEEN_BUILDS === 0
    if (isDue) await build(project, story.version, lacks)
    if (story.review[1] === daysAgo)
      await prove(`--project ${project}`, 'reviewed-design', 'threat-model')
  }
  for (const [product, day] of Object.entries(PENETRATION_TESTS))
    if (day === daysAgo) await prove(`--product ${product}`, 'penetration-test', 'report')
}
