// Makes a long audit log from a real one, in far less time than issuing it would take.
import { createHash, generateKeyPairSync, sign } from 'node:crypto'
import { closeSync, openSync, readFileSync, writeSync } from 'node:fs'

const ORIGIN = 'bench.example/audit'
const UUID = /\b([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{6})([0-9a-f]{6})\b/g
const [LEAF, NODE, ED25519] = [Buffer.of(0), Buffer.of(1), Buffer.of(1)]
const sha256 = (...parts) => parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest()

/**
 * Writes the catalogue's events once, and all the others `copies` times, each time with new ids.
 * @returns {string} the key that verifies the new log
 */
export function repeatLog(source, copies, target) {
  const entries = readFileSync(source, 'utf8').split('\n').slice(1, -1).map((line) => line.slice(line.indexOf('"entry":') + 8, -1))
  const inCatalogue = `"stream":"${JSON.parse(entries[0]).stream}"`
  const [catalogue, others] = [entries.filter((entry) => entry.includes(inCatalogue)), entries.filter((entry) => !entry.includes(inCatalogue))]
  const kept = new Set(catalogue.join().match(UUID))
  const size = catalogue.length + copies * others.length
  const { key, header } = newSigner()

  const [file, peaks] = [openSync(target, 'w'), []]
  let index = 0
  function append(entry) {
    const hash = sha256(LEAF, entry)
    peaks.push(hash)
    for (let place = index; place & 1; place >>= 1) peaks.push(sha256(NODE, ...peaks.splice(-2)))
    writeSync(file, `{"index":${index++},"hash":"${hash.toString('base64')}","entry":${entry}}\n`)
  }

  // A header's length does not depend on its root, which is known only at the end.
  writeSync(file, header(size, sha256()))
  catalogue.forEach(append)
  for (let copy = 0; copy < copies; copy++) {
    const renamed = (id, start, end) => (kept.has(id) ? id : start + (parseInt(end, 16) ^ copy).toString(16).padStart(6, '0'))
    for (const entry of others) append(entry.replace(UUID, renamed).replace(/\d+/, index + 1))
  }
  writeSync(file, header(size, peaks.reduceRight((right, left) => sha256(NODE, left, right))), 0)
  closeSync(file)
  return key
}

function newSigner() {
  const { publicKey, privateKey } = generateKeyPairSync('ed25519')
  const encoded = Buffer.concat([ED25519, Buffer.from(publicKey.export({ format: 'jwk' }).x, 'base64url')])
  const id = sha256(`${ORIGIN}\n`, encoded).subarray(0, 4)
  function header(size, root) {
    const text = `${ORIGIN}\n${size}\n${root.toString('base64')}\n`
    const signature = Buffer.concat([id, sign(null, Buffer.from(text), privateKey)]).toString('base64')
    return `${JSON.stringify({ format: 'issuant-audit-log', version: 1, checkpoint: `${text}\n— ${ORIGIN} ${signature}\n` })}\n`
  }
  return { key: `${ORIGIN}+${id.toString('hex')}+${encoded.toString('base64')}`, header }
}
