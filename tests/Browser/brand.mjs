import assert from 'node:assert/strict'
import { scenario } from './browser.mjs'

// Returns the issuer's name as each offer page and each slip shows it.
await scenario(async ({ options: { baseUrl, key, pages }, newPage, check }) => {
  const page = await newPage()
  const logosIn = place => page.locator(`${place} img`).evaluateAll(all => all.filter(img => img.naturalWidth).length)
  const shown = { pages: [] }

  for (const path of pages) {
    await page.goto(baseUrl + path)
    assert.equal(await logosIn('.brand'), 1)
    shown.pages.push(await page.innerText('.brand bdi'))
    await check(page, `named-offer-${await page.getAttribute('html', 'lang')}`)
  }

  await page.goto(`${baseUrl}/admin`)
  await page.locator('[name=key]').fill(key)
  await Promise.all([page.waitForEvent('load'), page.getByRole('button', { name: 'Sign in' }).click()])
  await page.goto(`${baseUrl}/admin/slips?type=EntitlementCredential`)
  assert.equal(await logosIn('.slip'), pages.length)
  shown.slips = await page.locator('.slip .issuer bdi').allInnerTexts()
  await check(page, 'named-slips')
  return shown
})
