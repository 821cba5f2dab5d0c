// The Release build of `issuant serve`, on its own throwaway PostgreSQL.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { randomId } from './keys.mjs'
import { freePort } from './ports.mjs'

export const PROGRAM = fileURLToPath(new URL('../../artifacts/bin/Api/release/issuant.dll', import.meta.url))
const START_TIMEOUT_MS = 120_000
const LOG_TAIL = 4000

/** @returns {Promise<{url: string, key: string, dataDir: string, pids: number[], stop(): Promise<void>, restart(): Promise<number>}>} pids: the service and the postmaster; restart gives its seconds to ready */
export async function startIssuant(settings = {}) {
  const [url, key] = [`http://127.0.0.1:${await freePort()}`, randomId()]
  const dataDir = mkdtempSync(join(tmpdir(), 'issuant-bench-'))
  // The caller's own settings could point the load at a real database.
  const inherited = Object.entries(process.env).filter(([name]) => !/^(Issuant|ConnectionStrings)(__|:)/i.test(name))
  const env = {
    ...Object.fromEntries(inherited),
    ASPNETCORE_URLS: url,
    Issuant__DataDir: dataDir,
    Issuant__AdminKey: key,
    Issuant__RateLimits__Enabled: 'false',
    ...settings,
  }
  const pids = []
  let [service, exited, log] = [null, null, '']

  async function launch() {
    const began = performance.now()
    service = spawn('dotnet', [PROGRAM, 'serve'], { env, stdio: ['ignore', 'pipe', 'pipe'] })
    exited = once(service, 'exit')
    for (const output of [service.stdout, service.stderr]) output.on('data', (chunk) => (log = (log + chunk).slice(-LOG_TAIL)))
    while (!(await isReady(url))) {
      const ended = (service.exitCode ?? service.signalCode) !== null
      if (ended || performance.now() - began > START_TIMEOUT_MS) throw new Error(`Issuant did not become ready:\n${log}`)
      await sleep(100)
    }
    pids.splice(0, 2, service.pid, parseInt(readFileSync(join(dataDir, 'postgres', 'postmaster.pid'), 'utf8')))
    return (performance.now() - began) / 1000
  }

  const halt = () => (service.kill(), exited)
  const stop = () => halt().then(() => rmSync(dataDir, { recursive: true, force: true, maxRetries: 10 }))
  await launch().catch((error) => stop().then(() => Promise.reject(error)))
  return { url, key, dataDir, pids, stop, restart: () => halt().then(launch) }
}

const isReady = (url) => fetch(`${url}/health/ready`, { signal: AbortSignal.timeout(5000) }).then(({ ok }) => ok, () => false)
