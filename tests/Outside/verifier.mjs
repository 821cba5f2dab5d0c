// A verifier built on @sd-jwt: signature, disclosures, times and status list.
// node verifier.mjs '{"credential", "clockSkewSeconds"?, "disclose"?: ["amount"]}'
// prints {claims, header, disclosed, status}; status is valid, suspended, revoked or none
import { getListFromStatusListJWT } from '@sd-jwt/jwt-status-list'
import { SDJwtVcInstance } from '@sd-jwt/sd-jwt-vc'
import { hash } from '../../bench/lib/keys.mjs'
import { verify } from '../../bench/lib/verify.mjs'
import { run } from './command.mjs'

/** A presentation frame that shows all of a value. */
const whole = (value) =>
  value && typeof value === 'object' ? Object.fromEntries(Object.entries(value).map(([name, part]) => [name, whole(part)])) : true

/** What a holder would hand over to show only these claims. */
async function present(credential, names) {
  const holder = new SDJwtVcInstance({ hasher: hash })
  const claims = await holder.getClaims(credential)
  const absent = names.filter((name) => !Object.hasOwn(claims, name))
  if (absent.length) throw new Error(`the credential has no claim ${absent.join(', ')}`)
  return holder.present(credential, Object.fromEntries(names.map((name) => [name, whole(claims[name])])))
}

await run(async ({ credential, clockSkewSeconds, disclose }) => {
  const shown = disclose ? await present(credential, disclose) : credential
  return verify({ SDJwtVcInstance, getListFromStatusListJWT }, shown, { clockSkewSeconds })
})
