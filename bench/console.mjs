// Times every console page at two numbers of credentials. Its method and options are in docs/benchmarks.md.
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { availableParallelism, cpus, loadavg } from 'node:os'
import { setTimeout as sleep } from 'node:timers/promises'
import { parseArgs } from 'node:util'
import { copier, MAX_COPIES } from './lib/copies.mjs'
import { startIssuant } from './lib/issuant.mjs'
import { load } from './load.mjs'

const [REAL, REVOKED, PENDING] = [250, 30, 50]
const [MAX_RATIO, AIM_MS] = [2, 300]

const { values } = parseArgs({
  options: { small: { type: 'string', default: '10000' }, large: { type: 'string', default: '100000' }, rounds: { type: 'string', default: '15' } },
})
const [small, large, rounds] = [values.small, values.large, values.rounds].map(Number)
if (![small, large].every((size) => size % REAL === 0) || !(REAL <= small && small < large && large <= REAL * MAX_COPIES) || !(Number.isInteger(rounds) && rounds > 0)) {
  throw new Error(`--small and a greater --large take multiples of ${REAL} up to ${REAL * MAX_COPIES}, and --rounds a whole number.`)
}

async function post(path, body) {
  const response = await fetch(issuant.url + path, { method: 'POST', body: JSON.stringify(body), headers: { authorization: `Bearer ${issuant.key}`, 'content-type': 'application/json' } })
  const answer = await response.json()
  if (!response.ok || answer.errors) throw new Error(`${path}: ${JSON.stringify(answer)}`)
  return answer
}

/** Issues the real credentials, and gives the pages: [name, path, form?]. */
async function seed() {
  const sample = JSON.parse(readFileSync(new URL('../samples/entitlement.json', import.meta.url)))
  const store = (id, state = 'approved') => post('/api/v1/records/spp.entitlement', { ...sample, state, code: `ENT-${id}`, partner_id: { id, name: `Person ${id}`, email: `p${id}@example.org`, mobile: `+1202${2_000_000 + id}` } })
  let people = 0
  const { errors, errorKinds } = await load({ createOffer: async () => ({ offerUri: (await store(++people)).offers[0].uri }), flows: REAL, seconds: 300, sample: 2 })
  if (errors) throw new Error(`Some flows failed: ${Object.keys(errorKinds)[0]}`)
  await Promise.all([...Array.from({ length: REVOKED }, (_, i) => store(i + 1, 'cancelled')), ...Array.from({ length: PENDING }, () => store(++people))])
  while ((await post('/graphql', { query: '{ deliveries(state: QUEUED) { totalCount } }' })).data.deliveries.totalCount > 0) await sleep(200)

  const { data } = await post('/graphql', { query: `{ credentials(subjectId: "${REAL}") { nodes { id pseudonym offer { id } provenance { recordId } } } }` })
  const [{ id, pseudonym, offer, provenance: { recordId } }] = data.credentials.nodes
  const batch = (await post('/graphql', { query: 'mutation { planBatch(input: {action: OFFER, credentialType: "EntitlementCredential"}) { batch { id } } }' })).data.planBatch.batch
  const day = (offset) => new Date(Date.now() + offset * 86_400_000).toISOString().slice(0, 10)
  const paths = [
    '', '?by=HOUR', '?by=MONTH', 'account', 'counter', 'credentials', ...['VALID', 'SUSPENDED', 'REVOKED'].map((state) => `credentials?state=${state}`),
    'offers', ...['PENDING', 'REDEEMED', 'EXPIRED', 'LOCKED', 'CANCELLED'].map((state) => `offers?state=${state}`), 'approvals', 'deliveries', 'deliveries?state=FAILED',
    `people/${pseudonym}`, `people/${pseudonym}?asOf=${day(0)}`, `people/${pseudonym}/erase`, `records/${recordId}`, `offers/${offer.id}`, `credentials/${id}`, `credentials/${id}/revoke`,
    'issue', `issue?record=${recordId}`, 'slips?type=EntitlementCredential', 'slips?type=ProgramMembershipCredential', `slips?person=${pseudonym}`, 'import', 'batches', `batches/${batch.id}`,
    'types', 'types/EntitlementCredential', 'types/edit', 'signing-keys', 'api-keys',
    'audit', 'audit?kind=credential_suspended', 'audit?actor=wallet', `audit?person=${pseudonym}`, `audit?asOf=${day(-1)}`,
  ]
  const named = paths.map((path) => [`\`/admin/${path.replace(/[0-9a-f-]{36}|[\d-]{10}/g, '…')}\``, path])
  return [...named, ...Object.entries({ email: 'p7@example.org', 'record key': 'ENT-7', 'credential id': id }).map(([by, query]) => [`Search by ${by}`, 'search', { query }])]
}

