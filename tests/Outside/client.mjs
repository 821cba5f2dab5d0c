// The OpenWallet Foundation's client, signing with the given keys and talking to loopback only.
import { randomBytes } from 'node:crypto'
import { clientAuthenticationAnonymous, clientAuthenticationNone, setGlobalConfig } from '@openid4vc/oauth2'
import { Openid4vciClient } from '@openid4vc/openid4vci'
import { hash, sameKey, signJwt } from '../../bench/lib/keys.mjs'
import { isLoopback } from '../../bench/lib/resolve.mjs'

setGlobalConfig({ allowInsecureUrls: true })

export async function localFetch(url, request) {
  if (!isLoopback(url)) throw new Error(`not loopback: ${url}`)
  return fetch(url, { redirect: 'error', ...request, signal: AbortSignal.timeout(60_000) })
}

export const callbacksFor = (keys, clientId) => ({
  hash,
  generateRandom: (length) => randomBytes(length),
  clientAuthentication: clientId ? clientAuthenticationNone({ clientId }) : clientAuthenticationAnonymous(),
  signJwt(signer, { header, payload }) {
    const key = keys.find(({ publicJwk }) => sameKey(signer.publicJwk, publicJwk)) ?? keys[0]
    return { jwt: signJwt(key, header, payload), signerJwk: key.publicJwk }
  },
  fetch: localFetch,
})

export const clientFor = (...keys) => new Openid4vciClient({ callbacks: callbacksFor(keys) })
