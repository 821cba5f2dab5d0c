// The speed table: whole issuance flows beside the Credo issuer, and the rest of a payment day. See docs/benchmarks.md.
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { availableParallelism, cpus, loadavg } from 'node:os'
import { join } from 'node:path'
import { median, wholeNumbers } from './lib/numbers.mjs'
import { fetchRate, revokeByFilter, revokeOneByOne, statusListUrl } from './lib/operator.mjs'
import * as start from './lib/servers.mjs'
import { printTargets } from './lib/targets.mjs'
import { load } from './load.mjs'

const { seconds, rounds, small, large } = wholeNumbers({ seconds: [10, 1, 120], rounds: [3, 1, 50], small: [20_000, 2000, 200_000], large: [200_000, 0, 10_000_000] })
// The driver makes a key for each flow beforehand, so this is the highest rate that lasts a whole round.
const MAX_FLOWS_PER_SECOND = 800
const [CONNECTIONS, FIRST_SECONDS, PEER_WARMUP_SECONDS, TO_REVOKE] = [16, 15, 30, small / 2]
const servers = []
const mid = (runs, field = 'flowsPerSecond') => median(runs.map((run) => run[field]))

async function measure({ name, createOffer, pids }, label, options) {
  const result = await load({ createOffer, pids, concurrency: CONNECTIONS, seconds, flows: (options?.seconds ?? seconds) * MAX_FLOWS_PER_SECOND, ...options })
  console.error(`${name}, ${label}: ${result.flowsPerSecond} flows/s, ${result.serverCpuMsPerFlow} ms of CPU a flow, p99 ${result.p99Ms} ms`)
  if (result.errors) throw new Error(`Some flows failed, so no figure counts: ${JSON.stringify(result.errorKinds)}`)
  return result
}

async function fill(issuant, credentials, concurrency) {
  while (issuant.posted() < credentials) {
    await measure(issuant, `filling from ${issuant.posted()}`, { concurrency, seconds: 300, flows: Math.min(20_000, credentials - issuant.posted()) })
  }
}

/** Takes the cases by turns, so that a slow minute falls on all of them. */
async function alternate(cases) {
  const runs = cases.map(() => [])
  for (let round = 0; round < rounds; round++) {
    for (const [index, run] of cases.entries()) runs[index].push(await run())
  }
  return runs
}

async function run() {
  const loadAtStart = loadavg()[0]
  const credo = await start.credo()
  servers.push(credo)
  await measure(credo, 'warm-up', { seconds: PEER_WARMUP_SECONDS })

  const issuant = await start.issuant((n) => (n <= TO_REVOKE ? 'Withdrawn' : 'Kept'))
  servers.push(issuant)
  await issuant.restart() // the very first start makes the database, and is like no other
  const readySeconds = await issuant.restart()
  const first = await measure(issuant, 'just started', { seconds: FIRST_SECONDS })
  await fill(issuant, small, CONNECTIONS)

  const at = (concurrency) => () => measure(issuant, `${concurrency} connections`, { concurrency })
  const peer = () => measure(credo, `${CONNECTIONS} connections`)
  const [ours, theirs, at64, at256] = await alternate([at(CONNECTIONS), peer, at(64), at(256)])
  const byFilter = await revokeByFilter(issuant, 'Withdrawn', TO_REVOKE)
  const oneByOne = await revokeOneByOne(issuant, TO_REVOKE / 5)
  const list = await statusListUrl(issuant)
  const [lists, lives] = await alternate([list, `${issuant.url}/health/live`].map((url) => () => fetchRate(url, 3, CONNECTIONS)))

  await fill(issuant, large, 256)
  // Minutes have passed, and a shared machine's speed drifts, so Credo is the yardstick again.
  const [full, theirsLater] = large ? await alternate([at(CONNECTIONS), peer]) : []
  const residentMb = Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${issuant.pids[0]}/status`, 'utf8'))[1]) / 1024
  const kilobytes = parseInt(execFileSync('du', ['-sk', join(issuant.dataDir, 'postgres', 'base')], { encoding: 'utf8' }))

  const rows = [['Credo', theirs], ['Issuant', ours], ['Issuant, 64 connections', at64], ['Issuant, 256 connections', at256], [`Issuant, first ${FIRST_SECONDS} s`, [first]], [`Issuant, ${large} credentials`, full], ['Credo, beside that', theirsLater]]
  console.log(`${availableParallelism()} cores of ${cpus()[0].model}, load ${loadAtStart.toFixed(1)} at the start. Medians of ${rounds} × ${seconds} s.

| Whole flows | A second | p50 ms | p99 ms | CPU ms each |
|---|--:|--:|--:|--:|
${rows.filter(([, runs]) => runs).map(([name, runs]) => `| ${name} | ${['flowsPerSecond', 'p50Ms', 'p99Ms'].map((field) => mid(runs, field).toFixed(0)).join(' | ')} | ${mid(runs, 'serverCpuMsPerFlow').toFixed(1)} |`).join('\n')}

Status lists: ${median(lists).toFixed(0)} a second. Revocations: ${byFilter.toFixed(0)} a second by filter, ${oneByOne.toFixed(0)} one by one. Database: ${(kilobytes / issuant.posted()).toFixed(1)} KB a credential.
`)
  printTargets([
    ["Rate against Credo's", mid(ours) / mid(theirs), 'at least', 4],
    ["p99 against Credo's", mid(ours, 'p99Ms') / mid(theirs, 'p99Ms'), 'under', 0.5],
    ["CPU a flow against Credo's", mid(ours, 'serverCpuMsPerFlow') / mid(theirs, 'serverCpuMsPerFlow'), 'under', 0.33],
    ['Rate at 64 connections against 16', mid(at64) / mid(ours), 'at least', 0.9],
    ['Rate at 256 connections against 16', mid(at256) / mid(ours), 'at least', 0.9],
    ...(full ? [[`Rate at ${large} credentials against ${small}, each over Credo's`, mid(full) / mid(theirsLater) / (mid(ours) / mid(theirs)), 'at least', 0.8]] : []),
    [`First ${FIRST_SECONDS} s against a warm Credo`, first.flowsPerSecond / mid(theirs), 'at least', 1],
    ['Unchanged status list against `/health/live`', median(lists) / median(lives), 'at least', 0.5],
    [`Revoking ${TO_REVOKE} by filter against one by one`, byFilter / oneByOne, 'at least', 5],
    ["The service's memory after load, MB", residentMb, 'under', 300],
    ['Seconds to ready, with its PostgreSQL', readySeconds, 'under', 5.5],
  ])
}

const stopAll = () => Promise.all(servers.map(({ stop }) => stop()))
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stopAll().finally(() => process.exit(1)))
await run().finally(stopAll)
