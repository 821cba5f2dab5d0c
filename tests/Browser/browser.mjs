import assert from 'node:assert/strict'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import axe from 'axe-core'
import { chromium } from 'playwright-core'

const WIDTHS = { wide: 1280, narrow: 320 }
const QUIET = ['--disable-gpu', '--disable-quic', '--no-first-run', '--disable-background-networking', '--disable-component-update', '--disable-sync']

/**
 * Runs a scenario for Chromium.cs, and hands back what it returns. The scenario is given:
 *   options            what the test passed
 *   newPage(settings)  a page with cookies of its own; settings are Playwright's, such as javaScriptEnabled
 *   check(page, name)  fails on a serious or critical axe fault, or on sideways scrolling, at 1280 and 320 pixels.
 *                      Saves NAME-wide.png and NAME-narrow.png where SCREENSHOTS names a folder. axe needs JavaScript on.
 *   ask(name, value)   waits for the test's answer
 * An uncaught error in a page, or anything that its content security policy blocks, fails the scenario.
 */
export async function scenario(run) {
  const input = createInterface({ input: process.stdin })
  const lines = input[Symbol.asyncIterator]()
  const read = async () => JSON.parse((await lines.next()).value)
  const ask = (name, value) => (console.log(JSON.stringify({ ask: name, value })), read())

  const { executablePath, options } = await read()
  const browser = await chromium.launch({ executablePath, args: QUIET })
  const [pages, faults] = [[], []]

  async function newPage(settings = {}) {
    const page = await browser.newPage({ viewport: { width: WIDTHS.wide, height: 800 }, ...settings })
    page.setDefaultTimeout(120_000)
    page.on('pageerror', error => faults.push(error.message))
    page.on('console', message => /Content.Security.Policy/i.test(message.text()) && faults.push(message.text()))
    pages.push(page)
    return page
  }

  try {
    const result = await run({ options, newPage, check, ask })
    assert.deepEqual(faults, [])
    console.log(JSON.stringify({ result }))
  } catch (error) {
    console.error(error, ...faults)
    for (const page of pages.filter(page => !page.isClosed())) console.error(`At ${page.url()}:\n${await page.innerText('body').catch(String)}`)
    process.exitCode = 1
  } finally {
    input.close()
    await browser.close()
  }
}

async function check(page, name) {
  const before = page.viewportSize()
  await page.evaluate(axe.source)
  for (const [size, width] of Object.entries(WIDTHS)) {
    await page.setViewportSize({ width, height: 640 })
    if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}-${size}.png`), fullPage: true, caret: 'initial' })

    // Preloading fetches the style sheets by script, which a strict policy forbids.
    const { violations } = await page.evaluate(() => window.axe.run({ preload: false, resultTypes: ['violations'] }))
    const grave = violations.filter(fault => ['serious', 'critical'].includes(fault.impact))
    assert.deepEqual(grave.map(fault => `${fault.id}: ${fault.nodes.map(node => node.html).join(' ')}`), [], `axe finds faults in ${name}, ${size}: ${grave.map(fault => `${fault.id} ${fault.nodes[0].html}`)}`)
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= document.documentElement.clientWidth), `${name} scrolls sideways at ${width} pixels`)
  }
  await page.setViewportSize(before)
}
