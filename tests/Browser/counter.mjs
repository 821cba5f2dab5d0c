import assert from 'node:assert/strict'
import jsQR from 'jsqr'
import { PNG } from 'pngjs'
import { scenario } from './browser.mjs'

await scenario(async ({ options: { baseUrl, key }, newPage, check, ask }) => {
  const page = await newPage({ viewport: { width: 320, height: 640 } })
  const press = name => Promise.all([page.waitForEvent('load'), page.getByRole('button', { name }).click()])
  const heading = name => page.getByRole('heading', { name, exact: true }).waitFor()
  async function scan() {
    const { data, width, height } = PNG.sync.read(await page.locator('.qr').screenshot({ caret: 'initial' }))
    return jsQR(new Uint8ClampedArray(data), width, height).data
  }

  await page.goto(`${baseUrl}/admin`)
  await page.locator('[name=key]').fill(key)
  await press('Sign in')
  await page.getByLabel('Amount').check()
  await page.getByLabel('Name').check()
  await check(page, 'counter-ask')

  await press('Show the QR code')
  await check(page, 'counter-code')
  await ask('present', await scan())
  await heading('Yes')
  assert.match(await page.innerText('main'), /valid.*1250\.5.*PHP.*Entitlement/s)
  assert.match(await page.innerText('main'), /María Peña/)
  await check(page, 'counter-yes')

  await press('Next person')
  assert.match(await page.innerText('main'), /Asking for Entitlement: Amount, Name/)
  await ask('revoke and present', await scan())
  await heading('No')
  assert.match(await page.innerText('main'), /has revoked/)
  assert.doesNotMatch(await page.innerText('main'), /María/)
  await check(page, 'counter-no')

  await ask('wait five minutes')
  await heading('This check is over')
  await check(page, 'counter-over')
})
