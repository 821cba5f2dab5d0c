import assert from 'node:assert/strict'
import { scenario } from './browser.mjs'

await scenario(async ({ options: { baseUrl, id, othersRecord, offers }, newPage, check, ask }) => {
  const press = async (page, name) => Promise.all([page.waitForEvent('load'), page.getByRole('button', { name }).or(page.getByRole('link', { name })).first().click()])
  const says = async (page, words) => assert.match(await page.innerText('main'), words)
  const states = page => page.locator('.state').allInnerTexts().then(texts => texts.map(text => text.trim()))

  // axe needs JavaScript, so it has a browser of its own.
  const viewer = await newPage()
  async function inspect(name, url, others = []) {
    for (const lang of [...others, 'ar', 'en']) {
      const address = new URL(url.startsWith('/') ? baseUrl + url : url)
      address.searchParams.set('lang', lang)
      await viewer.goto(address.href)
      const sizes = await viewer.evaluate(() => [...performance.getEntriesByType('navigation'), ...performance.getEntriesByType('resource')].map(entry => entry.decodedBodySize))
      assert.equal(sizes.filter(size => size > 0).length, 2, `${name} loads itself and one style sheet`)
      assert.ok(sizes[0] + sizes[1] < 50_000, `${name} weighs ${sizes}`)
      assert.equal(await viewer.evaluate(() => getComputedStyle(document.body).direction), lang === 'ar' ? 'rtl' : 'ltr')
      await check(viewer, `${name}-${lang}`)
    }
  }

  for (const [state, path] of Object.entries(offers)) await inspect(`offer-${state}`, path)
  await inspect('link-ended', '/my/link/spent')
  await inspect('sign-in', '/my/sign-in', ['fr'])
  await viewer.getByLabel('Your ID number').fill('nobody')
  await press(viewer, 'Send me a code')
  await inspect('code', '/my/code?notice=wrong-code')
  await inspect('link', await ask('link', 'newcomer'))
  await press(viewer, 'Continue')
  await inspect('no-cards', '/my/credentials')
  await viewer.goto(await ask('link'))
  await press(viewer, 'Continue')
  await inspect('cards', '/my/credentials', ['fr', 'es'])
  await inspect('lost-phone', '/my/lost-phone')

  const phone = await newPage({ javaScriptEnabled: false, viewport: { width: 320, height: 568 } })
  await phone.goto(`${baseUrl}/my`)
  await phone.getByLabel('Your ID number').fill(id)
  await press(phone, 'Send me a code')
  await phone.getByLabel('Your code').fill(await ask('code'))
  await press(phone, 'Continue')
  assert.deepEqual(await states(phone), ['Ready for you', 'Valid', 'On hold', 'Stopped'])

  await press(phone, 'Get this credential')
  await inspect('own-offer', phone.url(), ['fr'])
  await ask('collect', await phone.getByRole('link', { name: 'Open in wallet' }).getAttribute('href'))
  await press(phone, 'My credentials')
  assert.deepEqual(await states(phone), ['Valid', 'Valid', 'On hold', 'Stopped'])

  const answers = []
  for (const record of [othersRecord, crypto.randomUUID()]) {
    await viewer.goto(`${baseUrl}/my/credentials`)
    await viewer.locator('[name=record]').first().evaluate((field, value) => (field.value = value), record)
    await press(viewer, 'Move to a new phone')
    answers.push(await viewer.innerText('body'))
  }
  assert.match(answers[0], /We cannot find that credential/)
  assert.equal(answers[0], answers[1])

  await press(phone, 'Sign out')
  await phone.goto(`${baseUrl}/my/lost-phone`)
  await press(phone, 'Use my programme account')
  await says(phone, /We could not use your account/)
  // The account's subject is this person's id, and counts for nothing.
  for (const claims of [{}, { registry_id: 'nobody' }]) {
    await ask('account', claims)
    await press(phone, 'Use my programme account')
    await says(phone, /We have no credentials for that account/)
  }
  await ask('account', { registry_id: id })
  await press(phone, 'Use my programme account')
  assert.equal(phone.url(), `${baseUrl}/my/lost-phone`)

  await phone.getByLabel('No, the SIM card is lost too').check()
  await press(phone, 'Stop my credentials')
  assert.deepEqual(await states(phone), ['Stopped', 'Stopped', 'Stopped', 'Stopped'])
  await viewer.goto(`${baseUrl}/my/credentials`)
  await says(viewer, /Your ID number/)

  await viewer.goto(await ask('link'))
  await press(viewer, 'Continue')
  await inspect('after-loss', phone.url())
})
