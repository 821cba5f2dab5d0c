// Times the connector on a real Odoo at two sizes, beside a bare reading of Odoo and an import of the same rows.
import { execFile } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { availableParallelism, cpus, loadavg } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'
import { getListFromStatusListJWT } from '@sd-jwt/jwt-status-list'
import { SDJwtVcInstance } from '@sd-jwt/sd-jwt-vc'
import { PROGRAM, startIssuant } from './lib/issuant.mjs'
import { peakMb } from './lib/memory.mjs'
import { wholeNumbers } from './lib/numbers.mjs'
import { FIRST_PERSON, VALID_UNTIL, fill, startOdoo } from './lib/odoo.mjs'
import { graphql } from './lib/operator.mjs'
import { printTargets } from './lib/targets.mjs'
import { verify } from './lib/verify.mjs'

const ROWS_IN_BARE_PAGE = 2000
const QUIET_POLLS = 3
const PAYMENTS = 5
const MOST_POLLS_TO_WAIT = 20
const execute = promisify(execFile)

const { small, large, poll } = wholeNumbers({
  small: [5000, 101, 1_000_000],
  large: [50_000, 101, 1_000_000],
  poll: [5, 2, 300],
})

async function seconds(work) {
  const started = performance.now()
  await work()
  return (performance.now() - started) / 1000
}

async function using(starting, work) {
  const server = await starting
  try {
    return await work(server)
  } finally {
    await server.stop()
  }
}

async function command(issuant, ...words) {
  const env = { ...process.env, ISSUANT_URL: issuant.url, ISSUANT_KEY: issuant.key }
  const { stdout } = await execute('dotnet', [PROGRAM, ...words], { env })
  return stdout
}

function expect(output, text) {
  if (!output.includes(text)) throw new Error(`Expected "${text}" in: ${output}`)
}

/** Reads every row, waits for the operator's choice, and makes every offer. */
async function firstPass(issuant, rows) {
  const output = await command(issuant, 'sync')
  expect(output, `Waiting for an operator: ${rows} offers`)

  const { offerGroups } = await graphql(issuant, '{ registry { offerGroups { id } } }')
  const approval = 'mutation($ids: [ID!]!) { approveRegistryOffers(input: {groupIds: $ids}) { passId } }'
  await graphql(issuant, approval, { ids: offerGroups.map(({ id }) => id) })
  const offering = await seconds(async () => {
    while ((await graphql(issuant, '{ registry { reading } }')).reading) await sleep(200)
  })
  return offering
}

async function expectOffers(issuant, rows) {
  const { totalCount } = await graphql(issuant, '{ offers(first: 1) { totalCount } }')
  if (totalCount !== rows) throw new Error(`There are ${totalCount} offers, not ${rows}.`)
}

/** The most calls in any of a few polls. A pause of half the interval parts one poll from the next. */
async function quietCalls(odoo) {
  odoo.calls.length = 0
  await sleep((QUIET_POLLS + 2) * poll * 1000)

  const polls = []
  let last = -Infinity
  for (const { at } of odoo.calls) {
    if (at - last > poll * 500) polls.push(0)
    polls[polls.length - 1]++
    last = at
  }
  if (polls.length < QUIET_POLLS) throw new Error(`Only ${polls.length} polls were seen.`)
  return Math.max(...polls)
}

/** Seconds from a payment's commit until a verifier finds its credential revoked. */
async function payment(issuant, odoo, row) {
  const issue = `mutation($key: String!) {
    issueCredential(input: {credentialType: "EntitlementCredential", recordKey: $key}) { encoded } }`
  const { encoded } = await graphql(issuant, issue, { key: `ENT-${row}` })
  const status = async () => (await verify({ SDJwtVcInstance, getListFromStatusListJWT }, encoded)).status
  expect(await status(), 'valid')

  await odoo.call('spp.payment', 'create', [{ entitlement_id: row, status: 'paid' }])
  const deadline = performance.now() + MOST_POLLS_TO_WAIT * poll * 1000
  return seconds(async () => {
    while ((await status()) !== 'revoked') {
      if (performance.now() > deadline) throw new Error(`ENT-${row} was paid, and is not revoked.`)
      await sleep(100)
    }
  })
}

async function follow(issuant, odoo, rows) {
  let offering
  const pass = await seconds(async () => (offering = await firstPass(issuant, rows)))
  const asked = [...odoo.calls]
  await expectOffers(issuant, rows)

  const quiet = await quietCalls(odoo)

  // Each payment comes just after the poll that found the last, which is the worst moment.
  const payments = []
  for (let row = 1; row <= PAYMENTS; row++) payments.push(await payment(issuant, odoo, row))
  return { pass, offering, asked, quiet, slowestPayment: Math.max(...payments), mb: peakMb(issuant.pids[0]) }
}

