// The rest of OpenID4VCI, by the same outside client as wallet.mjs.
// node journey.mjs '{"offerUri", "dpop"?, "batch"?, "encrypt"?, "draft15"?, "renew"?, "cookie"?: a portal session, "approveWith"?: an API key}'
// prints {credentials, tokenType, version, waited}
import { Oauth2Client } from '@openid4vc/oauth2'
import { Openid4vciClient } from '@openid4vc/openid4vci'
import { compactDecrypt, exportJWK, generateKeyPair } from 'jose'
import { newKey } from '../../bench/lib/keys.mjs'
import { callbacksFor, localFetch } from './client.mjs'
import { run } from './command.mjs'

const [CLIENT_ID, REDIRECT] = ['a-test-wallet', 'https://wallet.example/back']
const signerOf = ({ alg, publicJwk }) => ({ method: 'jwk', alg, publicJwk })

/** Does what the person does in a browser. The redirect is read, never followed. */
async function consent(url, cookie) {
  const page = await localFetch(url, { headers: { cookie } })
  const form = (await page.text()).match(/<form class="panel card.*?<\/form>/s)?.[0]
  if (!form) throw new Error('the page offers nothing')
  const body = new URLSearchParams([...form.matchAll(/<input [^>]*name="([^"]+)"[^>]*value="([^"]*)"/g)].map(([, name, value]) => [name, value]))
  const cookies = [cookie, ...page.headers.getSetCookie().map((line) => line.split(';')[0])].join('; ')
  return (await localFetch(url, { method: 'POST', body, headers: { cookie: cookies }, redirect: 'manual' })).headers.get('location')
}

async function signIn(client, asked, cookie) {
  const scope = asked.credentialOffer.credential_configuration_ids[0]
  const started = await client.createAuthorizationRequestUrlFromOffer({ ...asked, clientId: CLIENT_ID, redirectUri: REDIRECT, scope })
  const url = await consent(started.authorizationRequestUrl, cookie)
  const { code } = client.parseAndVerifyAuthorizationResponseRedirectUrl({ url, authorizationServerMetadata: asked.issuerMetadata.authorizationServers[0] })
  return client.retrieveAuthorizationCodeAccessTokenFromOffer({ ...asked, authorizationCode: code, pkceCodeVerifier: started.pkce.codeVerifier, redirectUri: REDIRECT })
}

async function approve(issuer, key) {
  const ask = async (query) => (await (await localFetch(`${issuer}/graphql`, {
    method: 'POST', headers: { authorization: `Bearer ${key}`, 'content-type': 'application/json' }, body: JSON.stringify({ query }),
  })).json()).data
  const [{ id }] = (await ask('{ awaitingApproval { nodes { id } } }')).awaitingApproval.nodes
  await ask(`mutation { approveIssuance(input: {offerId: "${id}"}) { offer { id } } }`)
}

await run(async ({ offerUri, dpop: useDpop, batch = 1, encrypt, draft15, renew, cookie, approveWith }) => {
  const [dpopKey, holders, box] = [newKey(), Array.from({ length: batch }, () => newKey()), await generateKeyPair('ECDH-ES')]
  const decryptionJwk = { ...(await exportJWK(box.publicKey)), alg: 'ECDH-ES', kid: 'box' }
  const decryptJwe = async (jwe) => ({ decrypted: true, decryptionJwk, payload: Buffer.from((await compactDecrypt(jwe, box.privateKey)).plaintext).toString() })
  const callbacks = { ...callbacksFor([...holders, dpopKey], cookie && CLIENT_ID), decryptJwe }
  const [client, dpop] = [new Openid4vciClient({ callbacks }), useDpop ? { signer: signerOf(dpopKey) } : undefined]

  const credentialOffer = await client.resolveCredentialOffer(offerUri)
  const issuerMetadata = await client.resolveIssuerMetadata(credentialOffer.credential_issuer)
  if (draft15) issuerMetadata.originalDraftVersion = 'Draft15'
  const asked = { credentialOffer, issuerMetadata, dpop }
  let { accessTokenResponse: tokens } = await (cookie ? signIn(client, asked, cookie) : client.retrievePreAuthorizedCodeAccessTokenFromOffer(asked))

  const [credentialConfigurationId] = credentialOffer.credential_configuration_ids
  let waited = false
  async function collect() {
    const nonce = issuerMetadata.credentialIssuer.nonce_endpoint ? (await client.requestNonce({ issuerMetadata })).c_nonce : tokens.c_nonce
    const jwt = await Promise.all(holders.map(async (key) => (await client.createCredentialRequestJwtProof({ issuerMetadata, credentialConfigurationId, signer: signerOf(key), nonce })).jwt))
    const call = { issuerMetadata, accessToken: tokens.access_token, dpop, credentialResponseEncryption: encrypt ? { jwk: decryptionJwk, alg: 'ECDH-ES', enc: 'A256GCM' } : undefined }
    const single = batch === 1 && issuerMetadata.originalDraftVersion !== 'V1'
    let { credentialResponse: answer } = await client.retrieveCredentials({ ...call, credentialConfigurationId, ...(single ? { proof: { proof_type: 'jwt', jwt: jwt[0] } } : { proofs: { jwt } }) })

    for (let poll = 0; answer.transaction_id && poll < 2; poll++) {
      if ((waited = poll === 1)) await approve(credentialOffer.credential_issuer, approveWith)
      answer = (await client.retrieveDeferredCredentials({ ...call, transactionId: answer.transaction_id })).deferredCredentialResponse
    }
    await client.sendNotification({ ...call, notification: { notificationId: answer.notification_id, event: 'credential_accepted' } })
    return answer.credentials?.map((entry) => entry.credential ?? entry) ?? [answer.credential]
  }

  const credentials = await collect()
  if (renew) {
    const authorizationServerMetadata = issuerMetadata.authorizationServers[0]
    tokens = (await new Oauth2Client({ callbacks }).retrieveRefreshTokenAccessToken({ authorizationServerMetadata, refreshToken: tokens.refresh_token, dpop })).accessTokenResponse
    credentials.push(...(await collect()))
  }
  return { credentials, tokenType: tokens.token_type, version: issuerMetadata.originalDraftVersion, waited }
})