async function signIn() {
  const cookies = new Map()
  let token
  async function request(path, form) {
    const body = form && new URLSearchParams({ ...form, __RequestVerificationToken: token })
    const response = await fetch(`${issuant.url}/admin/${path}`, { method: form ? 'POST' : 'GET', body, redirect: 'manual', headers: { cookie: [...cookies.values()].join('; ') } })
    for (const cookie of response.headers.getSetCookie()) cookies.set(cookie.split('=')[0], cookie.split(';')[0])
    token = /name="__RequestVerificationToken"[^>]* value="([^"]+)/.exec(await response.text())?.[1] ?? token
    return response.status
  }
  await request('sign-in')
  await request('sign-in', { key: issuant.key })
  return request
}

/** The median milliseconds of each page. */
async function time(request, pages) {
  const times = pages.map(() => [])
  for (let round = 0; round < rounds; round++) {
    for (const [i, [name, path, form]] of pages.entries()) {
      const start = performance.now()
      const status = await request(path, form)
      times[i].push(performance.now() - start)
      if (status !== 200) throw new Error(`${name} answered ${status}.`)
    }
  }
  return times.map((each) => each.sort((a, b) => a - b)[each.length >> 1])
}

async function fill({ sql, growTo }, credentials) {
  const start = performance.now()
  await growTo(credentials / REAL - 1)
  // The service adds the copies to its audit log and its statistics.
  while ((await sql('select counted < (select max(seq_id) from issuant.mt_events) from history.progress')) === 't') await sleep(500)
  // As autovacuum would, and now, so that it does not run among the pages.
  const held = Number(await sql('vacuum analyze', 'checkpoint', 'select count(*) from issuant.mt_doc_credential'))
  if (held !== credentials) throw new Error(`There are ${held} credentials, not ${credentials}.`)
  const failed = await sql("select count(*) from issuant.mt_doc_delivery where state = 'Failed'")
  console.error(`${credentials} credentials and ${failed} failed deliveries, after ${((performance.now() - start) / 1000).toFixed(0)} s.`)
}

async function measure() {
  const pages = await seed()
  const [database, request] = [await copier(issuant.dataDir), await signIn()]
  await time(request, pages) // to warm up
  await fill(database, small)
  const few = await time(request, pages)
  await fill(database, large)
  const many = await time(request, pages)

  const rows = pages.map(([name], i) => ({ name, few: few[i], many: many[i], ratio: many[i] / few[i] }))
  const [steepest, slowest] = ['ratio', 'many'].map((figure) => rows.reduce((worst, row) => (row[figure] > worst[figure] ? row : worst)))
  console.log(`${availableParallelism()} cores of ${cpus()[0].model}, load ${loadAtStart.toFixed(1)} at the start. Medians of ${rounds}.

| Page | ms at ${small} | ms at ${large} | Ratio |
|---|--:|--:|--:|
${rows.map((row) => `| ${row.name} | ${row.few.toFixed(1)} | ${row.many.toFixed(1)} | ${row.ratio.toFixed(2)} |`).join('\n')}

| Figure | Target | Measured |
|---|---|---|
| Highest ratio of any page | at most ${MAX_RATIO} | ${steepest.ratio.toFixed(2)}, ${steepest.name} |
| Slowest page at ${large} | under ${AIM_MS} ms | ${slowest.many.toFixed(0)} ms, ${slowest.name} |`)
  process.exitCode = steepest.ratio <= MAX_RATIO && slowest.many < AIM_MS ? 0 : 1
}

const loadAtStart = loadavg()[0]
// An SMS gateway that refuses everything, so that real rows fill the first page of failures.
const gateway = createServer((_, response) => response.writeHead(400).end()).listen(0, '127.0.0.1').unref()
await once(gateway, 'listening')
const issuant = await startIssuant({ Issuant__SmsGateway__Url: `http://127.0.0.1:${gateway.address().port}/?to={to}&text={text}`, Issuant__SmsGateway__PerSecond: '1000' })
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => issuant.stop().finally(() => process.exit(1)))
await measure().finally(issuant.stop)
