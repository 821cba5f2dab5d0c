// A wallet that answers a presentation request, on the OpenWallet Foundation's OpenID4VP client and @sd-jwt.
// node presenter.mjs '{"requestUri", "credential", "holderKeyPem"}'
// prints {version, status}: the newest OpenID4VP that the request fits (100 is 1.0), and the HTTP status of its answer
import { createPrivateKey } from 'node:crypto'
import { setGlobalConfig } from '@openid4vc/oauth2'
import { Openid4vpClient } from '@openid4vc/openid4vp'
import { SDJwtVcInstance } from '@sd-jwt/sd-jwt-vc'
import { hash, sign, verifyJwt } from '../../bench/lib/keys.mjs'
import { didKey, isLoopback } from '../../bench/lib/resolve.mjs'
import { run } from './command.mjs'

setGlobalConfig({ allowInsecureUrls: true })

const client = new Openid4vpClient({
  callbacks: {
    hash,
    async verifyJwt({ didUrl }, { compact }) {
      const signerJwk = await didKey(didUrl.split('#')[0], didUrl, ['authentication'])
      return { verified: verifyJwt(signerJwk, compact), signerJwk }
    },
    async fetch(url, request) {
      if (!isLoopback(url)) throw new Error(`not loopback: ${url}`)
      return fetch(url, { ...request, redirect: 'error', signal: AbortSignal.timeout(60_000) })
    },
  },
})

await run(async ({ requestUri, credential, holderKeyPem }) => {
  const { params } = client.parseOpenid4vpAuthorizationRequest({ authorizationRequest: requestUri })
  const request = await client.resolveOpenId4vpAuthorizationRequest({ authorizationRequestPayload: params, responseMode: { type: 'direct_post' } })
  const { authorizationRequestPayload, version } = request

  const key = { privateJwk: createPrivateKey(holderKeyPem).export({ format: 'jwk' }) }
  const holder = new SDJwtVcInstance({ hasher: hash, kbSignAlg: 'ES256', kbSigner: (data) => sign(key, data).toString('base64url') })
  const [{ id, format, meta, claims = [] }] = request.dcql.query.credentials
  if (format !== 'dc+sd-jwt' || !meta.vct_values.includes((await holder.getClaims(credential)).vct)) throw new Error('the credential does not match the query')
  const presentation = await holder.present(credential, Object.fromEntries(claims.map(({ path }) => [path[0], true])), {
    kb: { payload: { iat: Math.floor(Date.now() / 1000), aud: request.client.effective, nonce: authorizationRequestPayload.nonce } },
  })

  const answer = await client.createOpenid4vpAuthorizationResponse({ authorizationRequestPayload, authorizationResponsePayload: { vp_token: { [id]: [presentation] } } })
  const { response } = await client.submitOpenid4vpAuthorizationResponse({ authorizationRequestPayload, ...answer })
  return { version, status: response.status }
})
