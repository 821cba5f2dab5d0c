import http from 'node:http'
import { getListFromStatusListJWT } from '@sd-jwt/jwt-status-list'
import { SDJwtVcInstance } from '@sd-jwt/sd-jwt-vc'
import { cpuMs } from './lib/cpu.mjs'
import { newKey, signJwt } from './lib/keys.mjs'
import { isLoopback, wellKnown } from './lib/resolve.mjs'
import { verify } from './lib/verify.mjs'

const GRANT = 'urn:ietf:params:oauth:grant-type:pre-authorized_code'
const [MAX_FLOWS, MAX_SECONDS] = [200_000, 300]
const round = (value) => Math.round(value * 100) / 100

/** request(url, {method?, json?, form?, headers?}) -> parsed JSON; throws unless 2xx. */
const requester = (agent) => (url, { json, form, headers, method = json || form ? 'POST' : 'GET' } = {}) =>
  new Promise((resolve, reject) => {
    if (!isLoopback(url)) throw new Error(`not loopback: ${url}`)
    const body = json ? JSON.stringify(json) : form && String(new URLSearchParams(form))
    const type = body && { 'content-type': json ? 'application/json' : 'application/x-www-form-urlencoded' }
    const req = http.request(url, { agent, method, headers: { ...type, ...headers } }, (res) => {
      let text = ''
      res.setEncoding('utf8').on('data', (chunk) => (text += chunk)).on('error', reject).on('end', () => {
        if (res.statusCode < 300) resolve(text)
        else reject(new Error(`${method} ${res.statusCode} ${text.slice(0, 120)}`))
      })
    })
    req.on('timeout', () => req.destroy(new Error('timeout'))).on('error', reject).end(body)
  }).then(JSON.parse)

async function discover(request, issuer) {
  const metadata = await request(wellKnown(issuer, 'openid-credential-issuer'))
  const server = await request(wellKnown(metadata.authorization_servers?.[0] ?? issuer, 'oauth-authorization-server'))
  return { ...metadata, token_endpoint: server.token_endpoint }
}

async function flow(request, createOffer, issuers, key) {
  const { offerUri, txCode } = await createOffer(request)
  const query = new URL(offerUri).searchParams
  const offer = query.has('credential_offer') ? JSON.parse(query.get('credential_offer')) : await request(query.get('credential_offer_uri'))
  const aud = offer.credential_issuer
  const endpoints = await (issuers[aud] ??= discover(request, aud)) // once per run
  const token = await request(endpoints.token_endpoint, {
    form: { grant_type: GRANT, 'pre-authorized_code': offer.grants[GRANT]['pre-authorized_code'], ...(txCode && { tx_code: txCode }) },
  })
  const nonce = endpoints.nonce_endpoint && (await request(endpoints.nonce_endpoint, { method: 'POST' })).c_nonce
  const proof = signJwt(key, { typ: 'openid4vci-proof+jwt', jwk: key.publicJwk }, { aud, nonce, iat: Math.floor(Date.now() / 1000) })
  const response = await request(endpoints.credential_endpoint, {
    headers: { authorization: `Bearer ${token.access_token}` },
    json: { credential_configuration_id: offer.credential_configuration_ids[0], proofs: { jwt: [proof] } },
  })
  const credential = response.credentials?.[0]?.credential
  if (typeof credential !== 'string') throw new Error('no credential in the response')
  return credential
}

/**
 * Runs whole issuance flows until `flows` were tried or `seconds` have passed, then verifies an even sample.
 * @param {(request: Function) => Promise<{offerUri: string, txCode?: string}>} options.createOffer
 * @param {number[]} [options.pids] server processes whose CPU time is counted, with their children
 */
export async function load({ createOffer, concurrency = 16, flows = 2000, seconds = 30, pids = [], sample = 20 }) {
  if (!(flows <= MAX_FLOWS && seconds <= MAX_SECONDS)) throw new Error(`at most ${MAX_FLOWS} flows and ${MAX_SECONDS} s`)
  const keys = Array.from({ length: flows }, () => newKey())
  const agent = new http.Agent({ keepAlive: true, maxSockets: concurrency, timeout: 10_000 })
  const [request, issuers, done, errorKinds] = [requester(agent), {}, [], {}]
  const note = (error) => (errorKinds[error.message] = (errorKinds[error.message] ?? 0) + 1)

  const [serverBefore, clientBefore, start] = [cpuMs(pids), process.cpuUsage(), performance.now()]
  await Promise.all(Array.from({ length: concurrency }, async () => {
    while (keys.length && performance.now() - start < seconds * 1000) {
      const [holderKey, began] = [keys.pop(), performance.now()]
      await flow(request, createOffer, issuers, holderKey)
        .then((credential) => done.push({ credential, holderKey, ms: performance.now() - began }), note)
    }
  }))
  const [elapsed, client, server] = [(performance.now() - start) / 1000, process.cpuUsage(clientBefore), cpuMs(pids) - serverBefore]
  agent.destroy()

  let verified = 0
  const sampled = Math.min(sample, done.length)
  for (let i = 0; i < sampled; i++) {
    const { credential, holderKey } = done[Math.floor((i * done.length) / sampled)]
    await verify({ SDJwtVcInstance, getListFromStatusListJWT }, credential, { holderKey }).then(({ status }) => {
      if (!['valid', 'none'].includes(status)) throw new Error(`fresh credential is ${status}`)
      verified++
    }).catch(note)
  }

  const times = done.map(({ ms }) => ms).sort((a, b) => a - b)
  const percentile = (p) => round(times[Math.ceil(times.length * p) - 1])
  return {
    flows: done.length,
    seconds: round(elapsed),
    flowsPerSecond: round(done.length / elapsed),
    p50Ms: percentile(0.5),
    p99Ms: percentile(0.99),
    serverCpuMsPerFlow: pids.length ? round(server / done.length) : null,
    clientCpuMsPerFlow: round((client.user + client.system) / 1000 / done.length),
    verified,
    sampled,
    errors: Object.values(errorKinds).reduce((a, b) => a + b, 0),
    errorKinds,
  }
}
