import { scenario } from './browser.mjs'

// Returns the text of a person's one card, and of each console page.
await scenario(async ({ options: { baseUrl, key, link, pages }, newPage, check }) => {
  const page = await newPage()
  const press = button => Promise.all([page.waitForEvent('load'), button.click()])

  await page.goto(link)
  await press(page.locator('main button'))
  const shown = { card: await page.innerText('.card') }
  await check(page, 'first-day-card')

  await page.goto(`${baseUrl}/admin`)
  await page.locator('[name=key]').fill(key)
  await press(page.getByRole('button', { name: 'Sign in' }))
  for (const [name, path] of Object.entries(pages)) {
    await page.goto(`${baseUrl}/admin/${path}`)
    shown[name] = await page.innerText('main')
    await check(page, `first-day-${name}`)
  }
  return shown
})
