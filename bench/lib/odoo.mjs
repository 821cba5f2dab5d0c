// The real Odoo of tests/Odoo, filled with fictional people, behind a proxy that notes each call.
import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { rmSync } from 'node:fs'
import http from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { buffer, json } from 'node:stream/consumers'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { freePort } from './ports.mjs'

const SCRIPT = fileURLToPath(new URL('../../tests/Odoo/start', import.meta.url))
const ADMINISTRATOR = 2
const execute = promisify(execFile)

/** The nth person has the id FIRST_PERSON + n, and the nth entitlement the id n. */
export const FIRST_PERSON = 1000
export const VALID_UNTIL = `${new Date().getUTCFullYear() + 5}-03-31`

export async function startOdoo() {
  const port = await freePort()
  const postgresPort = await freePort()
  const folder = join(tmpdir(), `issuant-bench-odoo-${port}`)
  const env = { ...process.env, WORK: folder, PORT: port, PGPORT: postgresPort }
  await execute(SCRIPT, [], { env })

  const calls = []
  const proxy = http.createServer((request, response) => forward(request, response, port, calls))
  await once(proxy.listen(0, '127.0.0.1'), 'listening')

  async function call(model, method, positional, named = {}) {
    const args = ['odoo', ADMINISTRATOR, 'admin', model, method, positional, named]
    const body = JSON.stringify({ params: { service: 'object', method: 'execute_kw', args } })
    const { result, error } = await json(await post(port, '/jsonrpc', body))
    if (error) throw new Error(error.data.debug)
    return result
  }

  const psql = ['-Xq', '-v', 'ON_ERROR_STOP=1', '-h', '127.0.0.1', '-p', postgresPort, '-U', 'postgres', 'odoo']
  const sql = (text) => execute('psql', [...psql, '-c', text])

  async function stop() {
    proxy.close()
    await execute(SCRIPT, ['stop'], { env })
    // The servers ran as other users, whose files only root may delete.
    if (process.getuid() === 0) rmSync(folder, { recursive: true, force: true, maxRetries: 10 })
  }

  return { url: `http://127.0.0.1:${proxy.address().port}`, calls, call, sql, stop }
}

/** Approved entitlements of one cycle, each for a person with a phone. All were written yesterday. */
export async function fill(odoo, count) {
  const [currency] = await odoo.call('res.currency', 'search', [[['name', '=', 'USD']]])
  const program = await odoo.call('spp.program', 'create', [{ name: 'Cash Transfer', currency_id: currency }])
  const cycle = await odoo.call('spp.cycle', 'create', [{ name: 'First Quarter', program_id: program }])
  const numbers = `from generate_series(1, ${count}) n`
  const yesterday = `now() - interval '1 day'`
  await odoo.sql(`
    insert into res_partner (id, commercial_partner_id, name, display_name, given_name, family_name,
      type, active, is_registrant, write_date)
    select ${FIRST_PERSON} + n, ${FIRST_PERSON} + n, 'Person ' || n, 'Person ' || n, 'Person', 'Number ' || n,
      'contact', true, true, ${yesterday} ${numbers};
    insert into spp_phone_number (partner_id, phone_no, phone_sanitized, write_date)
    select ${FIRST_PERSON} + n, '+12025550142', '+12025550142', ${yesterday} ${numbers};
    insert into spp_entitlement (id, code, state, partner_id, cycle_id, initial_amount, valid_until, write_date)
    select n, 'ENT-' || n, 'approved', ${FIRST_PERSON} + n, ${cycle}, 500.25, '${VALID_UNTIL}', ${yesterday} ${numbers};
    analyze`)
}

function post(port, path, body) {
  const headers = { 'content-type': 'application/json', 'content-length': Buffer.byteLength(body) }
  return new Promise((resolve, reject) => {
    const request = http.request({ host: '127.0.0.1', port, path, method: 'POST', headers, agent: false }, resolve)
    request.on('error', reject).end(body)
  })
}

async function forward(request, response, port, calls) {
  try {
    const body = await buffer(request)
    const [, , , model, method, , named] = JSON.parse(body).params?.args ?? []
    calls.push({ at: performance.now(), model, method, fields: named?.fields ?? [] })

    const answer = await post(port, request.url, body)
    answer.pipe(response.writeHead(answer.statusCode, answer.headers))
  } catch {
    response.destroy()
  }
}