/** Reads each model once, with every field that the connector asked of it, and keeps nothing. */
async function readAlone(odoo, asked) {
  const searches = asked.filter(({ method }) => method === 'search_read')
  const models = new Set(searches.map(({ model }) => model))
  for (const model of models) {
    const fields = [...new Set(searches.filter((search) => search.model === model).flatMap(({ fields }) => fields))]
    const named = { fields, order: 'id', limit: ROWS_IN_BARE_PAGE, context: { active_test: false } }
    let page = await odoo.call(model, 'search_read', [[]], named)
    while (page.length === ROWS_IN_BARE_PAGE)
      page = await odoo.call(model, 'search_read', [[['id', '>', page.at(-1).id]]], named)
  }
}

async function importFile(issuant, model, rows, header, line) {
  const path = join(issuant.dataDir, `${model}.csv`)
  writeFileSync(path, [header, ...Array.from({ length: rows }, (_, index) => line(index + 1))].join('\n'))
  return seconds(async () => expect(await command(issuant, 'import', path, '--model', model), `new ${rows},`))
}

/** The connector stores each person too, for the profile type. */
async function importBoth(issuant, rows) {
  const entitlements = await importFile(
    issuant, 'spp.entitlement', rows,
    'code,partner_id/.id,partner_id/name,partner_id/phone,program_id/name,cycle_id/name,'
      + 'initial_amount,currency_id/name,valid_until,state',
    (n) => `ENT-${n},${FIRST_PERSON + n},Person ${n},'+12025550142,Cash Transfer,First Quarter,`
      + `500.25,USD,${VALID_UNTIL},approved`)
  const people = await importFile(
    issuant, 'res.partner', rows,
    'id,name,given_name,family_name,phone',
    (n) => `${FIRST_PERSON + n},Person ${n},Person,Number ${n},'+12025550142`)
  return { entitlements, people }
}

const measure = (rows) => using(startOdoo(), async (odoo) => {
  console.error(`Following ${rows} entitlements.`)
  await fill(odoo, rows)
  await odoo.call('res.users', 'create', [{ name: 'Issuant', login: 'issuant', password: 'only-for-a-benchmark' }])
  const settings = {
    Issuant__Registry__Url: odoo.url,
    Issuant__Registry__Database: 'odoo',
    Issuant__Registry__Login: 'issuant',
    Issuant__Registry__Key: 'only-for-a-benchmark',
    Issuant__Registry__PollSeconds: `${poll}`,
  }
  const followed = await using(startIssuant(settings), (issuant) => follow(issuant, odoo, rows))
  const alone = await seconds(() => readAlone(odoo, followed.asked))
  const { entitlements, people } = await using(startIssuant(), (issuant) => importBoth(issuant, rows))
  return { rows, ...followed, alone, imported: entitlements + people, entitlements }
})

const loadAtStart = loadavg()[0]
const few = await measure(small)
const many = await measure(large)

const line = (name, figure, digits = 1) =>
  `| ${name} | ${few[figure].toFixed(digits)} | ${many[figure].toFixed(digits)} |`
console.log(`${availableParallelism()} cores of ${cpus()[0].model}, load ${loadAtStart.toFixed(1)} at the start.

| Entitlements | ${small} | ${large} |
|---|--:|--:|
${line('First pass, s', 'pass')}
${line('Of that, making the approved offers, s', 'offering')}
${line('Reading Odoo alone, s', 'alone')}
${line('Importing the entitlements and their people, s', 'imported')}
${line('Of that, the entitlements, s', 'entitlements')}
${line('Peak memory of the service, MB', 'mb', 0)}
${line('Calls in a quiet poll', 'quiet', 0)}
${line(`Slowest payment, with a poll every ${poll} s, s`, 'slowestPayment')}
`)
printTargets([
  ...[few, many].map(({ rows, pass, alone, imported }) =>
    [`First pass against the slower peer, at ${rows}`, pass / Math.max(alone, imported), 'under', 2]),
  [`Peak memory, ${large} against ${small}`, many.mb / few.mb, 'under', 1.5],
  ['Difference between the calls in their quiet polls', Math.abs(many.quiet - few.quiet), 'under', 1],
  ['Polls until a payment shows, at worst', Math.max(few.slowestPayment, many.slowestPayment) / poll, 'under', 2],
])
