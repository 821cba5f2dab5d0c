// Whole issuance flows a second: Issuant beside the Credo issuer, in one run. Options are in README.md.
import { readFileSync } from 'node:fs'
import { availableParallelism, cpus, release, totalmem, type } from 'node:os'
import { parseArgs } from 'node:util'
import { startIssuant } from './lib/issuant.mjs'
import { freePort } from './lib/ports.mjs'
import { load } from './load.mjs'
import { startPeer } from './peer.mjs'

// Name: [default, least, most].
const NUMBERS = { seconds: [15, 1, 120], rounds: [3, 1, 50], connections: [16, 1, 512], warmup: [60, 0, 120] }
// The driver makes a key for each flow beforehand, so this is the highest rate that lasts a whole round.
const MAX_FLOWS_PER_SECOND = 1500

const SERVERS = {
  async Issuant() {
    const { url, key, pids, stop } = await startIssuant()
    const sample = JSON.parse(readFileSync(new URL('../samples/entitlement.json', import.meta.url)))
    const headers = { authorization: `Bearer ${key}` }
    let posted = 0
    async function createOffer(request) {
      const id = ++posted // a new person and record each time
      const json = { ...sample, code: `ENT-${id}`, partner_id: { ...sample.partner_id, id } }
      const { offers: [offer] } = await request(`${url}/api/v1/records/spp.entitlement`, { json, headers })
      return { offerUri: offer.uri, txCode: offer.txCode }
    }
    return { pids, stop, createOffer }
  },
  async Credo() {
    const { url, pid, stop } = await startPeer(await freePort())
    return { pids: [pid], stop, createOffer: (request) => request(`${url}/offers`, { json: {} }) }
  },
}

function readOptions() {
  const { values } = parseArgs({ options: Object.fromEntries([...Object.keys(NUMBERS), 'only'].map((name) => [name, { type: 'string' }])) })
  const names = Object.keys(SERVERS).filter((name) => !values.only || name.toLowerCase() === values.only.toLowerCase())
  if (!names.length) throw new Error('--only takes issuant or credo')
  const numbers = Object.entries(NUMBERS).map(([name, [usual, least, most]]) => {
    const value = Number(values[name] ?? usual)
    if (!Number.isInteger(value) || value < least || value > most) throw new Error(`--${name} takes a whole number from ${least} to ${most}`)
    return [name, value]
  })
  return { names, ...Object.fromEntries(numbers) }
}

async function measure({ name, createOffer, pids }, label, seconds, concurrency) {
  const result = await load({ createOffer, pids, concurrency, seconds, flows: seconds * MAX_FLOWS_PER_SECOND })
  console.error(`${name}, ${label}: ${result.flowsPerSecond} flows/s, ${result.verified} of ${result.sampled} sampled credentials verified`)
  for (const [message, count] of Object.entries(result.errorKinds).slice(0, 5)) console.error(`  ${count} × ${message}`)
  return result
}

function median(runs, field) {
  const sorted = runs.map((run) => run[field]).sort((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

function report(servers, { seconds, rounds, connections, warmup }) {
  console.log('| Issuer | Flows/s | p50 ms | p99 ms | Server CPU ms/flow | Errors |\n|---|--:|--:|--:|--:|--:|')
  for (const { name, runs, errors } of servers) {
    const figures = ['flowsPerSecond', 'p50Ms', 'p99Ms', 'serverCpuMsPerFlow'].map((field) => median(runs, field).toFixed(1))
    console.log(`| ${[name, ...figures, errors].join(' | ')} |`)
  }
  const [ours, theirs] = servers.map(({ runs }) => median(runs, 'flowsPerSecond'))
  if (theirs) console.log(`\nIssuant's rate is ${(ours / theirs).toFixed(2)} times Credo's.`)
  console.log(`\nMedians of ${rounds} × ${seconds} s with ${connections} connections, after ${warmup} s of warm-up. Errors are totals, warm-up included.`)
  console.log(`${availableParallelism()} cores (${cpus()[0]?.model}) shared with the driver, ${Math.round(totalmem() / 2 ** 30)} GiB, ${type()} ${release()}, Node.js ${process.versions.node}.`)
}

async function compare(servers, options) {
  for (const name of options.names) servers.push({ name, runs: [], errors: 0, ...(await SERVERS[name]()) })
  if (options.warmup) {
    for (const server of servers) server.errors += (await measure(server, 'warm-up', options.warmup, options.connections)).errors
  }
  for (let round = 1; round <= options.rounds; round++) {
    for (const server of servers) {
      const run = await measure(server, `round ${round}`, options.seconds, options.connections)
      server.runs.push(run)
      server.errors += run.errors
    }
  }
  report(servers, options)
  if (servers.some(({ errors }) => errors)) throw new Error('Some flows failed, so these figures do not count.')
}

const servers = []
const stopAll = () => Promise.all(servers.map(({ stop }) => stop()))
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stopAll().finally(() => process.exit(1)))
try {
  await compare(servers, readOptions())
} catch (error) {
  console.error(error.message)
  process.exitCode = 1
} finally {
  await stopAll()
}
