import {findChromium, launchChromium} from '../../scripts/chromium.js'
import {onCleanUp, sandbox} from './sandbox.js'

const isRequired = process.env.CHAINLOOP_REQUIRE_SERVICES === '1'
const contexts = []
const faults = []
let browser

/**
 * A suite that needs Chromium, which is skipped visibly where that is absent. Each of its tests
 * fails on a dialog, a page error, a breach of the CSP, or a request to another origin.
 */
export function describeBrowser(name, suite) {
  if (!findChromium() && !isRequired) {
    test.skip(`${name} (no Chromium: put it on PATH or set CHAINLOOP_CHROMIUM)`, () => {})
    return
  }
  describe(name, () => {
    afterEach(async () => {
      await Promise.all(contexts.splice(0).map((context) => context.close()))
      expect(takeFaults()).toEqual([])
    })
    suite()
  })
}

/** What has gone wrong so far, for a test that expects it. */
export function takeFaults() {
  return faults.splice(0)
}

/**
 * Opens `url` in a fresh profile, which lasts for this test. `origins` are others that it may
 * reach, and the other options are those of Playwright's `newContext`.
 */
export async function openPage(url, {origins = [], ...options} = {}) {
  if (!browser) {
    browser = launchChromium(sandbox().env.HOME)
    onCleanUp(async () => (await browser).close())
  }
  const context = await (await browser).newContext(options)
  contexts.push(context)
  const allowed = [url, ...origins].map((one) => new URL(one).origin)
  await context.route(
    (target) => !allowed.includes(target.origin),
    (route) => {
      faults.push(`request to ${route.request().url()}`)
      return route.abort()
    },
  )
  context.on('weberror', (error) => faults.push(`page error: ${error.error().message}`))
  context.on('dialog', (dialog) => {
    faults.push(`dialog: ${dialog.message()}`)
    return dialog.dismiss()
  })
  context.on('console', (message) => {
    const text = message.text()
    if (/Content.Security.Policy/i.test(text)) faults.push(`CSP violation: ${text}`)
  })
  const page = await context.newPage()
  await page.goto(url)
  return page
}

/** Starts `chainloop dashboard` in a sandbox. Its `url` ends in a slash: append `runs`, say. */
export async function startDashboard(box, {args = [], env} = {}) {
  const {child, output, done} = box.start(['dashboard', ...args], {env})
  const stop = (signal) => {
    child.kill(signal)
    return done
  }
  onCleanUp(() => stop('SIGKILL'))
  const url = await new Promise((resolve, reject) => {
    child.stdout.on('data', () => output.stdout.endsWith('\n') && resolve(output.stdout.trim()))
    done.then(() => reject(new Error(`The dashboard stopped:\n${output.stderr}`)))
  })
  return {url, output, stop}
}
