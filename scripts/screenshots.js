// Seeds a scratch store and photographs the dashboard: `npm run screenshots -- FOLDER [NAME…]`.
// With CHAINLOOP_SAMPLE_HOME, the store is kept in that folder for the next time.
import {spawn, spawnSync} from 'node:child_process'
import {once} from 'node:events'
import {existsSync, mkdirSync, mkdtempSync, rmSync} from 'node:fs'
import {tmpdir} from 'node:os'
import {join, resolve} from 'node:path'
import {root} from './build/paths.js'
import {launchChromium} from './chromium.js'

const DESKTOP = {viewport: {width: 1280, height: 800}}
const LOOKS = {
  light: DESKTOP,
  dark: {...DESKTOP, colorScheme: 'dark'},
  phone: {viewport: {width: 390, height: 800}},
  print: {viewport: {width: 700, height: 990}},
}

/** A path, then the links to follow from it. */
const PAGES = {
  overview: [''],
  products: ['products'],
  product: ['products/storefront'],
  framework: ['products/storefront?framework=security-baseline'],
  evidence: ['products/storefront/requirements/no-vulnerabilities-high'],
  projects: ['projects'],
  project: ['projects/tracking'],
  frameworks: ['frameworks'],
  slsa: ['frameworks/slsa'],
  coverage: ['coverage/known-components'],
  runs: ['runs'],
  run: ['runs?project=checkout', 'checkout / release'],
  resources: ['resources/policy'],
  resource: ['resources/contract/service'],
  diff: ['resources/contract/service/diff'],
}

const [folder, ...wanted] = process.argv.slice(2)
if (!folder) throw new Error('Name a folder for the pictures: npm run screenshots -- FOLDER')
const scratch = mkdtempSync(join(tmpdir(), 'chainloop-screenshots-'))
const home = resolve(process.env.CHAINLOOP_SAMPLE_HOME || join(scratch, 'store'))
const place = {cwd: scratch, env: {PATH: process.env.PATH, HOME: scratch, CHAINLOOP_HOME: home}}

function seed() {
  const script = join(root, 'scripts/screenshots/seed.js')
  const stdio = ['ignore', 'ignore', 'pipe']
  const {status, stderr} = spawnSync(process.execPath, [script], {...place, stdio})
  if (status !== 0) throw new Error(`Seeding failed:\n${stderr.toString().slice(-3000)}`)
}

async function photograph(url) {
  const browser = await launchChromium(scratch)
  try {
    for (const [look, options] of Object.entries(LOOKS)) {
      const page = await browser.newPage(options)
      for (const [name, [path, ...links]] of Object.entries(PAGES)) {
        const file = `${name}-${look}`
        if (wanted.length > 0 && !wanted.some((one) => [name, look, file].includes(one))) continue
        const response = await page.goto(url + path)
        if (!response.ok()) throw new Error(`/${path} answered ${response.status()}.`)
        for (const link of links) await page.getByRole('link', {name: link}).first().click()
        await page.waitForLoadState()
        await page.mouse.move(0, 0)
        if (look === 'print') await page.emulateMedia({media: 'print'})
        await page.screenshot({path: join(folder, `${file}.png`), fullPage: true})
        if (file === 'overview-light') await photographTop(page)
      }
    }
  } finally {
    await browser.close()
  }
}

/** `docs/dashboard.png`: the overview, down to the end of its products. */
async function photographTop(page) {
  const {y, height} = await page.locator('main > .card').first().boundingBox()
  const clip = {x: 0, y: 0, width: DESKTOP.viewport.width, height: y + height + 19}
  await page.screenshot({path: join(folder, 'dashboard.png'), fullPage: true, clip})
}

let dashboard
try {
  mkdirSync(folder, {recursive: true})
  if (!existsSync(home)) seed()
  const stdio = ['ignore', 'pipe', 'inherit']
  dashboard = spawn(process.execPath, [join(root, 'bin/run.js'), 'dashboard'], {...place, stdio})
  const [printed] = await once(dashboard.stdout, 'data')
  await photograph(printed.toString().trim())
} finally {
  dashboard?.kill()
  rmSync(scratch, {recursive: true, force: true})
}
