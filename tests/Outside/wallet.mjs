// A wallet whose whole protocol is the OpenWallet Foundation's client.
// node wallet.mjs '{"offerUri", "txCode"?, "alg"?: "ES256"|"EdDSA", "binding"?: "jwk"|"did:jwk", "clockSkewSeconds"?}'
// prints {credential, holderJwk, holderKid?, holderKeyPem}
import { createPrivateKey } from 'node:crypto'
import { decode, encode, newKey, sameKey } from '../../bench/lib/keys.mjs'
import { clientFor } from './client.mjs'
import { run } from './command.mjs'

function signerFor({ alg, publicJwk }, binding) {
  if (binding === 'jwk') return { method: 'jwk', alg, publicJwk }
  if (binding === 'did:jwk') return { method: 'did', alg, didUrl: `did:jwk:${encode(publicJwk)}#0` }
  throw new Error(`unsupported binding ${binding}`)
}

/** Like Credo, it finds its key only under the name that it gave in its proof. */
function checkBinding(credential, { didUrl, publicJwk }) {
  const { cnf, vc } = decode(credential.split('.')[1])
  if (vc) return // a W3C credential is bound by its subject
  const isOurs = didUrl ? cnf?.kid === didUrl && !cnf.jwk : sameKey(cnf?.jwk, publicJwk) && !cnf.kid
  if (!isOurs) throw new Error('cnf does not name the key as the proof did')
}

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
  checkBinding(credential, signer)
  const holderKeyPem = createPrivateKey({ key: key.privateJwk, format: 'jwk' }).export({ type: 'pkcs8', format: 'pem' })
  return { credential, holderJwk: key.publicJwk, holderKid: signer.didUrl, holderKeyPem }
})
