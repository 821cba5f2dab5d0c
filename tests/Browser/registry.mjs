import assert from 'node:assert/strict'
import { scenario } from './browser.mjs'

// A first pass with too many offers, and then a sweep with too many deletions.
await scenario(async ({ options: { baseUrl, key }, newPage, check, ask }) => {
  const page = await newPage()
  const press = name => Promise.all([page.waitForEvent('load'), page.getByRole('button', { name }).click()])
  const idle = () => page.locator('#registry-passes .badge.info').waitFor({ state: 'detached' })

  await page.goto(`${baseUrl}/admin/registry`)
  await page.locator('[name=key]').fill(key)
  await press('Sign in')
  await page.getByRole('link', { name: 'Registry', exact: true }).click()
  await page.getByText('None has ended yet.').first().waitFor()
  await check(page, 'registry-new')

  await press('Read now')
  await page.getByRole('heading', { name: 'Choose the offers to send' }).waitFor()
  await idle()
  assert.match(await page.innerText('#registry-rows'), /spp\.entitlement 3\s+state: Must be one of/)
  await check(page, 'registry-offers')

  await press('Send the ticked offers')
  assert.match(await page.innerText('[role=alert]'), /Tick the programmes and cycles/)
  await page.getByLabel('<b>Typhoon</b> top-up').check()
  await press('Send the ticked offers')
  await page.getByRole('heading', { name: 'Offers that were passed over' }).waitFor()

  await ask('delete')
  await press('Sweep every row')
  await page.getByRole('heading', { name: 'Many records would end' }).waitFor()
  await idle()
  await page.getByRole('link', { name: 'Deletions that wait (120)' }).click()
  await page.getByRole('link', { name: 'Next page' }).waitFor()
  await check(page, 'registry-endings')

  await page.getByLabel('120 is the number that I expect').check()
  await press('Go ahead')
  await idle()
  await check(page, 'registry-done')
})
