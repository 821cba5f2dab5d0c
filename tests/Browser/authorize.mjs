import assert from 'node:assert/strict'
import { scenario } from './browser.mjs'

await scenario(async ({ options: { link, page: address, back }, newPage, check }) => {
  const page = await newPage()
  const press = async name => Promise.all([page.waitForEvent('load'), page.getByRole('button', { name }).click()])
  await page.goto(link)
  await press('Continue')
  for (const lang of ['ar', 'en']) {
    await page.goto(`${address}&lang=${lang}`)
    await check(page, `authorize-${lang}`)
  }

  // The content security policy must let the form's answer lead to the wallet.
  await Promise.all([page.waitForURL(url => url.href.startsWith(back)), page.locator('form.card', { hasText: 'Second Quarter' }).getByRole('button').click()])
  assert.ok(new URL(page.url()).searchParams.get('code'))
})
