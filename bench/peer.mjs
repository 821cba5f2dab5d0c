// node peer.mjs <port>: the Credo issuer, on a durable SQLite file
//   POST /offers {txCode?: true} -> {offerUri, txCode?}
//   POST /revoke {uri, idx}
//   POST /requests {signed?: true} -> {requestUri, id}, GET /requests/:id -> {state}
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { createServer } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

const self = fileURLToPath(import.meta.url)

/** Starts the peer in its own process. @returns {Promise<{url, pid, post(path, json), stop()}>} */
export async function startPeer(port) {
  const child = fork(self, [port], { env: { ...process.env, NODE_ENV: 'production' }, execArgv: [] })
  const exited = once(child, 'exit')
  await Promise.race([once(child, 'message'), exited.then(() => Promise.reject(new Error('Credo did not start')))])
  const url = `http://127.0.0.1:${port}`
  return {
    url,
    pid: child.pid,
    async post(path, json = {}) {
      const response = await fetch(url + path, { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(json) })
      if (!response.ok) throw new Error(`POST ${path}: ${response.status} ${await response.text()}`)
      return response.json()
    },
    stop: () => (child.kill(), exited),
  }
}

async function serve(port) {
  if (!port) throw new Error('usage: node peer.mjs <port>')
  for (const event of ['SIGINT', 'SIGTERM', 'disconnect']) process.on(event, () => process.exit())
  const folder = mkdtempSync(join(tmpdir(), 'credo-peer-'))
  process.on('exit', () => rmSync(folder, { recursive: true }))
  const dbFile = join(folder, 'records.db')
  const origin = `http://127.0.0.1:${port}`
  const { createHandler } = await import('./peers/credo.mjs')
  const server = createServer({ keepAliveTimeout: 60_000 }, await createHandler({ origin, dbFile }))
  server.listen(port, '127.0.0.1', () => (process.send ? process.send('ready') : console.log(`Credo on ${origin}`)))
}

if (process.argv[1] === self) await serve(Number(process.argv[2]))
