import assert from 'node:assert/strict'
import { scenario } from './browser.mjs'

await scenario(async ({ options: { baseUrl, adminKey, draft, file }, newPage, check, ask }) => {
  const control = (page, name) => page.getByRole('button', { name }).or(page.getByRole('link', { name })).first()
  const press = (page, name) => Promise.all([page.waitForEvent('load'), control(page, name).click()])
  const shows = (page, words) => page.locator('main').getByText(words).first().waitFor()
  const open = (page, path) => page.goto(`${baseUrl}/admin/${path}`)

  async function throughProvider(name, roles, path) {
    const page = await newPage()
    await ask('account', { name, roles })
    await open(page, path)
    await press(page, 'Sign in with your work account')
    return page
  }

  // An administrator signs in by keyboard, imports a file, and leaves the dashboard open.
  const admin = await newPage()
  await open(admin, 'import')
  await check(admin, 'sign-in')
  await admin.getByLabel('API key').fill(adminKey)
  await Promise.all([admin.waitForEvent('load'), admin.keyboard.press('Enter')])
  await admin.keyboard.press('Tab')
  assert.equal(await admin.evaluate(() => document.activeElement.textContent), 'Skip to the content')
  await admin.keyboard.press('Enter')

  await admin.getByLabel('File:').setInputFiles({ name: 'empty.csv', mimeType: 'text/csv', buffer: Buffer.from('code,state\n') })
  await control(admin, 'Preview').click()
  await admin.locator('#outcome .notice.bad').waitFor()
  await admin.getByLabel('File:').setInputFiles(file)
  await control(admin, 'Preview').click()
  await shows(admin, 'Nothing is stored until')
  await shows(admin, "O'Neil, Jo")
  await check(admin, 'import')
  await admin.getByRole('button', { name: 'Import' }).click()
  await shows(admin, /Imported: new 3/)
  await open(admin, '')

  // The wizard, through to a wallet.
  const clerk = await throughProvider('Sample Clerk', ['issuant-operator'], 'issue')
  await check(clerk, 'issue-choose')
  for (const key of [draft, 'ENT-0001']) {
    await open(clerk, 'issue')
    await clerk.getByRole('radio', { name: /^Entitlement/ }).check()
    await clerk.getByLabel('Record key').fill(key)
    await press(clerk, 'Continue')
    await shows(clerk, key === draft ? 'Eligible when' : "Holder's choice")
    await check(clerk, key === draft ? 'issue-ineligible' : 'issue-check')
  }
  await clerk.getByLabel('Protect the offer with a PIN').check()
  await press(clerk, 'Create the offer')
  await shows(clerk, 'No message carries it')
  await check(clerk, 'issue-hand-over')
  const offer = clerk.url().split('?')[0]
  await ask('collect', { uri: await control(clerk, 'Open in a wallet here').getAttribute('href'), pin: await clerk.innerText('.pin') })
  await clerk.getByRole('heading', { name: 'Received' }).waitFor()
  assert.equal(await clerk.locator('.qr').count(), 0)
  await check(clerk, 'issue-received')

  await press(clerk, 'See the credential')
  const credential = clerk.url()
  await press(clerk, 'Revoke')
  await clerk.getByLabel('Reason').fill('Enrolled twice.')
  await clerk.getByLabel('This is the right person').check()
  await check(clerk, 'revoke')
  await press(clerk, 'Revoke the credential')
  await check(clerk, 'credential')
  await press(clerk, 'ENT-0001')
  const record = clerk.url()
  await check(clerk, 'record')
  await clerk.getByRole('searchbox').fill('maria@example.org')
  await press(clerk, 'Search')
  await check(clerk, 'search')
  await press(clerk, 'María Peña')
  const person = clerk.url()
  await check(clerk, 'person')
  await press(clerk, 'Erase')
  await check(clerk, 'erase')

  await press(clerk, 'Approvals')
  await check(clerk, 'approvals')
  await press(clerk, 'Approve for')
  await shows(clerk, 'Nobody is waiting')

  // Nobody has reloaded the dashboard.
  await admin.locator('.tiles li', { hasText: /^Revoked\s*1$/ }).waitFor()
  await admin.locator('.tiles li', { hasText: /^Failed deliveries\s*[1-9]/ }).waitFor()
  await check(admin, 'dashboard')
  await press(admin, 'Failed deliveries')
  await check(admin, 'deliveries')
  await press(admin, 'Send again')
  await shows(admin, 'The offer will be sent again')
  assert.equal(await admin.locator('#messages dt').count(), 2)
  await check(admin, 'offer')

  await open(admin, 'types/edit')
  const definition = admin.getByLabel('Definition')
  const source = await definition.inputValue()
  await definition.fill(source.replace('.code,', '.code |,'))
  await admin.locator('#preview .notice.bad').waitFor()
  await definition.fill(source.replace('"name": "Voucher"', '"name": "Seed voucher"'))
  await admin.locator('.wallet-card', { hasText: 'Seed voucher' }).waitFor()
  await check(admin, 'type-editor')
  await press(admin, 'Save')
  await press(admin, 'VoucherCredential')
  await check(admin, 'type')

  await open(admin, 'batches')
  await admin.getByLabel('Credential type').selectOption('Entitlement')
  await press(admin, 'Count')
  await shows(admin, 'is the number that I expect')
  await check(admin, 'batch')

  await open(admin, 'slips?type=EntitlementCredential')
  await check(admin, 'slips')
  await admin.emulateMedia({ media: 'print' })
  assert.deepEqual([await admin.locator('.slip .qr:visible').count(), await admin.locator('nav:visible, button:visible').count()], [2, 0])
  await admin.emulateMedia({ media: 'screen' })

  const lists = ['credentials', 'offers', 'batches', 'types', 'signing-keys', 'api-keys', 'audit', 'account', 'nowhere']
  for (const path of lists) {
    await open(admin, path)
    await check(admin, path)
  }

  const auditor = await throughProvider('Sample Auditor', ['Court of Audit'], '')
  for (const url of [...['', 'deliveries', ...lists].map(path => `${baseUrl}/admin/${path}`), person, record, offer, credential]) {
    await auditor.goto(url)
    assert.equal(await auditor.innerText('.who'), 'Sample Auditor')
    // A random token can spell anything.
    const html = (await auditor.content()).replaceAll(/value="CfDJ8[\w-]+"/g, '')
    assert.doesNotMatch(html, /María|Neil|ليلى|ENT-|@example|Enrolled twice|Sample Clerk/, url)
  }
  await shows(auditor, 'This is personal data, which your role does not see')
  await check(auditor, 'credential-for-auditor')
  await open(auditor, 'issue')
  await shows(auditor, 'Your role does not allow this')

  return credential.split('/').at(-1)
})
