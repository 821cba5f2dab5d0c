// `issuant audit verify` beside a projection rebuild, and on a log many times as long. See docs/benchmarks.md.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { availableParallelism, cpus, tmpdir, totalmem } from 'node:os'
import { join } from 'node:path'
import { repeatLog } from './lib/audit-log.mjs'
import { PROGRAM } from './lib/issuant.mjs'
import { median, wholeNumbers } from './lib/numbers.mjs'
import { psql } from './lib/psql.mjs'
import * as start from './lib/servers.mjs'
import { printTargets } from './lib/targets.mjs'
import { load } from './load.mjs'

// Name: [default, least, most].
const NUMBERS = { small: [100_000, 100, 500_000], large: [1_000_000, 100, 10_000_000], rounds: [3, 1, 20] }
const EVENTS_PER_FLOW = 4
const LOG_LOCK = 0x4973_7375_0003 // AdvisoryLocks.AuditLog
const FLOWS_AT_A_TIME = 10_000

function readOptions() {
  const options = wholeNumbers(NUMBERS)
  if (options.large < 2 * options.small) throw new Error('--large must be at least twice --small')
  return options
}

/** Runs a command to its end. The kernel keeps the peak, so a look can miss only its last few milliseconds. */
async function issuant(args, settings = {}) {
  // The caller's own settings could point a rebuild at a real database.
  const inherited = Object.entries(process.env).filter(([name]) => !/^(Issuant|ConnectionStrings)(_|:)/i.test(name))
  const began = performance.now()
  const child = spawn('dotnet', [PROGRAM, ...args], { env: { ...Object.fromEntries(inherited), ...settings }, stdio: ['ignore', 'pipe', 'pipe'] })
  running.add(child)
  let [output, errors, peakKib] = ['', '', 0]
  child.stdout.on('data', (chunk) => (output += chunk))
  child.stderr.on('data', (chunk) => (errors = (errors + chunk).slice(-2000)))
  const watch = setInterval(() => {
    try {
      peakKib = Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1])
    } catch {
      // it has just ended
    }
  }, 20)
  const [code] = await once(child, 'close')
  clearInterval(watch)
  running.delete(child)
  if (code !== 0) throw new Error(`issuant ${args[0]} ${args[1]} failed:\n${errors}`)
  return { output, seconds: (performance.now() - began) / 1000, peakMb: (peakKib * 1024) / 1e6 }
}

async function issue({ createOffer, posted }, flows) {
  while (posted() < flows) {
    const { errors, errorKinds } = await load({ createOffer, flows: Math.min(FLOWS_AT_A_TIME, flows - posted()), seconds: 300, sample: 2 })
    if (errors) throw new Error(`Some flows failed: ${Object.keys(errorKinds)[0]}`)
    console.error(`${posted()} of ${flows} credentials issued`)
  }
}

async function verify(file, logKey, credentials) {
  const run = await issuant(['audit', 'verify', file, '--log-key', logKey, '--format', 'json'])
  const { checkpoint, totals } = JSON.parse(run.output)
  const { valid } = totals.credentials.EntitlementCredential
  if (valid !== credentials) throw new Error(`The replay found ${valid} valid credentials, not ${credentials}.`)
  return { ...run, events: checkpoint.size }
}

async function rebuild({ dataDir, key }) {
  const run = await issuant(['projections', 'rebuild'], { Issuant__DataDir: dataDir, Issuant__AdminKey: key })
  return { ...run, events: Number(/from (\d+) events/.exec(run.output)[1]) }
}

/** Short bursts of flows by turns, with the log's writer at work and kept waiting at its lock. */
async function logCost({ createOffer, pids, dataDir }) {
  const sql = psql(dataDir)
  const settle = () => sql('select pg_sleep(2.5)')
  const burst = async () => (await load({ createOffer, pids, seconds: 3, flows: 3000, sample: 1 })).flowsPerSecond
  const [logging, paused] = [[], []]
  for (let round = 0; round < 5; round++) {
    await settle()
    logging.push(await burst())
    await settle()
    const held = sql(`select pg_advisory_lock(${LOG_LOCK})`, 'select pg_sleep(4.5)')
    paused.push(await burst())
    await held
  }
  return `Flows a second: ${median(logging).toFixed(0)} with the log's writer at work, ${median(paused).toFixed(0)} with it kept waiting.`
}

function summary(runs) {
  const [seconds, { events }] = [median(runs.map((run) => run.seconds)), runs[0]]
  return { events, seconds, rate: events / seconds, peakMb: Math.max(...runs.map(({ peakMb }) => peakMb)) }
}

function report(rebuilt, small, large, rounds) {
  console.log('| Command | Events | Seconds | Events/s | Peak MB |\n|---|--:|--:|--:|--:|')
  for (const [name, { events, seconds, rate, peakMb }] of [['projections rebuild', rebuilt], ['audit verify', small], ['audit verify', large]]) {
    console.log(`| \`${name}\` | ${events} | ${seconds.toFixed(1)} | ${rate.toFixed(0)} | ${peakMb.toFixed(0)} |`)
  }
  console.log()
  printTargets([
    ['Rate of verifying against rebuilding', small.rate / rebuilt.rate, 'at least', 5],
    ['Time per event, large log against small', small.rate / large.rate, 'under', 1.2],
    ['Peak memory for the large log, MB', large.peakMb, 'under', 500],
  ])
  console.log(`\nMedian times of ${rounds}, and the highest peak. ${availableParallelism()} cores (${cpus()[0]?.model}), ${Math.round(totalmem() / 2 ** 30)} GiB.`)
}

async function measure({ small, large, rounds }) {
  const [flows, copies] = [Math.ceil(small / EVENTS_PER_FLOW), Math.round(large / small)]
  const [exported, repeated] = [join(folder, 'small.jsonl'), join(folder, 'large.jsonl')]
  service = await start.issuant()
  await issue(service, flows)
  await issuant(['audit', 'export', '--out', exported, '--url', service.url], { ISSUANT_KEY: service.key })
  const logKey = (await (await fetch(`${service.url}/audit/key`)).text()).trim()
  const repeatedKey = repeatLog(exported, copies, repeated)

  const runs = [[], [], []]
  for (let round = 1; round <= rounds; round++) {
    runs[0].push(await rebuild(service))
    runs[1].push(await verify(exported, logKey, flows))
    runs[2].push(await verify(repeated, repeatedKey, flows * copies))
    console.error(`Round ${round}: ${runs.map((each) => `${each.at(-1).seconds.toFixed(1)} s`).join(', ')}`)
  }
  report(...runs.map(summary), rounds)
  console.log(await logCost(service))
}

let service
const running = new Set()
const folder = mkdtempSync(join(tmpdir(), 'issuant-audit-bench-'))
async function cleanUp() {
  for (const child of running) child.kill()
  await service?.stop()
  rmSync(folder, { recursive: true, force: true })
}

for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => cleanUp().finally(() => process.exit(1)))
try {
  await measure(readOptions())
} catch (error) {
  console.error(error.message)
  process.exitCode = 1
} finally {
  await cleanUp()
}
