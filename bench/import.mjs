// Times `issuant import` at two sizes, beside a bare Marten bulk append on the same PostgreSQL.
import { execFile } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { availableParallelism, cpus, loadavg } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { cpuMs } from './lib/cpu.mjs'
import { PROGRAM, startIssuant } from './lib/issuant.mjs'
import { peakMb } from './lib/memory.mjs'
import { wholeNumbers } from './lib/numbers.mjs'
import { printTargets } from './lib/targets.mjs'

const BASELINE = fileURLToPath(new URL('../artifacts/bin/Baseline/release/Issuant.Baseline.dll', import.meta.url))
const HEADER = 'code,partner_id/.id,partner_id/name,partner_id/mobile,partner_id/email,program_id/.id,program_id/name,cycle_id/name,initial_amount,currency_id/name,valid_from,valid_until,state'
const EVENTS_IN_ROW = 2 // the record and its offer
const execute = promisify(execFile)

const { small, large, warmup } = wholeNumbers({ small: [10_000, 1, 1_000_000], large: [100_000, 1, 1_000_000], warmup: [5000, 1, 100_000] })

/** Fictional entitlements, each for a person of its own. */
function writeRows(path, first, count) {
  const until = `${new Date().getUTCFullYear() + 5}-03-31`
  const row = (n) => `ENT-${n},${n},Person ${n},'+12025550142,p${n}@example.org,7,Cash Transfer,First Quarter,${500 + (n % 900)}.25,PHP,2026-01-01,${until},approved`
  writeFileSync(path, [HEADER, ...Array.from({ length: count }, (_, i) => row(first + i))].join('\n'))
  return path
}

async function timeImport(issuant, file, rows, expected) {
  const family = [process.pid, ...issuant.pids]
  const [cpuBefore, started] = [cpuMs(family), performance.now()]
  const env = { ...process.env, ISSUANT_URL: issuant.url, ISSUANT_KEY: issuant.key }
  const running = execute('dotnet', [PROGRAM, 'import', file, '--model', 'spp.entitlement'], { env })
  let commandMb = 0
  const watch = setInterval(() => (commandMb = Math.max(commandMb, peakMb(running.child.pid))), 50)
  const { stdout } = await running.finally(() => clearInterval(watch))
  const seconds = (performance.now() - started) / 1000
  if (stdout.trim() !== expected) throw new Error(`Expected "${expected}", got "${stdout.trim()}".`)
  return { rate: rows / seconds, cpu: (cpuMs(family) - cpuBefore) / rows, commandMb, serviceMb: peakMb(issuant.pids[0]) }
}

async function measure(rows, withBaseline) {
  const issuant = await startIssuant()
  try {
    const load = (file, count) => timeImport(issuant, file, count, `new ${count}, changed 0, unchanged 0, offered ${count}, revoked 0, refused 0`)
    console.error(`Importing ${rows} rows, after ${warmup} to warm up.`)
    await load(writeRows(join(issuant.dataDir, 'warmup.csv'), rows + 1, warmup), warmup)
    const file = writeRows(join(issuant.dataDir, 'rows.csv'), 1, rows)
    const fresh = await load(file, rows)
    const again = await timeImport(issuant, file, rows, `new 0, changed 0, unchanged ${rows}, offered 0, revoked 0, refused 0`)
    const bare = withBaseline && Number((await execute('dotnet', [BASELINE, join(issuant.dataDir, 'postgres.connection'), `${rows}`])).stdout)
    return { rows, fresh, again, bare }
  } finally {
    await issuant.stop()
  }
}

const loadAtStart = loadavg()[0]
const [few, many] = [await measure(small, false), await measure(large, true)]
const line = (name, { rate, cpu, commandMb, serviceMb }) => `| ${name} | ${rate.toFixed(0)} | ${cpu.toFixed(2)} | ${commandMb.toFixed(0)} | ${serviceMb.toFixed(0)} |`
const targets = [
  ['Event rate against the bare append', (many.fresh.rate * EVENTS_IN_ROW) / many.bare, 'at least', 0.5],
  ['Unchanged against new', many.again.rate / many.fresh.rate, 'at least', 2],
  [`Time per row, ${large} against ${small}`, few.fresh.rate / many.fresh.rate, 'under', 1.25],
  ['Peak memory of the command, likewise', many.fresh.commandMb / few.fresh.commandMb, 'under', 1.5],
  ['Peak memory of the service, likewise', many.fresh.serviceMb / few.fresh.serviceMb, 'under', 1.5],
]

console.log(`${availableParallelism()} cores of ${cpus()[0].model}, load ${loadAtStart.toFixed(1)} at the start.

| File | Rows/s | CPU ms a row | Command, peak MB | Service, peak MB |
|---|---|---|---|---|
${[few, many].flatMap(({ rows, fresh, again }) => [line(`${rows} new`, fresh), line(`${rows} unchanged`, again)]).join('\n')}

Bare Marten append: ${many.bare.toFixed(0)} events/s. Import: ${(many.fresh.rate * EVENTS_IN_ROW).toFixed(0)} events/s.
`)
printTargets(targets)
