import { execFile } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'

/** Gives sql(...statements), which runs them in one session of a data folder's private PostgreSQL. */
export function psql(dataDir) {
  const given = Object.fromEntries(readFileSync(join(dataDir, 'postgres.connection'), 'utf8').trim().split(';').map((pair) => pair.split('=')))
  const env = { PATH: process.env.PATH, PGHOST: given.Host, PGPORT: given.Port ?? '5432', PGUSER: given.Username, PGPASSWORD: given.Password, PGDATABASE: given.Database, PGOPTIONS: '-c jit=off' }
  return async (...statements) => (await promisify(execFile)('psql', ['-XAtq', '-v', 'ON_ERROR_STOP=1', ...statements.flatMap((text) => ['-c', text])], { env })).stdout.trim()
}
