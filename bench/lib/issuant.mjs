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

/** @returns {Promise<{url: string, key: string, dataDir: string, pids: number[], stop(): Promise<void>}>} pids: the service and the postmaster */
export async function startIssuant() {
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
  }
  const service = spawn('dotnet', [PROGRAM, 'serve'], { env, stdio: ['ignore', 'pipe', 'pipe'] })
  const exited = once(service, 'exit')
  let log = ''
  for (const output of [service.stdout, service.stderr]) output.on('data', (chunk) => (log = (log + chunk).slice(-LOG_TAIL)))

  async function stop() {
    service.kill()
    await exited
    rmSync(dataDir, { recursive: true, force: true, maxRetries: 10 })
  }

  try {
    const deadline = Date.now() + START_TIMEOUT_MS
    while (!(await isReady(url))) {
      const ended = (service.exitCode ?? service.signalCode) !== null
      if (ended || Date.now() > deadline) throw new Error(`Issuant did not become ready:\n${log}`)
      await sleep(100)
    }
    const postmaster = parseInt(readFileSync(join(dataDir, 'postgres', 'postmaster.pid'), 'utf8'))
    return { url, key, dataDir, pids: [service.pid, postmaster], stop }
  } catch (error) {
    await stop()
    throw error
  }
}

const isReady = (url) => fetch(`${url}/health/ready`, { signal: AbortSignal.timeout(5000) }).then(({ ok }) => ok, () => false)
