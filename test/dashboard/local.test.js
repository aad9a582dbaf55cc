import {describeBrowser, openPage, startDashboard} from '../support/browser.js'
import {sandbox} from '../support/sandbox.js'

describeBrowser('chainloop dashboard', () => {
  test('shows an empty store', async () => {
    const {url} = await startDashboard(sandbox())
    const page = await openPage(url)
    expect(await page.textContent('h1')).toBe('Overview')
  })
})
