// A real OpenID Connect provider for LocalProvider.cs. It reads its client, prints its address, and then reads
// one account a line: whoever comes to sign in is the last account read. It ends with its input.
import { generateKeyPairSync, randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { createInterface } from 'node:readline'

const say = value => process.stdout.write(`${JSON.stringify(value)}\n`)
// The library's notices must stay out of the answers.
console.info = console.log = console.error
const { default: Provider } = await import('oidc-provider')

const lines = createInterface({ input: process.stdin })[Symbol.asyncIterator]()
const { clientId, clientSecret, claimNames, redirectUris } = JSON.parse((await lines.next()).value)
const server = createServer().listen(0, '127.0.0.1')
await once(server, 'listening')

let account
const provider = new Provider(`http://127.0.0.1:${server.address().port}`, {
  clients: [{ client_id: clientId, client_secret: clientSecret, redirect_uris: redirectUris }],
  claims: { openid: ['sub', ...claimNames], profile: ['name'], email: ['email'] },
  conformIdTokenClaims: false,
  cookies: { keys: [randomUUID()] },
  features: { devInteractions: { enabled: false } },
  findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ ...account.claims, sub }) }),
  jwks: { keys: [generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' })] },
  pkce: { required: () => true },
})

async function signIn(request, response) {
  if (!account) return provider.interactionFinished(request, response, { error: 'access_denied' })

  const { params } = await provider.interactionDetails(request, response)
  const grant = new provider.Grant({ accountId: account.subject, clientId })
  grant.addOIDCScope(params.scope)
  return provider.interactionFinished(request, response, { login: { accountId: account.subject }, consent: { grantId: await grant.save() } })
}

const protocol = provider.callback()
server.on('request', (request, response) => {
  // With no session to remember, each sign-in is by the current account.
  request.headers.cookie = (request.headers.cookie ?? '').replace(/(^|; )_session[^;]*/g, '')
  return request.url.startsWith('/interaction/') ? signIn(request, response) : protocol(request, response)
})

say(provider.issuer)
for await (const line of lines) say((account = JSON.parse(line)))
process.exit()
