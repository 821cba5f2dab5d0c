// CPU time per presentation: POST /api/v1/verify beside @sd-jwt/sd-jwt-vc, on the same input. Options are in README.md.
import { createPublicKey, verify } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { availableParallelism, cpus } from 'node:os'
import { SDJwtVcInstance } from '@sd-jwt/sd-jwt-vc'
import { cpuMs } from './lib/cpu.mjs'
import { startIssuant } from './lib/issuant.mjs'
import { confirmedKey, decode, encode, hash, newKey, randomId, sign } from './lib/keys.mjs'
import { median, wholeNumbers } from './lib/numbers.mjs'
import { get, issuerKey } from './lib/resolve.mjs'

// Name: [default, least, most].
const NUMBERS = { holders: [200, 1, 5000], seconds: [10, 1, 120], rounds: [3, 1, 50], connections: [16, 1, 512], warmup: [45, 0, 120] }
const AUDIENCE = 'https://shop.example'

async function post(path, json) {
  const headers = { authorization: `Bearer ${service.key}`, 'content-type': 'application/json' }
  const response = await fetch(service.url + path, { method: 'POST', headers, body: JSON.stringify(json) })
  if (!response.ok) throw new Error(`POST ${path}: ${response.status} ${await response.text()}`)
  return response.json()
}

async function issue(id) {
  const [sample, key] = [JSON.parse(readFileSync(new URL('../samples/entitlement.json', import.meta.url))), newKey()]
  await post('/api/v1/records/spp.entitlement', { ...sample, code: `ENT-${id}`, partner_id: { ...sample.partner_id, id } })
  const { data } = await post('/graphql', {
    query: 'mutation($input: IssueCredentialInput!) { issueCredential(input: $input) { encoded } }',
    variables: { input: { credentialType: 'EntitlementCredential', recordKey: `ENT-${id}`, holderDid: `did:jwk:${encode(key.publicJwk)}` } },
  })
  return { key, credential: data.issueCredential.encoded }
}

async function present({ key, credential }) {
  const holder = new SDJwtVcInstance({ hasher: hash, kbSignAlg: 'ES256', kbSigner: (data) => sign(key, data).toString('base64url') })
  const payload = { iat: Math.floor(Date.now() / 1000), aud: AUDIENCE, nonce: randomId(16) }
  return { presentation: await holder.present(credential, { amount: true, programName: true }, { kb: { payload } }), audience: AUDIENCE, nonce: payload.nonce }
}

/** The library at its best: in this process, with the issuer's key imported and the status lists fetched beforehand. */
async function library(holders, options = {}) {
  const [{ kid }, { iss }] = holders[0].credential.split('.', 2).map(decode)
  const imported = (jwk) => createPublicKey({ key: jwk, format: 'jwk' })
  const signedBy = (key, data, signature) => verify('sha256', Buffer.from(data), { key, dsaEncoding: 'ieee-p1363' }, Buffer.from(signature, 'base64url'))
  const [key, lists] = [imported(await issuerKey(iss, kid)), new Map()]
  for (const uri of new Set(holders.map(({ credential }) => decode(credential.split('.')[1]).status.status_list.uri))) lists.set(uri, await (await get(uri, '*/*')).text())

  const instance = new SDJwtVcInstance({
    hasher: hash,
    verifier: (data, signature) => signedBy(key, data, signature),
    kbVerifier: (data, signature, { cnf }) => signedBy(imported(confirmedKey(cnf)), data, signature),
    statusListFetcher: (uri) => lists.get(uri),
  })
  return {
    cpuMs: () => (process.cpuUsage().user + process.cpuUsage().system) / 1000,
    claimsOf: async ({ presentation, nonce }) => (await instance.verify(presentation, { keyBindingNonce: nonce, ...options })).payload,
  }
}

async function measure(verifier, inputs, seconds, connections) {
  let done = 0
  const [end, before] = [Date.now() + seconds * 1000, verifier.cpuMs()]
  await Promise.all(Array.from({ length: connections }, async () => {
    while (Date.now() < end) {
      if (!(await verifier.claimsOf(inputs[done++ % inputs.length]))?.amount) throw new Error(`${verifier.name} refused a good presentation.`)
    }
  }))
  return (verifier.cpuMs() - before) / done
}

async function compare({ holders: count, seconds, rounds, connections, warmup }) {
  service = await startIssuant()
  const holders = []
  for (let id = 1; id <= count; id++) holders.push(await issue(id))
  const verifiers = [
    { name: 'Issuant, with HTTP and PostgreSQL', cpuMs: () => cpuMs(service.pids), claimsOf: async (input) => (await post('/api/v1/verify', input)).claims },
    { name: '`@sd-jwt/sd-jwt-vc`', ...(await library(holders)) },
    { name: 'The same, with no status check', ...(await library(holders, { disableStatusVerification: true })) },
  ].map((verifier) => ({ ...verifier, runs: [] }))

  for (let round = warmup ? 0 : 1; round <= rounds; round++) {
    for (const verifier of verifiers) {
      // Made afresh, because a key binding lasts five minutes.
      const inputs = await Promise.all(holders.map(present))
      if (await verifier.claimsOf({ ...inputs[0], nonce: 'another' }).catch(() => undefined)) throw new Error(`${verifier.name} accepted a wrong nonce.`)
      const ms = await measure(verifier, inputs, round ? seconds : warmup, connections)
      if (round) verifier.runs.push(ms)
      console.error(`${verifier.name}, ${round ? `round ${round}` : 'warm-up'}: ${ms.toFixed(2)} ms`)
    }
  }

  console.log('| Verifier | CPU ms per presentation |\n|---|--:|')
  for (const { name, runs } of verifiers) console.log(`| ${name} | ${median(runs).toFixed(2)} |`)
  console.log(`\nMedians of ${rounds} × ${seconds} s, ${connections} at a time. ${availableParallelism()} cores (${cpus()[0]?.model}), Node.js ${process.versions.node}.`)
  if (median(verifiers[0].runs) >= median(verifiers[1].runs)) throw new Error('The target was missed.')
}

let service
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => Promise.resolve(service?.stop()).finally(() => process.exit(1)))
try {
  await compare(wholeNumbers(NUMBERS))
} catch (error) {
  console.error(error.message)
  process.exitCode = 1
} finally {
  await service?.stop()
}
