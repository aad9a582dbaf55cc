/** The cells of the table in the card with this title, or else of the page's only table. */
export function rowsOf(page, title) {
  const scope = title ? cardOf(page, title) : page
  return scope
    .locator('tbody tr')
    .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.innerText.trim())))
}

export function cardOf(page, title) {
  return page.locator('.card', {has: page.getByRole('heading', {name: title, exact: true})})
}

export const textOf = (page, selector) => page.locator(selector).allTextContents()

export async function follow(page, name, role = 'link') {
  const loaded = page.waitForEvent('load')
  await page.getByRole(role, {name}).first().click()
  await loaded
}
