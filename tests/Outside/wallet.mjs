// A wallet whose whole protocol is the OpenWallet Foundation's client.
// node wallet.mjs '{"offerUri", "txCode"?, "alg"?: "ES256"|"EdDSA", "binding"?: "jwk"|"did:jwk", "clockSkewSeconds"?}'
// prints {credential, holderJwk}
import { randomBytes } from 'node:crypto'
import { clientAuthenticationAnonymous, setGlobalConfig } from '@openid4vc/oauth2'
import { Openid4vciClient } from '@openid4vc/openid4vci'
import { encode, hash, newKey, signJwt } from '../../bench/lib/keys.mjs'
import { isLoopback } from '../../bench/lib/resolve.mjs'
import { run } from './command.mjs'

setGlobalConfig({ allowInsecureUrls: true })

function signerFor({ alg, publicJwk }, binding) {
  if (binding === 'jwk') return { method: 'jwk', alg, publicJwk }
  if (binding === 'did:jwk') return { method: 'did', alg, didUrl: `did:jwk:${encode(publicJwk)}#0` }
  throw new Error(`unsupported binding ${binding}`)
}

const clientFor = (key) => new Openid4vciClient({
  callbacks: {
    hash,
    generateRandom: (length) => randomBytes(length),
    clientAuthentication: clientAuthenticationAnonymous(),
    signJwt: (_, { header, payload }) => ({ jwt: signJwt(key, header, payload), signerJwk: key.publicJwk }),
    async fetch(url, request) {
      if (!isLoopback(url)) throw new Error(`not loopback: ${url}`)
      return fetch(url, { ...request, redirect: 'error', signal: AbortSignal.timeout(60_000) })
    },
  },
})

await run(async ({ offerUri, txCode, alg = 'ES256', binding = 'jwk', clockSkewSeconds = 0 }) => {
  const key = newKey(alg)
  const [client, signer] = [clientFor(key), signerFor(key, binding)]

  const credentialOffer = await client.resolveCredentialOffer(offerUri)
  const issuerMetadata = await client.resolveIssuerMetadata(credentialOffer.credential_issuer)
  const [credentialConfigurationId] = credentialOffer.credential_configuration_ids
  const { accessTokenResponse } = await client.retrievePreAuthorizedCodeAccessTokenFromOffer({ credentialOffer, issuerMetadata, txCode })
  const { c_nonce: nonce } = await client.requestNonce({ issuerMetadata })
  const issuedAt = new Date(Date.now() + clockSkewSeconds * 1000)
  const { jwt } = await client.createCredentialRequestJwtProof({ issuerMetadata, credentialConfigurationId, signer, nonce, issuedAt })
  const { credentialResponse } = await client.retrieveCredentials({
    issuerMetadata,
    credentialConfigurationId,
    accessToken: accessTokenResponse.access_token,
    proofs: { jwt: [jwt] },
  })

  const credential = credentialResponse.credentials?.[0]?.credential
  if (typeof credential !== 'string') throw new Error('no credential in the response')
  return { credential, holderJwk: key.publicJwk }
})
